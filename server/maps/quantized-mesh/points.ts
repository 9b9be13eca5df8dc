/**
 * The points that a tile is cut from. The terrain's own samples are projected into it, and no height
 * is resampled, so peaks and ridges keep their places and heights in any coordinate system.
 */
import { firstFrom } from '../../../shared/arrays.ts';
import { sampleToLonLat } from '../../../shared/geo/lon-lat.ts';
import { clampTo, type TileAddress } from '../../../shared/geo/mercator.ts';
import type { Sample } from '../../simplify/plan-view.ts';
import { traceRow } from '../trace.ts';
import type { Surface } from './surface.ts';
import { colOf, LAST, latticeAt, lonLatAt, rowOf, toSample } from './tiling.ts';

export interface Points {
  samples: Sample[];
  /** Above the ellipsoid. */
  metres: number[];
}

/** Evenly along a tile's side. Where there is no terrain, they let the mesh follow the globe. */
const INTERVALS = 32;
const EVEN_STOPS = Array.from({ length: INTERVALS + 1 }, (_, n) =>
  Math.round((n * LAST) / INTERVALS),
);

/** Samples are gathered in squares of this side, twice the most that lie between two even stops. */
const BLOCK = 32;

/** In lattice units: the steps along a border, and how far a projected row may stray. */
const BORDER_STEP = 64;
const TRACE_TOLERANCE = 0.05;

/** How far past its outer samples the terrain holds its height, in cells. Its pixels reach 0.5. */
const RIM = 0.4;

export function gatherPoints(surface: Surface, tile: TileAddress): Points {
  const points: Points = { samples: [], metres: [] };
  const lines = [
    linesAlong(surface.width, surface.stride),
    linesAlong(surface.height, surface.stride),
  ];
  addSamples(points, surface, tile, lines);

  const others = new Set<Sample>();
  for (const side of [0, LAST]) {
    for (const border of [(n: number) => toSample(n, side), (n: number) => toSample(side, n)]) {
      const positionAt = (n: number): number[] =>
        surface.positionAt(...lonLatAt(tile, colOf(border(n)), rowOf(border(n))));
      for (const n of [...EVEN_STOPS, ...crossings(positionAt, lines)]) others.add(border(n));
    }
  }
  // Among the terrain's samples a stop would be idle, or cut a notch into the cliff.
  const taken = new Set(points.samples.map(nearestStop));
  for (const row of EVEN_STOPS) {
    for (const col of EVEN_STOPS)
      if (!taken.has(toSample(col, row))) others.add(toSample(col, row));
  }
  for (const sample of others) {
    points.samples.push(sample);
    points.metres.push(surface.heightAt(...lonLatAt(tile, colOf(sample), rowOf(sample))));
  }
  return points;
}

function nearestStop(sample: Sample): Sample {
  const nearest = (n: number): number => EVEN_STOPS[Math.round((n * INTERVALS) / LAST)];
  return toSample(nearest(colOf(sample)), nearest(rowOf(sample)));
}

/** The columns or rows that count. Two more at each end make the cliff down to sea level. */
function linesAlong(side: number, stride: number): number[] {
  const last = side - 1;
  const within = Array.from({ length: Math.ceil(last / stride) }, (_, n) => n * stride);
  return [-RIM - stride, -RIM, ...within, last, last + RIM, last + RIM + stride];
}

/**
 * Where a border crosses the terrain's columns and rows, which is where the ground along it bends.
 * Both of its tiles find the same, and take no other point on it.
 */
function* crossings(positionAt: (n: number) => number[], lines: number[][]): Generator<number> {
  for (let start = 0, from = positionAt(0); start < LAST; start += BORDER_STEP) {
    const length = Math.min(BORDER_STEP, LAST - start);
    const to = positionAt(start + length);
    for (const [axis, along] of lines.entries()) {
      const [low, high] = [Math.min(from[axis], to[axis]), Math.max(from[axis], to[axis])];
      for (let n = firstFrom(along, low); low < high && along[n] <= high; n++) {
        yield start + Math.round((length * (along[n] - from[axis])) / (to[axis] - from[axis]));
      }
    }
    from = to;
  }
}

function addSamples(points: Points, surface: Surface, tile: TileAddress, lines: number[][]): void {
  const [cols, rows] = lines;
  const lonLatOf = sampleToLonLat(surface.layer.georeference);
  for (const [left, top] of blocksNear(surface, tile, lines)) {
    const colAt = (i: number): number => cols[Math.min(left + i, cols.length - 1)];
    for (const row of rows.slice(top, top + BLOCK)) {
      const project = (i: number): [number, number] => latticeAt(tile, ...lonLatOf(colAt(i), row));
      traceRow(BLOCK, TRACE_TOLERANCE, project, (i, x, y) => {
        const [across, down] = [Math.round(x), Math.round(y)];
        if (!(across > 0 && across < LAST && down > 0 && down < LAST) || left + i >= cols.length)
          return;
        const [lon, lat] = lonLatAt(tile, across, down);
        points.samples.push(toSample(across, down));
        points.metres.push(
          // At the foot of the cliff, a terrain that goes round the Earth meets its other end.
          surface.covers([colAt(i), row])
            ? surface.groundAt(colAt(i), row) + surface.seaLevel(lon, lat)
            : surface.heightAt(lon, lat),
        );
      });
    }
  }
}

/** The first line of each block, both ways. One box around them could span all of a world map. */
function blocksNear(surface: Surface, tile: TileAddress, lines: number[][]): Iterable<number[]> {
  const blocks = new Map<string, number[]>();
  for (const row of EVEN_STOPS) {
    for (const col of EVEN_STOPS) {
      const nearest = clampTo(surface.layer.bounds, ...lonLatAt(tile, col, row));
      const [lefts, tops] = surface.positionAt(...nearest).map((position, axis) => {
        const line = firstFrom(lines[axis], position);
        const ends = [
          Math.max(line - BLOCK / 2, 0),
          Math.min(line + BLOCK / 2, lines[axis].length - 1),
        ];
        return ends.map((end) => end - (end % BLOCK));
      });
      for (const top of tops) for (const left of lefts) blocks.set(`${left},${top}`, [left, top]);
    }
  }
  return blocks.values();
}
