/** The Web Mercator tiles of a service. */
import {
  MAX_LATITUDE,
  TILE_PIXELS,
  type Bounds,
  type TileAddress,
} from '../../../shared/geo/mercator.ts';
import type { TileService } from '../../tile-service/index.ts';
import type { ImagePyramid } from './image-pyramid.ts';

const WORLD: Bounds = [-180, -90, 180, 90];
const DEFAULT_MAX_ZOOM = 22;
/** Coarse zooms are asked for first, and may rightly be missing. A view has got past them when it is quiet for this long. */
const QUIET_MS = 2000;

/** Beyond the square, its last row goes on to the pole. */
function place(lon: number, lat: number): [number, number] {
  const radians = (Math.max(-MAX_LATITUDE, Math.min(lat, MAX_LATITUDE)) * Math.PI) / 180;
  return [lon / 360 + 0.5, 0.5 - Math.asinh(Math.tan(radians)) / (2 * Math.PI)];
}

/** `changed` is called if the tiles are larger than expected, or if there seem to be none. */
export function pyramidOfService(
  service: TileService,
  name: string,
  tileSize: number | undefined,
  changed: () => void,
): ImagePyramid {
  const { minZoom, maxZoom = Math.max(DEFAULT_MAX_ZOOM, minZoom), attribution } = service;
  const [west, south, east, north] = service.bounds ?? WORLD;
  // Bounds that are written as 85.05 mean the whole square too.
  const bounds: Bounds = [west, south < -85 ? -90 : south, east, north > 85 ? 90 : north];
  const [left, top] = place(west, north);
  const [right, bottom] = place(east < west ? east + 360 : east, south);
  const levelsOf = (pixels: number): ImagePyramid['levels'] =>
    Array.from({ length: maxZoom + 1 }, (_, z) => {
      const side = pixels * 2 ** z;
      return z < minZoom
        ? undefined
        : { width: side, height: side, tileWidth: pixels, tileHeight: pixels };
    });

  let isSized = Boolean((tileSize ??= service.tileSize));
  async function learnSize(picture: Blob): Promise<void> {
    const bitmap = await createImageBitmap(picture).catch(() => null);
    if (!bitmap || isSized) return;
    isSized = true;
    if (bitmap.width <= TILE_PIXELS) return;
    pyramid.levels = levelsOf(bitmap.width);
    changed();
  }

  let coarsestFound = Infinity;
  /** Where two zooms in a row are missing, the service has ended. */
  const hasEnded = ({ z, x, y }: TileAddress): boolean =>
    [1, 2].every(
      (up) => z - up > coarsestFound && service.lacks({ z: z - up, x: x >> up, y: y >> up }),
    ) ||
    (z - 3 > coarsestFound && hasEnded({ z: z - 1, x: x >> 1, y: y >> 1 }));

  let [reading, hasComplained] = [0, false];
  let quiet: ReturnType<typeof setTimeout> | undefined;
  function complain(): void {
    if (reading > 0 || coarsestFound < Infinity) return;
    hasComplained = true;
    pyramid.complaint = new Error(
      `No tile was found at ${name}. Check the address and \`scheme\`. If the tiles cover only a region or some zooms, give their \`bounds\` and \`minZoom\`.`,
    );
    changed();
  }

  /** A missing tile is no error, unless all are. */
  async function fetchTile(
    tile: TileAddress,
    signal: AbortSignal,
  ): ReturnType<TileService['tile']> {
    if (hasEnded(tile) || service.lacks(tile)) return null;
    reading++;
    const bytes = await service.tile(tile, signal).finally(() => reading--);
    clearTimeout(quiet);
    if (!bytes && coarsestFound === Infinity && !hasComplained)
      quiet = setTimeout(complain, QUIET_MS);
    return bytes;
  }

  const pyramid: ImagePyramid = {
    name,
    bounds,
    attribution,
    levels: levelsOf(tileSize ?? TILE_PIXELS),
    extent: [left, north > 85 ? -Infinity : top, right, south < -85 ? Infinity : bottom],
    period: 1,
    place,
    async read(tile, signal) {
      const bytes = await fetchTile(tile, signal);
      if (!bytes) return null;
      coarsestFound = Math.min(coarsestFound, tile.z);
      const picture = new Blob([bytes]);
      if (!isSized) await learnSize(picture);
      return picture;
    },
  };
  return pyramid;
}
