import { count } from '../../../../shared/format.ts';
import { cellMetres, loadCrs } from '../../../../shared/formats/placement/placement.ts';
import { northUp, type ReadContext } from '../../../../shared/formats/raster.ts';
import { quote } from '../../../../shared/formats/refusals.ts';
import { Problem } from '../../../../shared/problem.ts';
import type { Cloud, Layout } from './cloud.ts';

/** Squares along a side of the finest map of where there are points. */
const MAX_CENSUS_SIDE = 1024;
/** With this many points to a square, next to none is empty by chance. */
const POINTS_PER_SQUARE = 12;
/** In spacings. Among a billion random points the largest empty circle has a radius of 2.7. */
const VOID_RADIUS = 4;
const ROUND_SIZES = [1, 2, 2.5, 5, 10];
/** A stray point far from the rest must not make a vast grid of voids. */
const MAX_SAMPLES_PER_POINT = 100;
const SMALL_GRID_SAMPLES = 1e6;

/** Lays a grid over the points, with its cells on multiples of their size. */
export async function layOut(name: string, cloud: Cloud, context: ReadContext): Promise<Layout> {
  const { options, warn } = context;
  const [west, south, east, north] = cloud.bounds;
  const extent = (east - west) * (north - south);
  if (!(extent > 0 && extent < Infinity) || cloud.count < 3) {
    const detail = `${quote(name)} has ${count(cloud.count)} usable points, which span no area.`;
    throw new Problem(422, `${detail} Export a larger part of the survey.`);
  }
  const areaOfPoint = Math.min(coveredArea(cloud), extent) / cloud.count;
  const { metres, isDegrees } = await unitsOf(cloud, Math.sqrt(areaOfPoint));
  const squareMetres = metres[0] * metres[1];

  const maxSamples = Math.max(SMALL_GRID_SAMPLES, MAX_SAMPLES_PER_POINT * cloud.count);
  const areaOfCell = Math.max(areaOfPoint, extent / maxSamples);
  // A map in feet gets cells of round feet, and one in degrees cells of round metres.
  const round = roundUp(Math.sqrt(areaOfCell * (isDegrees ? squareMetres : 1)));
  const [dx, dy] = metres.map((unit, axis) =>
    options.cellSize ? options.cellSize[axis] / unit : isDegrees ? round / unit : round,
  );
  if (!options.cellSize) {
    const shown = (length: number): string => `${Number(length.toPrecision(3))} m`;
    warn(
      `The points lie about ${shown(Math.sqrt(areaOfPoint * squareMetres))} apart, and were ` +
        `gridded in cells of ${shown(dx * metres[0])}` +
        (areaOfCell > areaOfPoint ? ', since some lie far from the rest' : '') +
        '; `cellSize` sets another size.',
    );
  }

  const spacingCells = Math.sqrt(areaOfPoint / (dx * dy));
  const binCells = Math.max(1, Math.floor(spacingCells));
  const [left, top] = [Math.floor(west / dx), Math.ceil(north / dy)];
  return {
    ...{ west: left * dx, north: top * dy, dx, dy, binCells },
    width: Math.max(2, Math.ceil(east / dx) - left),
    height: Math.max(2, top - Math.floor(south / dy)),
    // The averages of neighbouring bins may be further apart than the points are.
    voidRadius: Math.max(2, (VOID_RADIUS * spacingCells) / binCells),
  };
}

function roundUp(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(length));
  // A survey of one point a metre measures a little over or under.
  const size = ROUND_SIZES.find((round) => round * decade >= 0.9 * length)!;
  return Number((size * decade).toPrecision(2));
}

/** The area where there are points. Lakes, and the empty corners around a strip, do not count. */
function coveredArea(cloud: Cloud): number {
  const [west, south, east, north] = cloud.bounds;
  let side = Math.min(MAX_CENSUS_SIDE, 2 ** Math.ceil(Math.log2(4 * Math.sqrt(cloud.count))));
  let size = (Math.max(east - west, north - south) / side) * (1 + 1e-9);
  let occupied = new Uint8Array(side ** 2);
  for (const points of cloud.batches()) {
    for (let i = 0; i < points.length; i += 3) {
      const row = ((points[i + 1] - south) / size) | 0;
      occupied[row * side + (((points[i] - west) / size) | 0)] = 1;
    }
  }
  for (; ; side /= 2, size *= 2) {
    const coarser = new Uint8Array(occupied.length >> 2);
    let squares = 0;
    for (let at = 0; at < occupied.length; at++) {
      if (!occupied[at]) continue;
      squares++;
      coarser[((at / side) >> 1) * (side >> 1) + ((at % side) >> 1)] = 1;
    }
    if (side === 1 || cloud.count >= POINTS_PER_SQUARE * squares) return squares * size ** 2;
    occupied = coarser;
  }
}

/** Metres in a unit of x and of y, in the middle of the cloud. */
async function unitsOf(
  { bounds, crs: given }: Cloud,
  spacing: number,
): Promise<{ metres: number[]; isDegrees: boolean }> {
  const [west, south, east, north] = bounds;
  const stated = await loadCrs(given);
  const fitsDegrees = Math.max(-west, east) <= 360 && Math.max(-south, north) <= 90;
  const isAtOrigin = Math.max(Math.abs(west), Math.abs(south)) < east - west;
  const looksLikeDegrees = !stated && fitsDegrees && !isAtOrigin && spacing < 0.005;
  const crs = looksLikeDegrees ? await loadCrs('EPSG:4326') : stated;
  if (crs?.geographic && !fitsDegrees) return { metres: [1, 1], isDegrees: false };
  const degrees = crs?.mapUnitDegrees ?? 1;
  const [x, y] = [((west + east) / 2) * degrees, ((south + north) / 2) * degrees];
  const transform = northUp(x, y, degrees, degrees);
  const metres = cellMetres({ width: 1, height: 1, transform }, crs);
  return { metres, isDegrees: crs?.geographic ?? false };
}
