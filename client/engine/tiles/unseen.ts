/**
 * The errors of a streamed source, whose finer samples are unknown until they are read.
 *
 * A tile measures its nodes against its own samples, and adds an estimate for the ground between
 * them. That is often too low where the samples are averages, which hide ridges and small bumps. So
 * when a finer tile arrives, the coarser ones take the errors that were measured against it.
 */
import { ERROR_LEVELS, nodeIndex, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import { mergeRanges, type HeightTile } from './height-tile.ts';
import type { CachedTile } from './tile-cache.ts';

const EACH = ERROR_LEVELS.length;
const [LEVEL_4, LEVEL_8] = [1, 3];
const SMALLEST_NODES = NODES_ACROSS ** 2;

/** Ground is much alike at all scales: what a tile misses is about this share of what half of it would. */
const UNSEEN_SHARE = 0.6;

/**
 * In cells. Ground that looks flat may hide a spire between its samples, so at a `maxError` of 1 it is
 * split all the same once they are 16 pixels apart.
 */
const LEAST_ERROR = 1 / 16;

/**
 * Cliffs lie hidden between samples that are far apart: at 150 km, the Earth's steepest slope is 1 in 30.
 * At this knee of slopes.ts, a step is 0.03° on the flat and 0.35° at 45°.
 */
export const leastKnee = (stride: number): number => (stride > 4 ? 1 / 4 : 0);

export function allowForUnseen({ errors, ranges }: HeightTile, cellMetres: number): void {
  const unseen = new Float32Array(ranges.length);
  for (let node = 0; node < SMALLEST_NODES; node++) {
    const metres = (unseen[2 * node + 1] = UNSEEN_SHARE * errors[EACH * node + LEVEL_4]);
    ranges[2 * node] -= 2 * metres;
    ranges[2 * node + 1] += 2 * metres;
  }
  mergeRanges(ranges);
  mergeRanges(unseen);
  // The worst of the seen and the worst of the unseen are seldom in one place.
  for (let at = 0; at < errors.length; at++)
    errors[at] = Math.hypot(errors[at], unseen[2 * Math.floor(at / EACH) + 1]);
  for (let across = NODES_ACROSS, at = LEVEL_8; across >= 1; across /= 2) {
    const least = (LEAST_ERROR * cellMetres * NODES_ACROSS) / across;
    for (let n = 0; n < across ** 2; n++, at += EACH) errors[at] = Math.max(errors[at], least);
  }
}

/**
 * A tile's larger nodes are the smallest ones of its ancestors. For each of those, this gives its errors
 * and what they should become. A sudden change would pop, except in the errors that decide the splits
 * into this tile, since the quadtree has held those back until now.
 */
export function learnFrom(tile: CachedTile<HeightTile>): [Float32Array, Float32Array][] {
  const lessons: [Float32Array, Float32Array][] = [];
  let above = tile.parent;
  for (let across = NODES_ACROSS / 2; above && across >= 1; across /= 2, above = above.parent) {
    const { errors } = above.data!;
    const targets = errors.slice();
    const [west, north] = [tile.x, tile.y].map((n) => (n * across) % NODES_ACROSS);
    for (let j = 0; j < across; j++) {
      const from = EACH * nodeIndex(across, 0, j);
      const to = EACH * nodeIndex(NODES_ACROSS, west, north + j);
      targets.set(tile.data!.errors.subarray(from, from + EACH * across), to);
    }
    for (let at = LEVEL_8; above === tile.parent && at < errors.length; at += EACH)
      errors[at] = targets[at];
    lessons.push([errors, targets]);
  }
  return lessons;
}
