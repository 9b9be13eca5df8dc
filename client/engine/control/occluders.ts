/**
 * Lines that lie under the drawn ground, for the horizon to rise by.
 *
 * At an even level, a patch's diagonals are edges of its triangles, whatever the levels of its sides.
 * They pass through three samples: two corners and the centre. The vertices between them slide over
 * the control grid, so each half's chord is lowered by the most that the grid dips below it.
 *
 *            o.
 *      .. ../  \.      .. the control grid
 *    o' _ - o- _ '.    o  the three samples, and the three heights
 *    o'          -o
 */
import { NODE_CELLS } from '../../../shared/tile/nodes.ts';
import { BOX, EAST, HIGH, LOW, SOUTH } from './boxes.ts';
import { NONE, OCCLUDER, SIDES, type Nodes } from './nodes.ts';
import type { View } from './view.ts';

const HALF = NODE_CELLS / 2;

/**
 * Whether a leaf lies above the eye, and looks higher than the ground behind it. Lower ground hides
 * something too, but finding that takes more of the main thread than drawing it does.
 */
export function isCrest(nodes: Nodes, leaf: number, view: View): boolean {
  const { bounds, distance } = nodes.boxes;
  const rise = (bounds[leaf * BOX + LOW] + bounds[leaf * BOX + HIGH]) / 2 - view.eyeY;
  if (rise < 0) return false;
  const x = (nodes.west[leaf] - view.eyeX) * view.scaleX;
  const z = (nodes.north[leaf] - view.eyeZ) * view.scaleZ;
  const farSide = Math.abs(x) > Math.abs(z) ? (x > 0 ? 2 : 0) : z > 0 ? 3 : 1;
  const behind = nodes.beside[SIDES * leaf + farSide];
  const riseBehind = (bounds[behind * BOX + LOW] + bounds[behind * BOX + HIGH]) / 2 - view.eyeY;
  return behind !== NONE && rise * distance[behind] >= riseBehind * distance[leaf];
}

/**
 * Brings a leaf's occluder up to date, on the diagonal that falls to the south-east or on the other.
 * Without `drawsDiagonals`, all that is known of the ground is its box.
 */
export function updateOccluder(
  nodes: Nodes,
  leaf: number,
  falling: boolean,
  drawsDiagonals: boolean,
): void {
  const { data, edits } = nodes.tile[leaf >> 2];
  const key = 4 * (data!.revision + edits) + (drawsDiagonals ? (falling ? 3 : 2) : 1);
  if (nodes.occluderKey[leaf] === key) return;
  nodes.occluderKey[leaf] = key;

  const { bounds } = nodes.boxes;
  const size = nodes.size[leaf];
  const isWhole =
    bounds[leaf * BOX + EAST] === nodes.west[leaf] + size &&
    bounds[leaf * BOX + SOUTH] === nodes.north[leaf] + size;
  if (drawsDiagonals && isWhole) return fitDiagonal(nodes, leaf, falling);
  for (let k = 0; k < OCCLUDER; k++)
    nodes.occluders[OCCLUDER * leaf + k] = bounds[leaf * BOX + LOW];
}

function fitDiagonal(nodes: Nodes, leaf: number, falling: boolean): void {
  const { occluders } = nodes;
  const { heights } = nodes.tile[leaf >> 2].data!;
  const size = nodes.size[leaf];
  const cell = size / NODE_CELLS;
  const start = falling ? 0 : size;
  let n = nodes.sampleAt(leaf, 0, start);
  const east = nodes.sampleAt(leaf, cell, start) - n;
  const down = nodes.sampleAt(leaf, 0, falling ? cell : size - cell) - n;
  const step = east + down;

  for (let half = 0, at = OCCLUDER * leaf; half < 2; half++, at++) {
    const from = heights[n];
    const to = heights[n + HALF * step];
    let dip = 0;
    for (let k = 0, gap = 0; k < HALF; k++, n += step) {
      const nextGap = from + ((to - from) * (k + 1)) / HALF - heights[n + step];
      // A bilinear cell sags along its diagonal by a quarter of its twist.
      const twist = heights[n] + heights[n + step] - heights[n + east] - heights[n + down];
      dip = Math.max(dip, Math.max(gap, nextGap) + Math.max(twist, 0) / 4);
      gap = nextGap;
    }
    occluders[at] = half === 0 ? from - dip : Math.min(occluders[at], from - dip);
    occluders[at + 1] = to - dip;
  }
}
