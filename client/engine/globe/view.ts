/**
 * A camera over a globe. It takes boxes in grid space as any view does, and measures the oriented boxes
 * around their curved ground. The Earth's horizon culls like one more plane of the frustum.
 */
import { vec3 } from 'gl-matrix';
import { DEGREE, vector } from '../../../shared/geo/earth-frame.ts';
import { positivePart } from '../../../shared/lod/branchless.ts';
import { BOX, EAST, HIGH, NORTH, SOUTH, WEST, type Boxes } from '../control/boxes.ts';
import { HORIZON, LEAST_DISTANCE, View, type Lens } from '../control/view.ts';
import type { HeightTile } from '../tiles/height-tile.ts';
import type { Globe } from './globe.ts';
import { AXES, AXIS, CELL, CENTRE, enclose, HALF, ORIENTED_BOX, SAG } from './oriented-box.ts';

/** The ellipsoid is flattest at the poles, so a ball of that radius hides no more than it does. */
const FLATTEST_RADIUS = 6_399_594;

/**
 * All of a grid's columns meet at a pole, so full detail there would take every tile of a row. An eye
 * past this latitude therefore sees the ground as if from afar: its shading from as far as the eye has
 * gone past, and its mesh from a share of that.
 */
const POLAR_LATITUDE = 84.8 * DEGREE;
const POLAR_MESH_SHARE = 1 / 32;

/** Each oriented box is kept with its true distance, which takes the place of its sag. */
const DISTANCE = SAG;

const sample = vector();

export class GlobeView extends View {
  /** In the terrain's frame. */
  private readonly eye = vector();
  /** How far the eye is past POLAR_LATITUDE, in metres. */
  private polarDepth = 0;
  /** The lowest ground, and how far the eye's horizon over that is. */
  private floor = 0;
  private horizon = 0;
  /** How far the flat triangles of the finest cells dip below the surface that they stand on. */
  private readonly cellSag: number;

  constructor(
    private readonly globe: Globe,
    private readonly root: { data: HeightTile | null },
  ) {
    super();
    const box = new Float64Array(ORIENTED_BOX);
    const sags = [0, 0.5, 1].map((share) => {
      const row = share * (globe.info.height - 2);
      enclose(globe, [0, 1, 0, 0, row, row + 1], 0, box, 0);
      return box[SAG];
    });
    this.cellSag = Math.max(...sags);
  }

  /** The lens looks from the terrain's frame, which must be scaled alike along each axis. */
  override set(lens: Lens): boolean {
    if (!super.set(lens)) return false;
    const { info } = this.globe;
    vec3.set(this.eye, this.eyeX, this.eyeY, this.eyeZ);
    const { frame, placement } = this.globe;
    frame.geodetic(this.eyeX, this.eyeY, this.eyeZ, sample);
    const hasPole = placement.caps[sample[1] > 0 ? 0 : 1] > 0;
    this.polarDepth = hasPole ? (Math.abs(sample[1]) - POLAR_LATITUDE) * FLATTEST_RADIUS : 0;
    placement.sampleAt(sample[0], sample[1], sample);
    // A projection has no column for the far side of the Earth.
    this.eyeX = Number.isFinite(sample[0]) ? sample[0] : 0;
    this.eyeZ = Number.isFinite(sample[1]) ? sample[1] : 0;
    this.eyeY = sample[2] - info.tiles.offset;
    this.scaleX = this.scaleY * info.cellSize[0];
    this.scaleZ = this.scaleY * info.cellSize[1];
    return true;
  }

  /** A point past the border is moved onto it. */
  override fromEye(col: number, height: number, row: number, out: Float64Array): Float64Array {
    const { info, placement, lastCol } = this.globe;
    if (col >= lastCol) col = placement.wraps ? 0 : lastCol;
    row = Math.min(row, info.height - 1);
    this.globe.point(col, row, height + info.tiles.offset, out);
    vec3.scale(out, vec3.subtract(out, out, this.eye), this.scaleY);
    return out;
  }

