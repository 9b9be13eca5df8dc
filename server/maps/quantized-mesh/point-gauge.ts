import { WGS84 } from '../../../shared/geo/ground.ts';
import { rankOf, type Gauge } from '../../simplify/gauge.ts';
import type { Sample } from '../../simplify/plan-view.ts';
import type { Points } from './points.ts';
import { colOf, LAST, rowOf } from './tiling.ts';

/**
 * Measures triangles against a tile's scattered points, which it sorts into square buckets.
 *
 * Readers take a triangle in two ways. They look heights up as if it followed the Earth's curve, but
 * draw it flat, where it sags below that curve. So each point has a second height, lowered by the
 * curve, and the larger gap counts. Heights are whole steps, which makes gaps times the doubled area
 * whole numbers: two tiles agree on their border to the last bit.
 */
export class PointGauge implements Gauge {
  readonly width = LAST + 1;
  readonly height = LAST + 1;
  readonly maxTriangles: number;
  worst: Sample = 0;

  /** A bucket's side is 2 to this power. */
  private readonly shift: number;
  /** Where each bucket's points start, row after row, and where the last one's end. */
  private readonly starts: Int32Array;
  private readonly samples: Int32Array;
  private readonly codes: Float64Array;
  private readonly curvedCodes: Float64Array;

  constructor(
    { samples, metres }: Points,
    private readonly stepMetres: number,
    tileMetres: number,
  ) {
    const count = samples.length;
    this.maxTriangles = 2 * count;
    this.shift = 15 - Math.floor(Math.log2(count) / 2);
    this.starts = new Int32Array(4 ** (15 - this.shift) + 1);
    this.samples = new Int32Array(count);
    this.codes = new Float64Array(count);
    this.curvedCodes = new Float64Array(count);

    for (const sample of samples) this.starts[this.bucketOf(sample)]++;
    for (let n = 1; n < this.starts.length; n++) this.starts[n] += this.starts[n - 1];
    const curvature = (tileMetres / LAST) ** 2 / (2 * WGS84.a);
    samples.forEach((sample, from) => {
      const n = --this.starts[this.bucketOf(sample)];
      const drop = curvature * ((colOf(sample) - LAST / 2) ** 2 + (rowOf(sample) - LAST / 2) ** 2);
      this.samples[n] = sample;
      this.codes[n] = Math.round(metres[from] / stepMetres);
      this.curvedCodes[n] = this.codes[n] - Math.round(drop / stepMetres);
    });
  }

  /** A point's height, in steps. */
  codeAt(sample: Sample): number {
    return this.codes[this.find(sample)];
  }

  errorOf(a: Sample, b: Sample, c: Sample, limit = Infinity): number {
    const { shift, starts, samples, codes, curvedCodes, stepMetres } = this;
    // All else is relative to a.
    const ax = colOf(a);
    const ay = rowOf(a);
    const bx = colOf(b) - ax;
    const by = rowOf(b) - ay;
    const cx = colOf(c) - ax;
    const cy = rowOf(c) - ay;
    const area = by * cx - bx * cy;
    const na = this.find(a);
    const nb = this.find(b);
    const nc = this.find(c);
    const top = Math.min(0, by, cy);
    const bottom = Math.max(0, by, cy);

    let largest = 0;
    for (let band = (ay + top) >> shift; band <= (ay + bottom) >> shift; band++) {
      const north = Math.max(top, (band << shift) - ay);
      const south = Math.min(bottom, ((band + 1) << shift) - 1 - ay);
      // Edges that run south bound the band on the west, and those that run north on the east.
      let west = Math.min(0, bx, cx);
      let east = Math.max(0, bx, cx);
      const ab = outermost(bx, by, north, south);
      const bc = bx + outermost(cx - bx, cy - by, north - by, south - by);
      const ca = outermost(-cx, -cy, north, south);
      if (by > 0) west = Math.max(west, ab);
      else if (by < 0) east = Math.min(east, ab);
      if (cy > by) west = Math.max(west, bc);
      else if (cy < by) east = Math.min(east, bc);
      if (cy < 0) west = Math.max(west, ca);
      else if (cy > 0) east = Math.min(east, ca);

      const first = band << (15 - shift);
      const end = starts[first + ((ax + east) >> shift) + 1];
      for (let n = starts[first + ((ax + west) >> shift)]; n < end; n++) {
        const sample = samples[n];
        const x = colOf(sample) - ax;
        const y = rowOf(sample) - ay;
        const wb = y * cx - x * cy;
        const wc = x * by - y * bx;
        const wa = area - wb - wc;
        if (wa < 0 || wb < 0 || wc < 0 || sample === a || sample === b || sample === c) continue;
        const code = codes[n];
        const curved = curvedCodes[n];
        const gap = Math.max(
          Math.abs(wa * (codes[na] - code) + wb * (codes[nb] - code) + wc * (codes[nc] - code)),
          Math.abs(
            wa * (curvedCodes[na] - curved) +
              wb * (curvedCodes[nb] - curved) +
              wc * (curvedCodes[nc] - curved),
          ),
        );
        if (gap < largest || gap === 0) continue;
        if (gap === largest && rank(sample) < rank(this.worst)) continue;
        largest = gap;
        this.worst = sample;
      }
      if ((largest / area) * stepMetres > limit) break;
    }
    return (largest / area) * stepMetres;
  }

  private bucketOf(sample: Sample): number {
    return ((rowOf(sample) >> this.shift) << (15 - this.shift)) + (colOf(sample) >> this.shift);
  }

  private find(sample: Sample): number {
    let n = this.starts[this.bucketOf(sample)];
    while (this.samples[n] !== sample) n++;
    return n;
  }
}

/** How far out of its triangle an edge from the origin to (dx, dy) reaches, between two rows. */
const outermost = (dx: number, dy: number, north: number, south: number): number =>
  Math.min(dx * north, dx * south) / dy;

/** A tile's last column or row is the first of the next. */
const rank = (sample: Sample): number => rankOf(colOf(sample) % LAST, rowOf(sample) % LAST);
