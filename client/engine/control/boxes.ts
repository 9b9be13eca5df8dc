/** A box is six numbers in grid space, at these offsets. */
export const WEST = 0;
export const EAST = 1;
export const LOW = 2;
export const HIGH = 3;
export const NORTH = 4;
export const SOUTH = 5;
export const BOX = 6;

/** Boxes come in *families*: the north-west, north-east, south-west and south-east part of a larger one. */
export const FAMILY = 4;

/** Many boxes, and what a View found for each. */
export class Boxes {
  readonly bounds: Float32Array;
  /** From the eye to the nearest point. */
  readonly distance: Float32Array;
  /** The size of its cells, in world units. */
  readonly cell: Float32Array;
  /** On a globe, a square of n cells a side strays by this times n² metres from its flat triangles. */
  readonly bulge: Float32Array;
  /** How many times coarser it may be drawn, for being out of sight: 1 if it is in the frustum. */
  readonly slack: Float32Array;
  /** A bit for each plane of the frustum that it is not wholly inside. */
  readonly planes: Uint8Array;
  /** 1 if none of it is in the frustum. */
  readonly outside: Uint8Array;
  /** Whoever writes a box's bounds sets this. A globe then bends it anew, and keeps the result in `bent`. */
  readonly stale: Uint8Array;
  bent?: { entries: Float64Array; bounds: Float32Array };

  constructor(capacity: number) {
    this.bounds = new Float32Array(capacity * BOX);
    this.distance = new Float32Array(capacity);
    this.cell = new Float32Array(capacity);
    this.bulge = new Float32Array(capacity);
    this.slack = new Float32Array(capacity);
    this.planes = new Uint8Array(capacity);
    this.outside = new Uint8Array(capacity);
    this.stale = new Uint8Array(capacity);
  }

  /** Takes some of them to be in the frustum. */
  admit(from: number, to: number): void {
    this.slack.fill(1, from, to);
    this.planes.fill(0, from, to);
    this.outside.fill(0, from, to);
  }
}
