import { sampleIndex, TILE_CELLS } from '../../../shared/tile/pyramid.ts';
import { BOX, EAST, FAMILY, HIGH, LOW, NORTH, SOUTH, WEST } from './boxes.ts';
import { NONE, ROOT, type Nodes } from './nodes.ts';
import type { Refiner } from './refiner.ts';
import type { View } from './view.ts';

/**
 * The ground is a sheet and not a solid, so a ridge hides nothing from a line of sight
 * that starts under it, passes under its border, or meets it before the near plane. This rules those
 * out: the eye, with all that the near plane cuts away, must be above the drawn ground.
 */
export class Clearance {
  /** A box around that part of space. */
  private readonly eye = new Float64Array(BOX);

  holds(nodes: Nodes, view: View, refiner: Refiner): boolean {
    const { eye } = this;
    const { eyeX, eyeY, eyeZ, nearReach } = view;
    const { width, height } = nodes.pyramid;
    eye[WEST] = eyeX - nearReach / view.scaleX;
    eye[EAST] = eyeX + nearReach / view.scaleX;
    eye[NORTH] = eyeZ - nearReach / view.scaleZ;
    eye[SOUTH] = eyeZ + nearReach / view.scaleZ;
    eye[LOW] = eyeY - nearReach / view.scaleY;
    const overTerrain = eyeX >= 0 && eyeX <= width - 1 && eyeZ >= 0 && eyeZ <= height - 1;
    return overTerrain && this.clears(nodes, ROOT, refiner);
  }

  private clears(nodes: Nodes, node: number, refiner: Refiner): boolean {
    const { eye } = this;
    const { bounds } = nodes.boxes;
    const at = node * BOX;
    if (nodes.size[node] === 0 || bounds[at + HIGH] < eye[LOW]) return true;
    if (bounds[at + WEST] > eye[EAST] || bounds[at + EAST] < eye[WEST]) return true;
    if (bounds[at + NORTH] > eye[SOUTH] || bounds[at + SOUTH] < eye[NORTH]) return true;

    const first = nodes.firstChild[node];
    if (first === NONE)
      return refiner.drawsEverySample(nodes, node) && this.clearsSamples(nodes, node);
    for (let child = first; child < first + FAMILY; child++) {
      if (!this.clears(nodes, child, refiner)) return false;
    }
    return true;
  }

  private clearsSamples(nodes: Nodes, leaf: number): boolean {
    const { eye } = this;
    const { bounds } = nodes.boxes;
    const { heights } = nodes.tile[leaf >> 2].data!;
    const tileWest = nodes.west[leaf] & -TILE_CELLS;
    const tileNorth = nodes.north[leaf] & -TILE_CELLS;
    const at = leaf * BOX;
    const west = Math.max(bounds[at + WEST], eye[WEST]) | 0;
    const north = Math.max(bounds[at + NORTH], eye[NORTH]) | 0;
    const east = Math.ceil(Math.min(bounds[at + EAST], eye[EAST])) | 0;
    const south = Math.ceil(Math.min(bounds[at + SOUTH], eye[SOUTH])) | 0;
    for (let row = north; row <= south; row++) {
      for (let column = west; column <= east; column++) {
        if (heights[sampleIndex(column - tileWest, row - tileNorth)] >= eye[LOW]) return false;
      }
    }
    return true;
  }
}
