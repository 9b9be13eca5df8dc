/**
 * Keeps the errors and ranges of a tile's nodes true of edited ground.
 *
 * A mesh is a weighted mean of samples. So if a write moves every sample by between -fall and +rise, no
 * gap between a mesh and a sample grows by more than their sum. That bound holds from the moment of the
 * write, until the worker has measured the finest tile anew. Its figures then replace those of every
 * node within it, at every level.
 *
 * A node that is larger than a finest tile would need all of them to be measured. It takes its range
 * as its error, which no mesh can exceed, and which costs a few patches around the edit.
 */
import { ERROR_LEVELS, nodeIndex, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import { TILE_CELLS, type Pyramid } from '../../../shared/tile/pyramid.ts';
import { mergeRanges, type HeightTile, type PlacedTile } from '../tiles/height-tile.ts';
import type { Rect } from '../tiles/tile-cache.ts';

const EACH = ERROR_LEVELS.length;

/** What writes have done to some cells of one finest tile. */
export interface Change {
  cells: Rect;
  /** Infinite where the heights before were not in memory. */
  rise: number;
  fall: number;
  /** Of the heights that were written. */
  lowest: number;
  highest: number;
}

/** The nodes of every depth within one finest tile, and all of its cells. */
export type Measure = Pick<HeightTile, 'errors' | 'ranges'> & { cells: Rect };

/**
 * Where `levelsDisagree`, a coarse tile has heights that the finest has not, so ranges never shrink, and
 * a write may move its samples by more than it moves the finest.
 */
export function restateNodes(
  pyramid: Pyramid,
  { level, x, y, data }: PlacedTile,
  news: (Measure | Change)[],
  levelsDisagree: boolean,
): void {
  const { errors, ranges } = data!;
  const span = TILE_CELLS * pyramid.stride(level);
  // Only the coarsest tile has errors for its larger nodes, and a streamed one, which hands them up.
  for (
    let across = NODES_ACROSS;
    across >= (level && !levelsDisagree ? NODES_ACROSS : 1);
    across /= 2
  ) {
    const size = span / across;
    const each = TILE_CELLS / size;
    for (const item of news) {
      const [west, north, east, south] = item.cells.map(
        (cell, k) => Math.floor(cell / size) - (k & 1 ? y : x) * across,
      );
      for (let j = Math.max(north, 0); j <= Math.min(south, across - 1); j++) {
        for (let i = Math.max(west, 0); i <= Math.min(east, across - 1); i++) {
          const node = nodeIndex(across, i, j);
          const isMeasure = 'errors' in item;
          const source = each < 1 ? nodeIndex(1, 0, 0) : nodeIndex(each, i % each, j % each);
          if (across === NODES_ACROSS) {
            let [low, high] = [ranges[2 * node], ranges[2 * node + 1]];
            if (!isMeasure) {
              low = Math.min(
                low,
                Math.max(item.lowest, levelsDisagree ? -Infinity : low - item.fall),
              );
              high = Math.max(
                high,
                Math.min(item.highest, levelsDisagree ? Infinity : high + item.rise),
              );
            } else {
              if (each >= 1 && !levelsDisagree) [low, high] = [Infinity, -Infinity];
              low = Math.min(low, item.ranges[2 * source]);
              high = Math.max(high, item.ranges[2 * source + 1]);
            }
            ranges[2 * node] = low;
            ranges[2 * node + 1] = high;
          }
          const range = ranges[2 * node + 1] - ranges[2 * node];
          for (let k = 0, at = EACH * node; k < EACH; k++, at++) {
            if (each < 1) errors[at] = range;
            else if (isMeasure) errors[at] = item.errors[EACH * source + k];
            else errors[at] = Math.min(errors[at] + item.rise + item.fall, range);
          }
        }
      }
    }
    if (across === NODES_ACROSS) mergeRanges(ranges);
  }
}
