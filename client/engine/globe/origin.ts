import { EarthFrame, vector } from '../../../shared/geo/earth-frame.ts';
import type { Globe } from './globe.ts';

const CYLINDER_TERMS = 3;
const scratch = vector();

/** The place under the camera that a globe's vertices are measured from, as shaders/globe.glsl takes it. */
export class GlobeOrigin {
  readonly sample = new Int32Array(2);
  readonly fraction = new Float32Array(2);
  readonly latitude = new Float32Array(2);
  readonly axes = new Float32Array(9);
  readonly terms: Float32Array;
  /** In the terrain's frame. */
  readonly point = vector();

  private readonly frame = new EarthFrame();

  constructor(readonly globe: Globe) {
    this.terms = new Float32Array(3 * (globe.placement.order ** 2 || CYLINDER_TERMS));
  }

  /** Goes to the nearest place on the terrain. */
  moveTo(col: number, row: number, height: number): void {
    const { globe, frame, sample, fraction } = this;
    const { placement, info } = globe;
    // A last cell that is stretched to close the globe is no place to measure from.
    const lastCol = globe.lastCol - Number(placement.period > globe.lastCol);
    col = Math.max(0, Math.min(col, lastCol));
    row = Math.max(0, Math.min(row, info.height - 1));
    fraction[0] = col - (sample[0] = Math.round(col));
    fraction[1] = row - (sample[1] = Math.round(row));
    col = sample[0] + fraction[0];
    row = sample[1] + fraction[1];

    const normal = placement.normalAt(col, row, scratch);
    this.latitude[0] = normal[2];
    this.latitude[1] = Math.hypot(normal[0], normal[1]);
    globe.frame.point(normal, height, this.point);
    placement.expand(col, row, frame.touch(normal), this.terms);
    this.axes.set(globe.frame.direction(frame.east, scratch), 0);
    this.axes.set(globe.frame.direction(frame.up, scratch), 3);
    this.axes.set(globe.frame.direction(frame.south, scratch), 6);
  }
}