  override measure(boxes: Boxes, from: number, to: number): void {
    const { distance, cell, stale } = boxes;
    for (let box = from; box < to; box++) if (stale[box]) this.bend(boxes, box);

    const { eye, polarDepth, scaleY: scale } = this;
    const { entries } = boxes.bent!;
    const x = eye[0];
    const y = eye[1];
    const z = eye[2];
    const nearest = positivePart(polarDepth) * POLAR_MESH_SHARE;
    for (let box = from, entry = from * ORIENTED_BOX; box < to; box++, entry += ORIENTED_BOX) {
      let squared = 0;
      for (let k = entry; k < entry + AXES; k += AXIS) {
        const along = entries[k] * x + entries[k + 1] * y + entries[k + 2] * z;
        const gap = positivePart(Math.abs(along - entries[k + CENTRE]) - entries[k + HALF]);
        squared += gap * gap;
      }
      const truly = (entries[entry + DISTANCE] = Math.sqrt(squared));
      const metres = truly + positivePart(nearest - truly) + LEAST_DISTANCE;
      distance[box] = metres * scale;
      cell[box] = entries[entry + CELL] * scale * (metres < polarDepth ? metres / polarDepth : 1);
    }
    boxes.admit(from, to);

    const { ranges } = this.root.data!;
    this.floor = ranges[ranges.length - 2] - this.cellSag;
    // From under the lowest ground, nothing is behind a horizon.
    this.horizon = this.eyeY > this.floor ? toHorizon(this.eyeY - this.floor) : Infinity;
  }

  override cull(boxes: Boxes, from: number, to: number, candidates: number): void {
    const { planes, floor, horizon, scaleY: scale } = this;
    const { entries } = boxes.bent!;
    for (let box = from, entry = from * ORIENTED_BOX; box < to; box++, entry += ORIENTED_BOX) {
      let crossed = 0;
      let gap = 0;
      for (let rest = candidates & ~HORIZON; rest !== 0; rest &= rest - 1) {
        const plane = 31 - Math.clz32(rest & -rest);
        const p = 4 * plane;
        let centre = planes[p + 3];
        let reach = 0;
        for (let k = entry; k < entry + AXES; k += AXIS) {
          const lean =
            planes[p] * entries[k] +
            planes[p + 1] * entries[k + 1] +
            planes[p + 2] * entries[k + 2];
          centre += lean * entries[k + CENTRE];
          reach += Math.abs(lean) * entries[k + HALF];
        }
        gap += positivePart(-centre - reach - gap);
        crossed |= Number(centre < reach) << plane;
      }

      // Two points see each other if they are no farther apart than their horizons together.
      const beyond = entries[entry + DISTANCE] - horizon;
      const halves =
        entries[entry + HALF] + entries[entry + AXIS + HALF] + entries[entry + 2 * AXIS + HALF];
      if (beyond + 2 * halves > 0) {
        const behind = beyond - toHorizon(boxes.bounds[box * BOX + HIGH] - floor);
        crossed |= HORIZON;
        gap += positivePart(behind * scale - gap);
      }
      this.conclude(boxes, box, crossed, gap);
    }
  }

  /** Finds all that no camera changes. That takes long, and bounds are often written again as they were. */
  private bend(boxes: Boxes, box: number): void {
    const { bounds, stale, bulge } = boxes;
    const bent = (boxes.bent ??= {
      entries: new Float64Array(ORIENTED_BOX * stale.length),
      bounds: new Float32Array(bounds.length),
    });
    const at = box * BOX;
    let same = true;
    for (let k = at; k < at + BOX; k++) {
      same &&= bent.bounds[k] === bounds[k];
      bent.bounds[k] = bounds[k];
    }
    stale[box] = 0;
    if (same) return;

    const { placement, info } = this.globe;
    const entry = box * ORIENTED_BOX;
    enclose(this.globe, bounds, at, bent.entries, entry);
    const across = bounds[at + EAST] - bounds[at + WEST];
    const down = bounds[at + SOUTH] - bounds[at + NORTH];
    bulge[box] = (2 * bent.entries[entry + SAG]) / (across * across + down * down) || 0;
    // A cap is stretched, and has no detail to show.
    const inCap =
      bounds[at + SOUTH] <= placement.caps[0] ||
      bounds[at + NORTH] >= info.height - 1 - placement.caps[1];
    if (inCap) bent.entries[entry + CELL] = 0;
  }
}

const toHorizon = (height: number): number =>
  Math.sqrt(positivePart(height) * (2 * FLATTEST_RADIUS + height));
