/**
 * Puts a mosaic together from north to south, one band of rows at a time. A tile is spooled when the
 * sweep reaches it and dropped once it has passed, so memory holds a band however many tiles there are.
 */
import { count } from '../../format.ts';
import { Problem } from '../../problem.ts';
import type { GridFile } from '../files/grid-file.ts';
import type { HeightRaster } from '../open.ts';
import type { Raster, ReadContext } from '../raster.ts';
import { listNames } from '../refusals.ts';
import { readWindow, type Window } from '../rows.ts';
import { allocate, bands, withNaN, type Samples, type SampleType } from '../samples.ts';
import { spool, type Spooled } from '../spool.ts';
import { intersect, type Arrangement, type Piece } from './piece.ts';
import { Resampler } from './resample.ts';

const BAND_SAMPLES = 1 << 19;
/** Overlapping tiles disagree if they differ on average by this share of their range of heights. */
const DISAGREEMENT = 0.1;
/** A VRT may lay any number of sources over each other, and each costs time. */
const MAX_OVERDRAW = 4;

interface Overlap {
  samples: number;
  /** The differences summed, each as a share of the tile's range. */
  differences: number;
}

export function paintedRaster(arrangement: Arrangement, context: ReadContext): Raster {
  const { width, height, pieces } = arrangement;
  checkWork(arrangement, context);
  const { sampleType, nodata } = storageFor(pieces, context);
  return {
    width,
    height,
    sampleType,
    nodata,
    async read(emit) {
      const sweep = new Sweep(arrangement, context);
      let samples: Samples | undefined;
      for (const [row, rows] of bands(height, width, BAND_SAMPLES)) {
        const values = await sweep.paint({ col: 0, row, width, height: rows });
        samples = (samples ?? allocate(sampleType, values.length)).subarray(0, values.length);
        if (nodata !== undefined) replaceNaN(values, nodata);
        samples.set(values);
        emit({ col: 0, row, width, samples });
      }
      sweep.warnOfDisagreement();
    },
  };
}

function replaceNaN(values: Float64Array, nodata: number): void {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = nodata;
}

function checkWork({ pieces }: Arrangement, { limits }: ReadContext): void {
  const area = ({ width, height }: Window | Raster): number => width * height;
  const samples = pieces.reduce(
    (sum, { window, tile }) => sum + Math.max(area(window), area(tile.raster)),
    0,
  );
  if (samples <= MAX_OVERDRAW * limits.maxSamples) return;
  throw new Problem(
    413,
    `The tiles have ${count(samples)} samples in all, past ${MAX_OVERDRAW} times the limit of ` +
      `${count(limits.maxSamples)}. Send fewer, or raise the limit.`,
  );
}

/** The tiles' own type if they share it and a nodata value, and otherwise floats that hold them all. */
function storageFor(
  pieces: Piece[],
  { options }: ReadContext,
): { sampleType: SampleType; nodata?: number } {
  const rasters = pieces.map(({ tile }) => tile.raster);
  const [{ sampleType, nodata: declared = NaN }] = rasters;
  const nodata = options.nodata ?? declared;
  if (pieces.some(({ scale = 1, offset = 0 }) => scale !== 1 || offset !== 0))
    return { sampleType: 'float64' };
  const isUniform =
    pieces.every(({ isExact }) => isExact) &&
    rasters.every(
      (raster) => raster.sampleType === sampleType && (options.nodata ?? raster.nodata) === nodata,
    );
  if (isUniform && allocate(sampleType, 1).fill(nodata)[0] === nodata)
    return { sampleType, nodata };
  return {
    sampleType: rasters.some((raster) => withNaN(raster.sampleType) === 'float64')
      ? 'float64'
      : 'float32',
  };
}

class Sweep {
  private readonly pieces: Piece[];
  private readonly spools = new Map<HeightRaster, { spooled: Spooled; file: GridFile }>();
  /** The row of the mosaic from which on a tile is needed no more. */
  private readonly endRows = new Map<HeightRaster, number>();
  private readonly overlaps = new Map<HeightRaster, Overlap>();
  private readonly values: Float64Array;
  private readonly part: Float64Array;
  private resampler?: Resampler;

  constructor(
    { width, height, pieces }: Arrangement,
    private readonly context: ReadContext,
  ) {
    this.pieces = pieces.toSorted((a, b) => a.rank - b.rank);
    for (const { tile, window } of pieces) {
      const end = Math.min(height, window.row + window.height);
      this.overlaps.set(tile, { samples: 0, differences: 0 });
      this.endRows.set(tile, Math.max(this.endRows.get(tile) ?? 0, end));
    }
    this.values = new Float64Array(Math.min(width * height, Math.max(width, BAND_SAMPLES)));
    this.part = new Float64Array(this.values.length);
  }

  /** The band's values, with NaN where no tile has one. They last until the next call. */
  async paint(band: Window): Promise<Float64Array> {
    const values = this.values.subarray(0, band.width * band.height).fill(NaN);
    let rank: number | undefined;
    for (const piece of this.pieces) {
      const window = intersect(piece.window, band);
      if (!window) continue;
      if (piece.rank !== rank) this.resampler?.fillVoids(values);
      rank = piece.rank;
      if (!this.spools.has(piece.tile))
        this.spools.set(piece.tile, await spool(piece.tile, this.context));
      const { spooled } = this.spools.get(piece.tile)!;
      const read = (from: Window, into: Float64Array): Float64Array =>
        convert(readWindow(spooled, from, into), piece);
      if (piece.isExact) {
        const [col, row] = piece.toTile(window.col, window.row);
        const overlap = fillVoids(values, band, read({ ...window, col, row }, this.part), window);
        const total = this.overlaps.get(piece.tile)!;
        const range = (spooled.maxValue - spooled.minValue) * Math.abs(piece.scale ?? 1);
        total.samples += overlap.samples;
        total.differences += overlap.differences / Math.max(range, 1);
      } else {
        (this.resampler ??= new Resampler(this.values.length)).add({ piece, read, band }, window);
      }
    }
    this.resampler?.fillVoids(values);
    for (const [tile, { file }] of this.spools) {
      if (this.endRows.get(tile)! > band.row + band.height) continue;
      file.remove();
      this.spools.delete(tile);
    }
    return values;
  }

  warnOfDisagreement(): void {
    const odd = [...this.overlaps].filter(
      ([, { samples, differences }]) => differences > DISAGREEMENT * samples,
    );
    if (odd.length === 0) return;
    this.context.warn(
      `The heights of ${listNames(odd.map(([tile]) => tile))} differ much from those of the tiles ` +
        'that overlap there, so expect cliffs. They may be in another unit, or of another survey.',
    );
  }
}

function convert(values: Float64Array, { scale = 1, offset = 0 }: Piece): Float64Array {
  if (scale === 1 && offset === 0) return values;
  for (let i = 0; i < values.length; i++) values[i] = values[i] * scale + offset;
  return values;
}

/** Copies a window of a band where the band has no value yet, and compares the two elsewhere. */
function fillVoids(
  values: Float64Array,
  band: Window,
  part: Float64Array,
  window: Window,
): Overlap {
  let [samples, differences] = [0, 0];
  for (let y = 0, from = 0; y < window.height; y++) {
    const first = (window.row + y - band.row) * band.width + window.col;
    for (let to = first; to < first + window.width; to++, from++) {
      if (Number.isNaN(values[to])) {
        values[to] = part[from];
      } else if (!Number.isNaN(part[from])) {
        samples++;
        differences += Math.abs(values[to] - part[from]);
      }
    }
  }
  return { samples, differences };
}
