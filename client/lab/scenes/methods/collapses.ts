/**
 * Simplifies a field to two triangles by edge collapses, and records each so that it can be undone.
 *
 *        +               +
 *      / | \           /   \      Sample u moves onto its neighbour v. Its fine fan of triangles
 *    v---u---+   ->  v-------+    gives way to a coarse fan of two fewer, or one on the border.
 *      \ | /           \   /
 *        +               +
 *
 * The cheapest collapses go first, by quadrics (Garland and Heckbert 1997) of vertical distance. They
 * go in rounds, in which no two touch, so that undoing one forces few others (Xia and Varshney 1996).
 */
import { doubled } from '../../../../shared/arrays.ts';
import { gridTriangles, type Field } from './field.ts';
import type { Pause } from './method.ts';

export const NONE = -1;

/** Every triangle that ever stood, and the collapses between them, each named by the sample it removed. */
export interface History {
  /** Three samples for each triangle. */
  corners: Uint32Array;
  /** In metres. */
  errors: Float32Array;
  /** For each triangle: the collapse that made it, and the one that removed it, or NONE. */
  madeBy: Int32Array;
  removedBy: Int32Array;
  /** A collapse's coarse fan is the triangles from `coarse[2u]` up to `coarse[2u + 1]`. */
  coarse: Uint32Array;
  /** Its fine fan is listed in `fans` from `u × MAX_FAN`, and has `fanSizes[u]` triangles. */
  fans: Uint32Array;
  fanSizes: Uint8Array;
  /** The triangles that are left at the end. */
  base: number[];
}

export const MAX_FAN = 12;

/** The share of the samples, cheapest first, that a round may collapse. */
const ROUND_SHARE = 0.4;

/** A symmetric 4×4 matrix over (column, row, height, 1), as its upper triangle row by row. */
const QUADRIC = 10;

export async function collapseAll(field: Field, pause: Pause): Promise<History> {
  const mesh = new Collapser(field);
  let live = Array.from(field.heights, (_, sample) => sample);
  for (let before = Infinity; live.length < before;) {
    await pause();
    before = live.length;
    live = mesh.round(live);
  }
  return mesh.finish(live);
}

class Collapser {
  private corners: Uint32Array;
  private madeBy: Int32Array;
  private removedBy: Int32Array;
  private triangles = 0;
  private readonly coarse: Uint32Array;
  /** The triangles around each sample. A sample's collapse leaves its own list as it was. */
  private readonly fans: Uint32Array;
  private readonly fanSizes: Uint8Array;
  private readonly quadrics: Float64Array;
  /** Each sample's best collapse. */
  private readonly targets: Int32Array;
  private readonly costs: Float32Array;
  /** Samples whose fan has changed since their best collapse was found. */
  private readonly touched: Uint8Array;

  constructor(private readonly field: Field) {
    const samples = field.heights.length;
    this.corners = new Uint32Array(3 * samples);
    this.madeBy = new Int32Array(samples);
    this.removedBy = new Int32Array(samples);
    this.coarse = new Uint32Array(2 * samples);
    this.fans = new Uint32Array(MAX_FAN * samples);
    this.fanSizes = new Uint8Array(samples);
    this.quadrics = new Float64Array(QUADRIC * samples);
    this.targets = new Int32Array(samples);
    this.costs = new Float32Array(samples);
    this.touched = new Uint8Array(samples).fill(1);

    const grid = gridTriangles(field.cells);
    for (let k = 0; k < grid.length; k += 3) {
      this.add(grid[k], grid[k + 1], grid[k + 2], NONE);
      this.addPlane(grid[k], grid[k + 1], grid[k + 2]);
    }
  }

  /** Returns the samples that are left. */
  round(live: number[]): number[] {
    const { costs, targets, touched } = this;
    for (const u of live) if (touched[u] || !this.hasRoom(u, targets[u])) this.chooseTarget(u);
    touched.fill(0);
    const possible = live.filter((u) => targets[u] !== NONE).sort((a, b) => costs[a] - costs[b]);
    const gone = new Uint8Array(costs.length);
    for (const u of possible.slice(0, Math.ceil(ROUND_SHARE * possible.length))) {
      if (touched[u] || !this.hasRoom(u, targets[u])) continue;
      this.collapse(u, targets[u]);
      gone[u] = 1;
    }
    return live.filter((u) => !gone[u]);
  }

