/** LiDAR point clouds: LAS, and LAZ with COPC. Several files are gridded as one, so no seam shows. */
import { count } from '../../../../../shared/format.ts';
import { viewOf } from '../../../../../shared/formats/files/binary.ts';
import type { Source } from '../../../../../shared/formats/files/source.ts';
import { loadCrs } from '../../../../../shared/formats/placement/placement.ts';
import type { Metadata, Raster, ReadContext } from '../../../../../shared/formats/raster.ts';
import { BadData, blame, quote } from '../../../../../shared/formats/refusals.ts';
import { bands } from '../../../../../shared/formats/samples.ts';
import type { Point } from '../../../../../shared/geo/ground.ts';
import { Problem } from '../../../../../shared/problem.ts';
import { gridPoints } from '../../points/grid.ts';
import { readChunks } from './chunks.ts';
import { readCrs, readHeader, readRecords, type Header, type Records } from './header.ts';
import { decodeChunk, loadLazPerf, type LazPerf } from './laz.ts';
import { Returns } from './returns.ts';

/** Two systems are one if they put a point within this many degrees, about 10 m. */
const SAME_PLACE = 1e-4;
/** Tiles belong together while the box around them all is at most this many times their area. */
const MAX_SPREAD = 100;

interface Tile {
  header: Header;
  records: Records;
  crs: Metadata['crs'];
}

export async function readClouds(sources: Source[], context: ReadContext): Promise<Raster> {
  const tiles = await openTiles(sources, context);
  await checkOneSystem(tiles, context);
  checkOneArea(tiles.map(({ header }) => header));

  const laz = tiles.some(({ header }) => header.isCompressed) ? await loadLazPerf() : undefined;
  const ground = new Returns('ground', context.scratch);
  const last = new Returns('last', context.scratch);
  const bare: string[] = [];
  for (const tile of tiles) {
    const { header } = tile;
    const before = ground.count;
    blaming(header.bytes.name, () => {
      for (const points of pointsOf(tile, laz)) {
        ground.add(points, header);
        if (ground.count === 0) last.add(points, header);
      }
    });
    if (ground.count === before) bare.push(header.bytes.name);
  }

  if (ground.count === 0) {
    context.warn(
      'No point is classified as ground, so the last return of each pulse was taken, and ' +
        'buildings and dense trees are part of the terrain.',
    );
  } else if (bare.length > 0) {
    const others = bare.length > 1 ? ` and ${bare.length - 1} more` : '';
    context.warn(`There are no ground points in ${quote(bare[0])}${others}, so it is void there.`);
  }
  const chosen = ground.count > 0 ? ground : last;
  const crs = tiles.find((tile) => tile.crs)?.crs;
  return gridPoints(sources[0], Object.assign(chosen, { crs }), context);
}

async function openTiles(sources: Source[], { limits }: ReadContext): Promise<Tile[]> {
  const tiles: Tile[] = [];
  let unpacked = 0;
  for (const source of sources) {
    const bytes = await source.open();
    const header = blaming(source.name, () => readHeader(bytes));
    const size = header.count * header.pointBytes;
    if (!header.isCompressed) bytes.require(header.pointsAt, size);
    else if ((unpacked += size) > limits.maxUnpackedBytes) {
      throw new Problem(
        413,
        `The ${count(header.count)} points of ${quote(source.name)} unpack to more than the limit ` +
          `of ${count(limits.maxUnpackedBytes)} bytes in all. Crop or thin them, or raise the limit.`,
      );
    }
    const records = readRecords(header);
    tiles.push({ header, records, crs: readCrs(header, records) });
  }
  return tiles;
}

function blaming<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw blame(name, error);
  }
}

function* pointsOf({ header, records }: Tile, laz?: LazPerf): Generator<Uint8Array> {
  const { bytes, pointsAt, pointBytes } = header;
  if (!header.isCompressed) {
    for (const [first, length] of bands(header.count, pointBytes)) {
      yield bytes.read(pointsAt + first * pointBytes, length * pointBytes);
    }
  } else if (header.count > 0) {
    for (const chunk of readChunks(header, records)) {
      for (const points of decodeChunk(laz!, header, chunk)) yield checked(points, header);
    }
  }
}

/** LAZ has no checksum, but after a wrong bit its points wander off far past the header's box. */
function checked(
  points: Uint8Array,
  { pointBytes, scale, offset, least, most }: Header,
): Uint8Array {
  if (!(most[0] > least[0])) return points;
  const view = viewOf(points);
  const slack = Math.max(most[0] - least[0], most[1] - least[1]) / 10;
  for (let axis = 0; axis < 3; axis++) {
    const spare = axis < 2 ? slack : most[2] - least[2] + 100;
    for (let at = 4 * axis; at < points.length; at += pointBytes) {
      const position = view.getInt32(at, true) * scale[axis] + offset[axis];
      if (position < least[axis] - spare || position > most[axis] + spare) {
        throw new BadData('its points lie far outside the box that its header gives');
      }
    }
  }
  return points;
}

async function checkOneSystem(tiles: Tile[], { options }: ReadContext): Promise<void> {
  const systems = new Map(tiles.map((tile) => [JSON.stringify(tile.crs), tile]));
  const [first, ...others] = [...systems.values()].filter(({ crs }) => crs);
  if (others.length === 0 || options.crs) return;
  const point: Point = [first.header.least[0], first.header.least[1]];
  const meaningIn = async ({ crs: given }: Tile): Promise<number[]> => {
    const crs = (await loadCrs(given, point))!;
    const heightUnit = crs.heightUnitMetres ?? crs.mapUnitMetres ?? 1;
    return [...(crs.earth?.toLonLat(point) ?? [0, 0]), heightUnit];
  };
  const wanted = await meaningIn(first);
  for (const tile of others) {
    if ((await meaningIn(tile)).every((n, i) => Math.abs(n - wanted[i]) < SAME_PLACE)) continue;
    const [one, other] = [first, tile].map(({ header }) => quote(header.bytes.name));
    throw new Problem(
      422,
      `${one} and ${other} are in different coordinate systems or units. Send them apart, or ` +
        'reproject one, as with PDAL.',
    );
  }
}

function checkOneArea(all: Header[]): void {
  const headers = all.filter((header) => header.count > 0);
  const areaOf = (some: Header[]): number =>
    [0, 1]
      .map(
        (k) => Math.max(...some.map((h) => h.most[k])) - Math.min(...some.map((h) => h.least[k])),
      )
      .reduce((width, height) => width * height);
  const covered = headers.reduce((sum, header) => sum + areaOf([header]), 0);
  if (headers.length < 2 || !(areaOf(headers) > MAX_SPREAD * covered)) return;
  const farthestFrom = (from: Header): Header =>
    headers.reduce((far, header) => (areaOf([from, header]) > areaOf([from, far]) ? header : far));
  const one = farthestFrom(headers[0]);
  const names = [farthestFrom(one), one].map(({ bytes }) => quote(bytes.name)).join(' and ');
  throw new Problem(422, `${names} lie far apart. Send each area by itself.`);
}
