import type { Overlay } from 'scarp';
import { lonStep, stepMetres, WGS84 } from '../../shared/geo/ground.ts';
import { lonLatToSample, sampleToLonLat } from '../../shared/geo/lon-lat.ts';
import type { Bounds } from '../../shared/geo/mercator.ts';
import { wrapBounds } from '../tile-service/options.ts';
import { boxOf, clip, type Box } from './clip.ts';
import { closedGrid } from './closed-grid.ts';

export type OverlayContext = Parameters<Overlay['open']>[0];
export type Painter = Awaited<ReturnType<Overlay['open']>>;
export type OverlayTile = Parameters<Painter>[0];
export type Painting = Awaited<ReturnType<Painter>>;

/** The window is found from this many points along each side, and reaches this share further. */
const PROBES = 17;
const MARGIN = 0.1;

/** A segment is straight in degrees (RFC 7946). On the grid it keeps within the larger of these of that curve. */
const BEND_METRES = 0.05;
const BEND_SHARE = 1e-6;
/** A shorter one never bends that much. The middle of a longer one says too little about it. */
const STRAIGHT_DEGREES = 0.005;
const CROOKED_DEGREES = 5;

/** Points between pauses. */
const RUN = 1024;

/** Between a terrain's grid and degrees, for shapes as well as points. */
export class GridMap {
  readonly toLonLat: ReturnType<typeof sampleToLonLat>;
  /** All its cells. */
  readonly box: Box;
  readonly bounds: Bounds;
  /** The columns in a turn of the Earth where they follow longitude alone, and otherwise 0. */
  readonly columnsRound: number;
  /** Within the window it has no jump, though the grid may go right round the Earth. */
  readonly toSample: ReturnType<typeof lonLatToSample>;

  /** In degrees, around the terrain. A projection need not make sense beyond it. */
  private readonly window: Box;

  constructor(private readonly terrain: Pick<OverlayContext, 'info' | 'shape'>) {
    const { georeference, name, width, height } = terrain.info;
    if (!georeference) {
      throw new TypeError(
        `"${name}" has no place on the Earth, so nothing can be draped on it by longitude and latitude. Use a heightmap that has a georeference, such as a GeoTIFF.`,
      );
    }
    const closed = terrain.shape === 'globe' ? closedGrid({ ...terrain.info, georeference }) : null;
    const [lastCol, lastRow] = [closed?.lastCol ?? width - 1, height - 1];
    const toSample = closed?.toSample ?? lonLatToSample(georeference);
    this.toLonLat = closed?.toLonLat ?? sampleToLonLat(georeference);
    this.box = [0, 0, lastCol, lastRow];

    const at = (u: number, v: number): [number, number] => this.toLonLat(u * lastCol, v * lastRow);
    const [middle] = at(0.5, 0.5);
    const eastOf = (u: number, v: number): number => lonStep(middle, at(u, v)[0]);
    const across = 8 * eastOf(0.625, 0.5);
    const isCylinder = Math.abs(4 * eastOf(0.75, 0.25) - across) < 1e-9 * Math.abs(across);
    this.toSample =
      isCylinder && !closed
        ? (lon, lat) => [(0.5 + (lon - middle) / across) * lastCol, toSample(middle, lat)[1]]
        : toSample;

    const probes = Array.from({ length: PROBES ** 2 }, (_, n) => {
      const [u, v] = [n % PROBES, Math.floor(n / PROBES)].map((step) => step / (PROBES - 1));
      return [isCylinder ? (u - 0.5) * across : eastOf(u, v), at(u, v)[1]];
    }).flat();
    for (const lat of isCylinder ? [] : [-90, 90]) {
      const [col, row] = toSample(middle, lat);
      if (col >= 0 && col <= lastCol && row >= 0 && row <= lastRow)
        probes.push(-180, lat, 180, lat);
    }
    const [west, south, east, north] = boxOf(probes);
    this.bounds = wrapBounds([middle + west, south, middle + east, north]);
    this.columnsRound = isCylinder ? (360 * lastCol) / across : 0;
    const [wider, taller] = [MARGIN * (east - west), MARGIN * (north - south)];
    const reach = isCylinder ? Infinity : 180 - 1e-9;
    // Mercator has no poles.
    const pole = (lat: number): number =>
      Number.isFinite(toSample(middle, lat)[1]) ? lat : 0.999 * lat;
    this.window = [
      middle + Math.max(west - wider, -reach),
      Math.max(south - taller, pole(-90)),
      middle + Math.min(east + wider, reach),
      Math.min(north + taller, pole(90)),
    ];
  }

