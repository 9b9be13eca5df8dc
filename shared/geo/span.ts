/** How much of the Earth a terrain takes. */
import type { Bounds } from './mercator.ts';

/** About 2,200 km. Over that, a flat map is plainly out of scale at its edges. */
const CONTINENT_DEGREES = 20;

export const degreesAcross = ([west, , east]: Bounds): number =>
  east - west + (east < west ? 360 : 0);

/** Whether it goes all the way round, or as good as. */
export const spansEarth = (bounds: Bounds): boolean => degreesAcross(bounds) > 355;

interface Placed<Point> {
  info: { width: number; height: number; cellSize: readonly number[]; bounds: Bounds | null };
  shape: 'flat' | 'globe';
  sampleToLocal(col: number, row: number, height: number): Point;
}
type Measurable<Point> = { distanceTo(other: Point): number };

/** The columns that the globe adds to a terrain in the east: 1 if it takes that to go all the way round. */
export function addedColumnsOf<Point extends Measurable<Point>>(terrain: Placed<Point>): number {
  const { width, height, cellSize } = terrain.info;
  const [first, next] = [0, width].map((col) => terrain.sampleToLocal(col, height / 2, 0));
  return Number(first.distanceTo(next) < 1e-6 * cellSize[0]);
}

/** The cells in one turn of the Earth, if a terrain is a globe that goes all the way round. Otherwise 0. */
export function cellsRound<Point extends Measurable<Point>>(terrain: Placed<Point>): number {
  const { width, bounds } = terrain.info;
  if (terrain.shape === 'flat') return 0;
  return addedColumnsOf(terrain) ? width : spansEarth(bounds!) ? width - 1 : 0;
}

export function spansContinent(bounds: Bounds): boolean {
  const [, south, , north] = bounds;
  const widest = Math.cos((Math.max(south, -north, 0) * Math.PI) / 180);
  return Math.max(north - south, degreesAcross(bounds) * widest) >= CONTINENT_DEGREES;
}

/** With more samples along a side, 32-bit floats and one grid for the whole terrain are both too coarse. */
export const isVast = ({ width, height }: { width: number; height: number }): boolean =>
  Math.max(width, height) > 65537;
