/**
 * A camera, as the control stage sees it.
 *
 * The control stage works in *grid space*: x is the column, z the row, and y metres above the tiles'
 * offset. Distances are measured in world units, so a terrain may be moved, turned and scaled.
 */
import { mat4, vec3, vec4, type ReadonlyMat4 } from 'gl-matrix';
import { positivePart } from '../../../shared/lod/branchless.ts';
import { BOX, EAST, FAMILY, HIGH, LOW, NORTH, SOUTH, WEST, type Boxes } from './boxes.ts';

/** Outside the frustum, the tolerance doubles within this share of the viewport's height. */
const FALLOFF = 1 / 8;
const MOST_SLACK = 1e30;

/** What the GPU's rounding may move a vertex by, as a share of its distance. */
const CULLING_MARGIN = 1e-5;

export const LEAST_DISTANCE = 1e-6;
const FARTHEST = 1e100;

const SIDE_PLANES = 4;
const PLANES = 6;
/** One more bit stands for a globe's horizon. */
export const HORIZON = 1 << PLANES;
export const ALL_PLANES = 2 * HORIZON - 1;

// In doubles, which gl-matrix's own arrays are not.
const scale = new Float64Array(3);
const plane = new Float64Array(4);
const inverse = new Float64Array(16);
const planesToGrid = new Float64Array(16);

export interface Lens {
  gridToView: ReadonlyMat4;
  projection: ReadonlyMat4;
  near: number;
  far: number;
  /** The viewport's height, in CSS pixels. */
  heightPixels: number;
}

export class View {
  eyeX = 0;
  eyeY = 0;
  eyeZ = 0;
  /** What one cell along x or z adds to a point's depth in the view. */
  aheadX = 0;
  aheadZ = 0;
  /** World units for one unit along each axis of grid space. */
  scaleX = 1;
  scaleY = 1;
  scaleZ = 1;
  /** A pixel's size is `pixelAtEye + pixelPerDistance × distance`. One of the two is 0. */
  pixelAtEye = 0;
  pixelPerDistance = 0;
  /** How far from the eye the near plane cuts things away. Infinite unless the lens is a plain perspective. */
  nearReach = 0;

  private heightPixels = 0;
  /** `a x + b y + c z + d` is the distance inside each plane: the four sides, near and far. */
  protected readonly planes = new Float64Array(4 * PLANES);
  /** All that the view was last made from. */
  private readonly inputs = new Float64Array(35).fill(NaN);

  /** Returns whether anything changed. */
  set(lens: Lens): boolean {
    if (!this.remember(lens)) return false;
    const { gridToView: m, projection: p } = lens;
    mat4.invert(inverse, m);
    this.eyeX = inverse[12];
    this.eyeY = inverse[13];
    this.eyeZ = inverse[14];
    this.aheadX = -m[2];
    this.aheadZ = -m[10];
    mat4.getScaling(scale, m);
    this.scaleX = scale[0];
    this.scaleY = scale[1];
    this.scaleZ = scale[2];

    this.heightPixels = lens.heightPixels;
    const pixel = 2 / (Math.abs(p[5]) * lens.heightPixels);
    this.pixelAtEye = pixel * p[15];
    this.pixelPerDistance = pixel * -p[11];

    // A mirror's camera has its near plane in the mirror, wherever `near` says that it is.
    // Otherwise the depth there is -1 for WebGL, 0 for WebGPU, or 1 if it is reversed.
    const depth = p[14] / lens.near - p[10];
    const plain = p[15] === 0 && p[2] === 0 && p[6] === 0 && Math.abs(depth ** 3 - depth) < 1e-6;
    const across = (1 + Math.abs(p[8])) / p[0];
    const up = (1 + Math.abs(p[9])) / p[5];
    this.nearReach = plain ? lens.near * Math.sqrt(1 + across * across + up * up) : Infinity;

    // The sides come from the projection (Gribb and Hartmann 2001). Its depth row differs between
    // depth conventions, so near and far come from the camera.
    mat4.transpose(planesToGrid, m);
    for (let side = 0; side < PLANES; side++) {
      if (side < SIDE_PLANES) {
        const sign = side & 1 ? -1 : 1;
        for (let k = 0; k < 4; k++) plane[k] = p[4 * k + 3] + sign * p[4 * k + (side >> 1)];
        vec4.scale(plane, plane, 1 / vec3.length(plane));
      } else {
        plane[0] = plane[1] = 0;
        plane[2] = side === SIDE_PLANES ? -1 : 1;
        plane[3] = side === SIDE_PLANES ? -lens.near : Math.min(lens.far, FARTHEST);
      }
      vec4.transformMat4(plane, plane, planesToGrid);
      this.planes.set(plane, 4 * side);
    }
    return true;
  }