  /**
   * Gives the pieces on the grid of a point, line or ring in degrees, whose longitudes have no jump.
   * It yields now and then, so that a long one can be done between frames.
   */
  *project(degrees: number[], isRing: boolean): Generator<void, number[][]> {
    const { window } = this;
    const [west, , east] = boxOf(degrees);
    const pieces: number[][] = [];
    for (
      let turn = 360 * Math.ceil((window[0] - east) / 360);
      west + turn <= window[2];
      turn += 360
    ) {
      const turned = turn ? degrees.map((value, n) => (n & 1 ? value : value + turn)) : degrees;
      for (const part of clip(turned, window, isRing)) {
        const piece: number[] = [];
        for (let n = 0; n < part.length; n += 2) {
          this.extend(piece, part[n - 2] ?? part[0], part[n - 1] ?? part[1], part[n], part[n + 1]);
          if (n % RUN === RUN - 2) yield;
        }
        if (piece.length > 0) pieces.push(piece);
      }
    }
    return pieces;
  }

  /** Boxes of the grid that hold all of some bounds. */
  boxesOf([west, south, east, north]: Bounds): Box[] {
    if (east < west) east += 360;
    const steps = this.project(
      [west, south, east, south, east, north, west, north, west, south],
      true,
    );
    for (;;) {
      const { done, value } = steps.next();
      if (done) return value.map((piece) => boxOf(piece));
    }
  }

  /** A cell's width over its height, as it is drawn. */
  aspectAt(col: number, row: number): number {
    const { cellSize } = this.terrain.info;
    if (this.terrain.shape === 'flat') return cellSize[0] / cellSize[1];
    const STEP = 0.25;
    col = Math.max(STEP, Math.min(col, this.box[2] - 2 * STEP));
    row = Math.max(STEP, Math.min(row, this.box[3] - 2 * STEP));
    const [lon, lat] = this.toLonLat(col, row);
    const [width, height] = [this.toLonLat(col + STEP, row), this.toLonLat(col, row + STEP)].map(
      ([toLon, toLat]) => stepMetres(WGS84, lat, [lonStep(lon, toLon), toLat - lat]),
    );
    return width / height || 1;
  }

  /** Adds a segment's end to a piece, after as many points as its bend needs. */
  private extend(
    piece: number[],
    lon0: number,
    lat0: number,
    lon1: number,
    lat1: number,
    tolerance = 0,
  ): void {
    const [col, row] = this.toSample(lon1, lat1);
    if (!Number.isFinite(col + row)) return;
    const degrees = Math.max(Math.abs(lon1 - lon0), Math.abs(lat1 - lat0));
    if (degrees > STRAIGHT_DEGREES && piece.length > 0) {
      const [fromCol, fromRow] = piece.slice(-2);
      const [lon, lat] = [(lon0 + lon1) / 2, (lat0 + lat1) / 2];
      const [midCol, midRow] = this.toSample(lon, lat);
      const length = Math.hypot(col - fromCol, row - fromRow);
      tolerance ||= Math.max(
        BEND_METRES / Math.max(...this.terrain.info.cellSize),
        BEND_SHARE * length,
      );
      const aside = (midCol - fromCol) * (row - fromRow) - (midRow - fromRow) * (col - fromCol);
      if (degrees > CROOKED_DEGREES || Math.abs(aside) > tolerance * length) {
        this.extend(piece, lon0, lat0, lon, lat, tolerance);
        this.extend(piece, lon, lat, lon1, lat1, tolerance);
        return;
      }
    }
    piece.push(col, row);
  }
}

/** A tile's place on the grid. */
export const boxOfTile = ({ col, row, cellsPerPixel, size }: OverlayTile): Box => [
  col,
  row,
  col + size * cellsPerPixel,
  row + size * cellsPerPixel,
];

/** The north-west, north-east, south-west and south-east ones. */
export function quartersOf([minX, minY, maxX, maxY]: Box): Box[] {
  const [xs, ys] = [
    [minX, (minX + maxX) / 2, maxX],
    [minY, (minY + maxY) / 2, maxY],
  ];
  return [0, 1, 2, 3].map((q) => [xs[q & 1], ys[q >> 1], xs[1 + (q & 1)], ys[1 + (q >> 1)]]);
}