  finish(live: number[]): History {
    const { corners, madeBy, removedBy, coarse, fans, fanSizes } = this;
    const errors = new Float32Array(this.triangles).map((_, t) =>
      this.field.error(corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]),
    );
    const left = live.flatMap((u) => [...fans.subarray(MAX_FAN * u, MAX_FAN * u + fanSizes[u])]);
    return { corners, errors, madeBy, removedBy, coarse, fans, fanSizes, base: [...new Set(left)] };
  }

  private hasRoom(u: number, v: number): boolean {
    // v gains u's triangles, but for the one or two that they share, which it loses.
    const shared = this.sidesOf(u) ? 1 : 2;
    return v !== NONE && this.fanSizes[u] + this.fanSizes[v] - 2 * shared <= MAX_FAN;
  }

  /** A bit for each of the field's sides that a sample lies on. */
  private sidesOf(sample: number): number {
    const { field } = this;
    const column = field.column(sample);
    const row = field.row(sample);
    return (
      +(column === 0) |
      (+(column === field.cells) << 1) |
      (+(row === 0) << 2) |
      (+(row === field.cells) << 3)
    );
  }

  private chooseTarget(u: number): void {
    const sides = this.sidesOf(u);
    let target = NONE;
    let least = Infinity;
    for (let k = 0; k < this.fanSizes[u]; k++) {
      // Around an inner sample each neighbour follows it in one triangle. The border breaks the ring.
      for (let step = 1; step <= (sides ? 2 : 1); step++) {
        const v = this.after(this.fans[MAX_FAN * u + k], u, step);
        if ((this.sidesOf(v) & sides) !== sides || !this.hasRoom(u, v)) continue;
        const cost = this.cost(u, v);
        if (cost >= least || !this.staysUpright(u, v)) continue;
        target = v;
        least = cost;
      }
    }
    this.targets[u] = target;
    this.costs[u] = least;
  }

  /** The corner of triangle t that comes `steps` after u. */
  private after(t: number, u: number, steps: number): number {
    const { corners } = this;
    const own = corners[3 * t] === u ? 0 : corners[3 * t + 1] === u ? 1 : 2;
    return corners[3 * t + ((own + steps) % 3)];
  }

  private staysUpright(u: number, v: number): boolean {
    for (let k = 0; k < this.fanSizes[u]; k++) {
      const t = this.fans[MAX_FAN * u + k];
      const b = this.after(t, u, 1);
      const c = this.after(t, u, 2);
      if (b !== v && c !== v && this.field.area(v, b, c) <= 0) return false;
    }
    return true;
  }

  private collapse(u: number, v: number): void {
    const { fans, fanSizes, quadrics } = this;
    const fan = fans.subarray(MAX_FAN * u, MAX_FAN * u + fanSizes[u]);
    for (const t of fan) {
      this.removedBy[t] = u;
      for (let step = 1; step <= 2; step++) {
        const neighbour = this.after(t, u, step);
        fans[fans.indexOf(t, MAX_FAN * neighbour)] =
          fans[MAX_FAN * neighbour + --fanSizes[neighbour]];
        this.touched[neighbour] = 1;
      }
    }
    this.coarse[2 * u] = this.triangles;
    for (const t of fan) {
      const b = this.after(t, u, 1);
      const c = this.after(t, u, 2);
      if (b !== v && c !== v) this.add(v, b, c, u);
    }
    this.coarse[2 * u + 1] = this.triangles;
    for (let k = 0; k < QUADRIC; k++) quadrics[QUADRIC * v + k] += quadrics[QUADRIC * u + k];
  }

  private add(a: number, b: number, c: number, madeBy: number): void {
    const t = this.triangles++;
    if (t === this.madeBy.length) {
      this.corners = doubled(this.corners);
      this.madeBy = doubled(this.madeBy);
      this.removedBy = doubled(this.removedBy);
    }
    this.madeBy[t] = madeBy;
    this.removedBy[t] = NONE;
    for (let k = 0; k < 3; k++) {
      const corner = (this.corners[3 * t + k] = k === 0 ? a : k === 1 ? b : c);
      this.fans[MAX_FAN * corner + this.fanSizes[corner]++] = t;
    }
  }

  /** Adds the plane of one half of a cell to the quadrics of its corners. */
  private addPlane(a: number, b: number, c: number): void {
    const { field, quadrics } = this;
    const { heights } = field;
    // In both halves a to c or b to c runs east, and a to b or a to c runs south.
    const first = b - a === field.size;
    const east = heights[c] - heights[first ? a : b];
    const south = heights[first ? b : c] - heights[a];
    const plane = [east, south, -1, heights[a] - east * field.column(a) - south * field.row(a)];
    for (let i = 0, k = 0; i < 4; i++) {
      for (let j = i; j < 4; j++, k++) {
        const term = plane[i] * plane[j] * (i === j ? 1 : 2);
        quadrics[QUADRIC * a + k] += term;
        quadrics[QUADRIC * b + k] += term;
        quadrics[QUADRIC * c + k] += term;
      }
    }
  }

  /** The mean square of v's height above the planes that u has gathered. */
  private cost(u: number, v: number): number {
    const { field, quadrics: q } = this;
    const at = QUADRIC * u;
    const x = field.column(v);
    const z = field.row(v);
    const y = field.heights[v];
    const sum =
      x * (q[at] * x + q[at + 1] * z + q[at + 2] * y + q[at + 3]) +
      z * (q[at + 4] * z + q[at + 5] * y + q[at + 6]) +
      y * (q[at + 7] * y + q[at + 8]) +
      q[at + 9];
    return sum / q[at + 7];
  }
}