  /** The way from the eye to a point of grid space, in world units. */
  fromEye(col: number, height: number, row: number, out: Float64Array): Float64Array {
    out[0] = (col - this.eyeX) * this.scaleX;
    out[1] = (height - this.eyeY) * this.scaleY;
    out[2] = (row - this.eyeZ) * this.scaleZ;
    return out;
  }

  /** Finds the distances of whole families of boxes, and takes them to be in the frustum until `cull` is asked. */
  measure(boxes: Boxes, from: number, to: number): void {
    const { bounds, distance, cell } = boxes;
    const { eyeX, eyeY, eyeZ, scaleX, scaleY, scaleZ } = this;
    const cellSize = Math.sqrt(scaleX * scaleZ);
    for (let first = from; first < to; first += FAMILY) {
      const at = first * BOX;
      const west = squaredGap(eyeX, bounds, at + WEST, scaleX);
      const east = squaredGap(eyeX, bounds, at + (BOX + WEST), scaleX);
      const north = squaredGap(eyeZ, bounds, at + NORTH, scaleZ);
      const south = squaredGap(eyeZ, bounds, at + (2 * BOX + NORTH), scaleZ);
      for (let box = first; box < first + FAMILY; box++) {
        const level = (box & 1 ? east : west) + (box & 2 ? south : north);
        const upright = squaredGap(eyeY, bounds, box * BOX + LOW, scaleY);
        distance[box] = Math.sqrt(level + upright) + LEAST_DISTANCE;
        // `fill` would put the number on the heap.
        cell[box] = cellSize;
      }
    }
    boxes.admit(from, to);
  }

  /** Boxes that lie in a larger one need only be tested against that one's planes. */
  cull(boxes: Boxes, from: number, to: number, candidates: number): void {
    const { planes } = this;
    const { bounds } = boxes;
    for (let box = from, at = from * BOX; box < to; box++, at += BOX) {
      let crossed = 0;
      let gap = 0;
      for (let rest = candidates & ~HORIZON; rest !== 0; rest &= rest - 1) {
        const plane = 31 - Math.clz32(rest & -rest);
        const k = 4 * plane;
        const west = planes[k] * bounds[at + WEST];
        const east = planes[k] * bounds[at + EAST];
        const low = planes[k + 1] * bounds[at + LOW];
        const high = planes[k + 1] * bounds[at + HIGH];
        const north = planes[k + 2] * bounds[at + NORTH];
        const south = planes[k + 2] * bounds[at + SOUTH];
        const centre = (west + east + (low + high) + (north + south)) / 2 + planes[k + 3];
        const reach = (Math.abs(east - west) + Math.abs(high - low) + Math.abs(south - north)) / 2;
        gap += positivePart(-centre - reach - gap);
        crossed |= Number(centre < reach) << plane;
      }
      this.conclude(boxes, box, crossed, gap);
    }
  }

  /** `gap` is how far a box lies outside the frustum. */
  protected conclude(boxes: Boxes, box: number, crossed: number, gap: number): void {
    const distance = boxes.distance[box];
    const pixel = this.pixelAtEye + this.pixelPerDistance * distance;
    const falloffs = gap / (pixel * this.heightPixels * FALLOFF);
    boxes.planes[box] = crossed;
    boxes.outside[box] = Number(gap > CULLING_MARGIN * distance);
    boxes.slack[box] = 1 + Math.min(falloffs * falloffs, MOST_SLACK);
  }

  private remember({ gridToView, projection, near, far, heightPixels }: Lens): boolean {
    const { inputs } = this;
    let same = inputs[32] === near && inputs[33] === far && inputs[34] === heightPixels;
    for (let k = 0; k < 16; k++) {
      same &&= inputs[k] === gridToView[k] && inputs[16 + k] === projection[k];
      inputs[k] = gridToView[k];
      inputs[16 + k] = projection[k];
    }
    inputs[32] = near;
    inputs[33] = far;
    inputs[34] = heightPixels;
    return !same;
  }
}

/** How far a value lies outside two bounds. It has no branch, for the reason that branchless.ts gives. */
function squaredGap(value: number, bounds: Float32Array, at: number, scale: number): number {
  const toLeast = bounds[at] - value;
  const toMost = bounds[at + 1] - value;
  const gap = (Math.abs(toLeast) + toLeast + (Math.abs(toMost) - toMost)) * (scale / 2);
  return gap * gap;
}
