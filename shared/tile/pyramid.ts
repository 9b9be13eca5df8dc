/**
 * The shape of a terrain's tile pyramid.
 *
 * Level 0 is one tile for the whole terrain, and the finest level holds every sample. Each coarser
 * level keeps every second sample of the one below, unfiltered, so a sample has one height at every
 * level and patches that draw from different levels can meet exactly.
 */

export const TILE_CELLS = 256;

/** Samples beyond each border of a tile, so that slopes agree across it. */
export const APRON = 2;

/** Samples along a decoded tile's side, aprons included. */
export const TILE_SIDE = TILE_CELLS + 1 + 2 * APRON;

/** Where a tile's sample (i, j) lies in its arrays. Both run from -APRON to TILE_CELLS + APRON. */
export function sampleIndex(i: number, j: number): number {
  return (j + APRON) * TILE_SIDE + i + APRON;
}

/** How many samples are left of a side if every `stride`th is kept, and the last. */
export function thinned(samples: number, stride: number): number {
  return Math.ceil((samples - 1) / stride) + 1;
}

/** Which of a terrain's samples are one, as on a globe. */
export interface Joins {
  /** Whether the last column is the first. */
  readonly wraps: boolean;
  /** Whether that column lies one past the terrain's own, which fall short of a full turn. */
  readonly addsColumn?: boolean;
  /** The rows that close in on the north and the south pole. Unless 0, the outermost row is one point. */
  readonly caps: readonly [north: number, south: number];
}

export class Pyramid implements Joins {
  readonly finestLevel: number;
  readonly wraps: boolean;
  readonly caps: Joins['caps'];

  /** Takes the terrain's size in samples. */
  constructor(
    readonly width: number,
    readonly height: number,
    joins?: Joins,
  ) {
    if (joins?.addsColumn) this.width++;
    this.wraps = joins?.wraps ?? false;
    this.caps = joins?.caps ?? [0, 0];
    let level = 0;
    while (TILE_CELLS << level < Math.max(width, height) - 1) level++;
    this.finestLevel = level;
  }

  /** How many of the terrain's cells lie between two samples of this level. */
  stride(level: number): number {
    return 1 << (this.finestLevel - level);
  }

  tilesAcross(level: number): number {
    return Math.ceil((this.width - 1) / (TILE_CELLS * this.stride(level)));
  }

  tilesDown(level: number): number {
    return Math.ceil((this.height - 1) / (TILE_CELLS * this.stride(level)));
  }

  has(level: number, x: number, y: number): boolean {
    if (level < 0 || level > this.finestLevel || x < 0 || y < 0) return false;
    return x < this.tilesAcross(level) && y < this.tilesDown(level);
  }

  /** The terrain's column for sample i of the tiles at x. Past the border, the border repeats. */
  column(level: number, x: number, i: number): number {
    return Math.max(0, Math.min((x * TILE_CELLS + i) * this.stride(level), this.width - 1));
  }

  /** The terrain's row for sample j of the tiles at y. */
  row(level: number, y: number, j: number): number {
    return Math.max(0, Math.min((y * TILE_CELLS + j) * this.stride(level), this.height - 1));
  }
}
