import type { TerrainInfo } from '../../../shared/schema/terrain.ts';
import { FORMAT_VERSION } from '../../../shared/tile/codec.ts';
import { RemoteArchive } from './archive.ts';
import { isTerrainInfo } from './info-checks.ts';
import { get, noTerrain, NotFound } from './requests.ts';

type TileReader = (
  level: number,
  x: number,
  y: number,
  signal: AbortSignal,
  /** Whether a refinement of the parent will do. */
  hasParent?: boolean,
) => Promise<ArrayBuffer>;

/** The bytes of a terrain that the server has imported. */
export interface StoredSource {
  info: TerrainInfo;
  heightTile: TileReader;
  colourTile: TileReader;
}

/** Opens a terrain on a Scarp server, or an archive on any host that answers range requests. */
export async function openSource(
  address: string | URL,
  options: RequestInit,
  signal: AbortSignal,
): Promise<StoredSource> {
  const url = new URL(address, globalThis.location?.href);
  return url.pathname.endsWith('.pmtiles')
    ? openArchive(url, options, signal)
    : openServer(url, options, signal);
}

async function openServer(
  url: URL,
  options: RequestInit,
  signal: AbortSignal,
): Promise<StoredSource> {
  const response = await get(url, { ...options, signal });
  const info = parseInfo(await response.json().catch(() => null), url);
  const read = async (path: string, signal: AbortSignal, revision = ''): Promise<ArrayBuffer> => {
    const tile = new URL(url);
    tile.pathname = url.pathname.replace(/\/?$/, `/${path}`);
    tile.searchParams.set('v', revision);
    return (await get(tile, { ...options, signal })).arrayBuffer();
  };
  // A server of version 0.1.0 has no refinements.
  let refines = true;
  return {
    info,
    async heightTile(level, x, y, signal, hasParent) {
      const path = `tiles/${level}/${x}/${y}`;
      if (hasParent && refines) {
        try {
          return await read(`${path}/refined`, signal, info.tiles.revision);
        } catch (error) {
          if (!(error instanceof NotFound)) throw error;
          refines = false;
        }
      }
      return read(path, signal, info.tiles.revision);
    },
    colourTile: (level, x, y, signal) =>
      read(`texture/${level}/${x}/${y}`, signal, info.texture?.revision),
  };
}

/** The colour map of NAME.pmtiles, if it has one, is NAME.texture.pmtiles. */
async function openArchive(
  url: URL,
  options: RequestInit,
  signal: AbortSignal,
): Promise<StoredSource> {
  const colourUrl = new URL(url);
  colourUrl.pathname = url.pathname.replace(/pmtiles$/, 'texture.pmtiles');
  const [heights, colours] = [url, colourUrl].map((file) => new RemoteArchive(file, options));
  const reader =
    (archive: RemoteArchive, revision?: string): TileReader =>
    async (level, x, y, signal) => {
      const tile = await archive.tile(level, x, y, signal);
      const scarp = (await archive.description(signal)) as Revisions | undefined;
      if ((scarp?.tiles ?? scarp)?.revision !== revision) {
        throw new Error('The archive holds other tiles now. Load the terrain again.');
      }
      if (!tile) throw new Error('The archive does not hold it.');
      return tile;
    };
  const info = parseInfo(await heights.description(signal), url);
  return {
    info,
    heightTile: reader(heights, info.tiles.revision),
    colourTile: reader(colours, info.texture?.revision),
  };
}

/** Where the metadata of heights, and of a colour map, names its tiles. */
interface Revisions {
  tiles?: { revision?: string };
  revision?: string;
}

function parseInfo(json: unknown, url: URL): TerrainInfo {
  const format = (json as Partial<TerrainInfo> | null)?.tiles?.format ?? FORMAT_VERSION;
  if (format > FORMAT_VERSION) {
    throw new Error(
      `${url} has format version ${format}, but this Scarp reads up to ${FORMAT_VERSION}. Upgrade the scarp package.`,
    );
  }
  if (isTerrainInfo(json)) return json;
  throw noTerrain(url);
}
