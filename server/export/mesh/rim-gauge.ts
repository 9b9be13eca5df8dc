import { firstFrom } from '../../../shared/arrays.ts';
import { rankOf, type Gauge } from '../../simplify/gauge.ts';
import { PlanView, type Sample } from '../../simplify/plan-view.ts';
import type { WindowHoles } from './holes.ts';

/**
 * Makes a mesh follow the outline of holes, by calling it infinitely wrong to miss a sample of their rim.
 *
 * Refinement then adds those samples first, and no collapse removes one. The circle on a cell's side
 * holds no other sample, so each side on the outline is an edge of the Delaunay triangulation. Every
 * triangle thus lies wholly in a hole, where it has no error, or wholly on the ground.
 */
export class RimGauge implements Gauge {
  readonly width: number;
  readonly height: number;
  readonly maxTriangles: number;
  worst: Sample = 0;
  private readonly view: PlanView;

  constructor(
    private readonly ground: Gauge,
    private readonly holes: WindowHoles,
  ) {
    ({ width: this.width, height: this.height, maxTriangles: this.maxTriangles } = ground);
    this.view = new PlanView(ground.width);
  }

  errorOf(a: Sample, b: Sample, c: Sample, limit?: number): number {
    if (this.missesRim(a, b, c)) return Infinity;
    if (this.holes.hold(a, b, c)) return 0;
    const error = this.ground.errorOf(a, b, c, limit);
    this.worst = this.ground.worst;
    return error;
  }

  /** Sets `worst` to one of the samples that are missed. */
  private missesRim(a: Sample, b: Sample, c: Sample): boolean {
    const { view, width } = this;
    const { rim } = this.holes;
    const west = Math.min(view.col(a), view.col(b), view.col(c));
    const east = Math.max(view.col(a), view.col(b), view.col(c));
    const last = Math.max(a, b, c);
    let best = -Infinity;
    for (let n = firstFrom(rim, Math.min(a, b, c)); rim[n] < last;) {
      const sample = rim[n];
      const [col, row] = [view.col(sample), view.row(sample)];
      if (col < west || col > east) {
        n = firstFrom(rim, (col < west ? row : row + 1) * width + west);
        continue;
      }
      n++;
      if (sample === a || sample === b || sample === c || rankOf(col, row) < best) continue;
      if (view.area(a, b, sample) < 0 || view.area(b, c, sample) < 0) continue;
      if (view.area(c, a, sample) < 0) continue;
      best = rankOf(col, row);
      this.worst = sample;
    }
    return best > -Infinity;
  }
}
