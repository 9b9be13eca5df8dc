/**
 * A grid whose columns are meridians and whose rows are parallels: longitude and latitude, or Web Mercator.
 *
 * One that goes all the way round is closed. Its last column stands on its first, and one that is a
 * cell short gets a column more for that. If it comes near a pole,
 * its outermost rows are a *cap* that is stretched to end there.
 */
import { TILE_CELLS, type Joins } from '../tile/pyramid.ts';
import { DEGREE, normalAt, type EarthFrame } from './earth-frame.ts';
import { WGS84 } from './ground.ts';
import { WEB_MERCATOR } from './parameters.ts';
import type { PlacedGrid, Placement } from './placement.ts';

/** In radians. `y` is the latitude, or Mercator's stretched one. */
export interface CylinderAxes {
  lon: number;
  lonStep: number;
  y: number;
  yStep: number;
  mercator: boolean;
}

const TURN = 2 * Math.PI;
const POLE = Math.PI / 2;
/** Web Mercator ends at 85.05°. This share of its rows, from 84.8° on, makes each cap. */
const MERCATOR_CAP = 1 / 128;
const NO_CAP = 1e9;

const SAME_ELLIPSOID = /(WGS84|GRS80|NAD83|\+a=6378137 \+(b=6356752|rf=298))/;
const SHIFTED = /\+pm=|\+towgs84=[-0,.]*[1-9]/;

/** The axes of a grid in one of the two systems that need no projection code. */
export function knownAxes({ georeference }: PlacedGrid): CylinderAxes | null {
  const { crs, transform } = georeference;
  const mercator = /^EPSG:3857$/i.test(crs) || crs === WEB_MERCATOR;
  const geographic =
    /^(EPSG:4326|WGS84)$/i.test(crs) ||
    (crs.includes('+proj=longlat') && SAME_ELLIPSOID.test(crs) && !SHIFTED.test(crs));
  const [lonStep, b, lon, d, yStep, y] = transform.map((value) =>
    mercator ? value / WGS84.a : value * DEGREE,
  );
  return (mercator || geographic) && !b && !d ? { lon, lonStep, y, yStep, mercator } : null;
}

export class Cylinder implements Placement {
  readonly order = 0;
  readonly period: number;
  readonly wraps: boolean;
  readonly addsColumn: boolean;
  readonly caps: Joins['caps'];

  private readonly last: number;
  /** The rows where the caps begin, and the latitude that a row adds in each. */
  private readonly top: number;
  private readonly bottom: number;
  private readonly northStep: number;
  private readonly southStep: number;

  constructor(
    private readonly axes: CylinderAxes,
    { width, height }: PlacedGrid,
  ) {
    // The last column repeats the first, or falls one short of it.
    const columns = TURN / axes.lonStep;
    this.period = [width - 1, width].find((period) => Math.abs(period - columns) < 0.01) ?? 0;
    this.wraps = this.period > 0;
    // Where the last tile has no room for another column, the last cell is stretched over the gap instead.
    this.addsColumn = this.period === width && (width - 1) % TILE_CELLS > 0;
    this.last = this.addsColumn ? width : width - 1;
    if (this.wraps) this.axes = { ...axes, lonStep: TURN / this.period };

    const cap = axes.mercator ? Math.ceil(height * MERCATOR_CAP) : 1;
    const reach = axes.mercator ? 85 * DEGREE : POLE - 1e-9;
    const closes = this.wraps && height > 2;
    const north = closes && this.uncapped(-1) >= reach ? cap : 0;
    const south = closes && this.uncapped(height) <= -reach ? cap : 0;
    this.caps = [north, south];
    this.top = north || -NO_CAP;
    this.bottom = south ? height - 1 - south : NO_CAP;
    this.northStep = (this.uncapped(north) - POLE) / cap;
    this.southStep = (-POLE - this.uncapped(height - 1 - south)) / cap;
  }

  normalAt(col: number, row: number, out: Float64Array): Float64Array {
    const { last, period, top, bottom } = this;
    const stretched = period > last ? Math.max(col - last + 1, 0) : 0;
    const lat =
      this.uncapped(clamp(row, top, bottom)) +
      this.northStep * Math.min(row - top, 0) +
      this.southStep * Math.max(row - bottom, 0);
    const lon = this.axes.lon + this.axes.lonStep * (col + stretched);
    return normalAt(lon, clamp(lat, -POLE, POLE), out);
  }

  sampleAt(lon: number, lat: number, out: Float64Array): Float64Array {
    const { axes, last, period, top, bottom } = this;
    const middle = (period || last) / 2;
    const turns = (lon - axes.lon - middle * axes.lonStep) / TURN;
    const col = middle + ((turns - Math.round(turns)) * TURN) / axes.lonStep;
    out[0] = period > last ? col - Math.max(col - last + 1, 0) / 2 : col;
    const row = ((axes.mercator ? Math.asinh(Math.tan(lat)) : lat) - axes.y) / axes.yStep;
    out[1] = row;
    if (row < top) out[1] = top + (lat - this.uncapped(top)) / this.northStep;
    if (row > bottom) out[1] = bottom + (lat - this.uncapped(bottom)) / this.southStep;
    return out;
  }

  expand(_col: number, row: number, _frame: EarthFrame, terms: Float32Array): void {
    const { lonStep, yStep, mercator } = this.axes;
    const lat = this.uncapped(clamp(row, this.top, this.bottom));
    terms[0] = this.northStep;
    terms[1] = mercator ? 0 : yStep;
    terms[2] = this.southStep;
    terms[3] = Math.sin(lat);
    terms[4] = Math.cos(lat);
    terms[5] = mercator ? yStep : 0;
    terms[6] = this.top - row;
    terms[7] = this.bottom - row;
    terms[8] = lonStep;
  }

  private uncapped(row: number): number {
    const y = this.axes.y + this.axes.yStep * row;
    return this.axes.mercator ? Math.atan(Math.sinh(y)) : y;
  }
}

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(value, most));
