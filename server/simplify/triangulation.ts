/**
 * Triangles that tile a window, as half-edges. Triangle t owns the edges 3t, 3t + 1 and 3t + 2.
 * Edge e runs from vertex `corners[e]` to the triangle's next corner, and `twins[e]` is the same
 * edge in the triangle beyond.
 */
import { PlanView, type Sample } from './plan-view.ts';

/** The twin of an edge on the border, and the first corner of a triangle that is gone. */
export const NONE = -1;

const triangleOf = (edge: number): number => (edge / 3) | 0;
export const next = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
const previous = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

export class Triangulation {
  triangleCount = 2;
  vertexCount = 4;
  readonly view: PlanView;
  /** By vertex. */
  readonly samples: Int32Array;
  readonly corners: Int32Array;
  readonly twins: Int32Array;
  /** Triangles that have been made, with those that are gone. */
  private made = 2;

  /** Starts as the two triangles between the corner samples, and has room for `capacity`. */
  constructor(width: number, height: number, capacity: number) {
    this.view = new PlanView(width);
    this.samples = new Int32Array(capacity + 2);
    this.corners = new Int32Array(3 * capacity);
    this.twins = new Int32Array(3 * capacity);
    this.samples.set([0, width * (height - 1), width * height - 1, width - 1]);
    this.corners.set([0, 1, 2, 2, 3, 0]);
    this.twins.set([NONE, NONE, 5, NONE, NONE, 2]);
  }

  /** Where an edge starts. */
  sampleAt(edge: number): Sample {
    return this.samples[this.corners[edge]];
  }

  /** The next edge out of the same vertex, counter-clockwise. */
  turn(edge: number): number {
    return this.twins[previous(edge)];
  }

  /**
   * Adds a sample that lies in or on a triangle, and keeps a Delaunay triangulation so: the triangles
   * whose circles hold it make way for a fan around it (Bowyer and Watson, both 1981).
   * Returns the fan, which is at most two triangles larger.
   */
  insert(sample: Sample, triangle: number): number[] {
    const { corners, twins, view } = this;
    const fan = [triangle];
    // Three numbers for each edge around the hole, in order: its start, its end and its twin.
    const rim: number[] = [];
    const pending = [3 * triangle + 2, 3 * triangle + 1, 3 * triangle];
    for (let edge; (edge = pending.pop()) !== undefined;) {
      const from = this.sampleAt(edge);
      const to = this.sampleAt(next(edge));
      const twin = twins[edge];
      if (twin !== NONE && view.inCircle(to, from, this.sampleAt(previous(twin)), sample)) {
        fan.push(triangleOf(twin));
        pending.push(previous(twin), next(twin));
      } else if (view.area(from, to, sample) > 0) {
        // Only a border edge that the sample splits has no area.
        rim.push(corners[edge], corners[next(edge)], twin);
      }
    }

    const vertex = this.vertexCount++;
    this.samples[vertex] = sample;
    for (; 3 * fan.length < rim.length; this.triangleCount++) fan.push(this.made++);
    for (let n = 0; n < fan.length; n++) {
      const edge = 3 * fan[n];
      const after = (n + 1) % fan.length;
      corners[edge] = rim[3 * n];
      corners[edge + 1] = rim[3 * n + 1];
      corners[edge + 2] = vertex;
      this.join(edge, rim[3 * n + 2]);
      if (rim[3 * n + 1] === rim[3 * after]) this.join(edge + 1, 3 * fan[after] + 2);
      else twins[edge + 1] = twins[3 * fan[after] + 2] = NONE;
    }
    return fan;
  }

  /** Moves an edge's start, which is not on the border, onto its end. Its two triangles go. */
  collapse(edge: number): void {
    const { corners, twins } = this;
    const kept = corners[next(edge)];
    for (let out = this.turn(edge); out !== edge; out = this.turn(out)) corners[out] = kept;
    const twin = twins[edge];
    this.join(twins[previous(edge)], twins[next(edge)]);
    this.join(twins[next(twin)], twins[previous(twin)]);
    corners[3 * triangleOf(edge)] = corners[3 * triangleOf(twin)] = NONE;
    this.triangleCount -= 2;
  }

  /** Three vertices to a triangle. */
  toIndices(): Uint32Array<ArrayBuffer> {
    const indices = new Uint32Array(3 * this.triangleCount);
    for (let edge = 0, n = 0; edge < 3 * this.made; edge++) {
      if (this.corners[edge - (edge % 3)] !== NONE) indices[n++] = this.corners[edge];
    }
    return indices;
  }

  private join(edge: number, twin: number): void {
    this.twins[edge] = twin;
    if (twin !== NONE) this.twins[twin] = edge;
  }
}
