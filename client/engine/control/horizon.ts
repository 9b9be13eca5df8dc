/**
 * Culls what ridges hide, with an occlusion horizon (Lloyd and Egbert 2002).
 *
 * Patches come from near to far. For each narrow sector ahead of the eye, the horizon holds the steepest
 * line of sight that is known to run into the ground. A box whose top is under it cannot be seen.
 *
 *   eye - . _
 *            /\ ' - . _
 *           /  \   ____ ' - . _
 *          /    \ |____|  hidden
 *
 * It is the skyline of a level camera, whose columns are the sectors, so the real one may roll and
 * pitch. A point's *depth* is how far ahead it lies, and its *slope* is its rise over its depth. Straight
 * lines of the ground are straight on that skyline too.
 */
import { BOX, EAST, HIGH, NORTH, SOUTH, WEST, type Boxes } from './boxes.ts';
import type { View } from './view.ts';

/** The first and the last stand for all beyond them, and never rise. */
const SECTORS = 1536;
const SECTOR_PIXELS = 4;

/** What the GPU's rounding may move a vertex by. */
const MARGIN_PIXELS = 1 / 4;

const OPEN = -1e30;

export class Horizon {
  /** Nothing is hidden while this holds. */
  empty = true;

  private readonly slopes = new Float32Array(SECTORS).fill(OPEN);
  private view!: View;
  private boxes!: Boxes;

  // What one cell along x or z adds to a point's depth, and to its sector times its depth.
  private aheadX = 0;
  private aheadZ = 0;
  private acrossX = 0;
  private acrossZ = 0;
  private margin = 0;

  clear(view: View, boxes: Boxes): void {
    const { aheadX, aheadZ, scaleX, scaleY, scaleZ, pixelPerDistance } = view;
    const level = Math.sqrt((aheadX / scaleX) ** 2 + (aheadZ / scaleZ) ** 2) || 1;
    const sector = SECTOR_PIXELS * pixelPerDistance;
    this.view = view;
    this.boxes = boxes;
    this.aheadX = aheadX / level;
    this.aheadZ = aheadZ / level;
    this.acrossX = (-this.aheadZ * scaleX) / (scaleZ * sector) + (SECTORS / 2) * this.aheadX;
    this.acrossZ = (this.aheadX * scaleZ) / (scaleX * sector) + (SECTORS / 2) * this.aheadZ;
    this.margin = (MARGIN_PIXELS * pixelPerDistance) / scaleY;
    if (!this.empty) this.slopes.fill(OPEN);
    this.empty = true;
  }

  /** Takes three heights that lie under the drawn ground, along a diagonal of a box from west to east. */
  raise(box: number, falling: boolean, heights: Float32Array, first: number): void {
    const { slopes, aheadX, aheadZ, acrossX, acrossZ } = this;
    const { bounds } = this.boxes;
    const { eyeX, eyeY, eyeZ } = this.view;
    const at = box * BOX;
    const westX = bounds[at + WEST] - eyeX;
    const eastX = bounds[at + EAST] - eyeX;
    const westZ = bounds[at + (falling ? NORTH : SOUTH)] - eyeZ;
    const eastZ = bounds[at + (falling ? SOUTH : NORTH)] - eyeZ;
    const westDepth = aheadX * westX + aheadZ * westZ;
    const eastDepth = aheadX * eastX + aheadZ * eastZ;
    if (westDepth <= 0 || eastDepth <= 0) return;

    const westAcross = acrossX * westX + acrossZ * westZ;
    const eastAcross = acrossX * eastX + acrossZ * eastZ;
    const west = westAcross / westDepth;
    const east = eastAcross / eastDepth;
    const middle = (westAcross + eastAcross) / (westDepth + eastDepth);
    const slope = (2 * (heights[first + 1] - eyeY)) / (westDepth + eastDepth);
    const toWest = ((heights[first] - eyeY) / westDepth - slope) / (west - middle);
    const toEast = ((heights[first + 2] - eyeY) / eastDepth - slope) / (east - middle);

    // The two halves as one formula, with a bend in the middle. It is lowered by the most that it can
    // fall within half a sector, so that its value at a sector's centre holds for all of it.
    const tilt = (toWest + toEast) / 2;
    const bend = (west < east ? toEast - toWest : toWest - toEast) / 2;
    const base = slope - (Math.abs(tilt) + Math.abs(bend)) / 2 - this.margin;
    const end = Math.min(Math.max(west, east, 0), SECTORS - 1) | 0;
    for (let n = Math.min(Math.max(Math.min(west, east), 0) + 1, SECTORS) | 0; n < end; n++) {
      const along = n + 0.5 - middle;
      const here = base + tilt * along + bend * Math.abs(along);
      if (here > slopes[n]) slopes[n] = here;
    }
    this.empty = false;
  }

  /**
   * A bit for each of the four boxes that meet at a point, if its top is hidden there. Most boxes that are
   * seen at all are seen at that corner, so this spares them `hides`.
   */
  hidesCorner(first: number, column: number, row: number): number {
    const { bounds } = this.boxes;
    const { eyeX, eyeY, eyeZ } = this.view;
    const depth = this.aheadX * (column - eyeX) + this.aheadZ * (row - eyeZ);
    const sector = (this.acrossX * (column - eyeX) + this.acrossZ * (row - eyeZ)) / depth;
    if (!(sector > 0 && sector < SECTORS)) return 0;
    const height = eyeY + this.slopes[sector | 0] * depth;
    const at = first * BOX + HIGH;
    return (
      Number(bounds[at] < height) |
      (Number(bounds[at + BOX] < height) << 1) |
      (Number(bounds[at + 2 * BOX] < height) << 2) |
      (Number(bounds[at + 3 * BOX] < height) << 3)
    );
  }

  hides(box: number): boolean {
    const { slopes, aheadX, aheadZ, acrossX, acrossZ } = this;
    const { bounds } = this.boxes;
    const { eyeX, eyeY, eyeZ } = this.view;
    const at = box * BOX;
    const halfX = (bounds[at + EAST] - bounds[at + WEST]) / 2;
    const halfZ = (bounds[at + SOUTH] - bounds[at + NORTH]) / 2;
    const x = bounds[at + WEST] + halfX - eyeX;
    const z = bounds[at + NORTH] + halfZ - eyeZ;
    const rise = bounds[at + HIGH] - eyeY;
    const depth = aheadX * x + aheadZ * z;
    const across = acrossX * x + acrossZ * z;
    const centre = across / depth;
    const reach = Math.abs(aheadX) * halfX + Math.abs(aheadZ) * halfZ;
    if (depth <= reach) return false;
    const slope = rise / (rise > 0 ? depth - reach : depth + reach);
    // No corner is farther from the centre, in sectors.
    const spread =
      (Math.abs(acrossX - centre * aheadX) * halfX + Math.abs(acrossZ - centre * aheadZ) * halfZ) /
      (depth - reach);
    if (!(centre >= spread && centre + spread < SECTORS)) return false;
    for (let n = (centre - spread) | 0, last = (centre + spread) | 0; n <= last; n++) {
      if (slopes[n] <= slope) return false;
    }
    return true;
  }
}
