/**
 * Gives every sample one height in all the tiles that hold it, though a source's levels disagree, as
 * the averaged overviews of a GeoTIFF do. Edges meet only while that is so.
 *
 * A tile that arrives first takes, from the tiles in memory, the heights of all samples that it shares
 * with them. Then those that only coarser tiles knew move to its own values, in every holder at once,
 * and have arrived before the quadtree splits into it.
 *
 *     parent   o-------o-------o      o  shared: starts at the parent's height, ends at the child's
 *     child    o---x---o---x---o      x  the child's alone
 *
 * Where a grid wraps, its first and last columns are the same samples.
 * Aprons are left as they came. They serve only the slopes, which are made before any of this.
 */
import { NODE_CELLS, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import type { Pyramid } from '../../../shared/tile/pyramid.ts';
import { coverSamples, mergeRanges, type HeightTile } from './height-tile.ts';
import { copySheet, sheetOf, type Sheet } from './sheet.ts';
import {
  STREAMED_BLEND_MS,
  unite,
  type CachedTile,
  type Rect,
  type TileAddress,
  type TileCache,
} from './tile-cache.ts';
import { learnFrom } from './unseen.ts';

type Tile = CachedTile<HeightTile>;

/** Numbers on their way to others, at the places where the two differ. */
class Glide {
  readonly places: number[] = [];

  constructor(
    private readonly values: Float32Array,
    readonly targets: Float32Array,
  ) {
    for (let n = 0; n < values.length; n++) if (values[n] !== targets[n]) this.places.push(n);
  }

  /** Leaves a share of the way still to go. Returns whether there is anything to move. */
  step(left: number): boolean {
    const { values, targets, places } = this;
    for (const n of places) values[n] = targets[n] + (values[n] - targets[n]) * left;
    return places.length > 0;
  }
}

/** A tile's heights on their way to its own, and its ancestors' errors to match. It ends even if the tile is evicted. */
interface Ramp extends TileAddress {
  data: HeightTile;
  heights: Glide;
  errors: Glide[];
  /** The cells whose nodes it changes. */
  cells: Rect;
  /** The time of the last step, and that of the end. */
  at: number;
  end: number;
}

export class WriteDown {
  private ramps: Ramp[] = [];

  constructor(private readonly pyramid: Pyramid) {}

  get moving(): boolean {
    return this.ramps.length > 0;
  }

  /** Whether some of a tile's heights may be on their way. */
  moves(tile: TileAddress): boolean {
    return this.ramps.some((ramp) => ramp.heights.places.length > 0 && this.touch(ramp, tile));
  }

  /** For a tile that has just joined the tree under `root`, over some `cells`. */
  admit(root: Tile, tile: Tile, cells: Rect, now: number): void {
    const data = tile.data!;
    const { heights } = data;
    const targets = heights.slice();
    const others = this.holders(root, tile).filter((other) => other !== tile);
    for (const other of others) {
      this.copy(other, other.data!.heights, tile, heights);
      if (other.level >= tile.level) this.copy(other, other.data!.heights, tile, targets);
    }

    // A node's range must hold all that is drawn of it, the edges of finer neighbours included.
    coverSamples(data);
    for (const other of others) if (other.level > tile.level) this.cover(tile, other);
    mergeRanges(data.ranges);
    for (const other of others.filter(({ level }) => level < tile.level)) {
      this.cover(other, tile);
      mergeRanges(other.data!.ranges);
    }

    const { level, x, y } = tile;
    this.ramps.push({
      level,
      x,
      y,
      data,
      cells,
      heights: new Glide(heights, targets),
      errors: learnFrom(tile).map((pair) => new Glide(...pair)),
      at: now,
      end: now + STREAMED_BLEND_MS,
    });
  }

  /** Edited samples stay where they were put, and so do the errors that an edit has set. */
  pin(sheet: Sheet): void {
    for (const ramp of this.ramps) {
      copySheet(this.pyramid, sheet, ramp, ramp.data.heights);
      copySheet(this.pyramid, sheet, ramp, ramp.heights.targets);
      ramp.errors = [];
    }
  }

  /** Older ramps go first, so where two move one sample, the finer tile has the last word. */
  advance(cache: Pick<TileCache<HeightTile>, 'root' | 'touched'>, now: number): void {
    for (const ramp of this.ramps) {
      const { data, at, end } = ramp;
      const left = Math.max(end - now, 0) / (end - at);
      ramp.at = now;
      for (const errors of ramp.errors)
        if (errors.step(left)) cache.touched = unite(ramp.cells, cache.touched);
      if (!ramp.heights.step(left)) continue;
      data.revision++;
      for (const other of this.holders(cache.root, ramp)) {
        if (other.data === data) continue;
        const changed = this.copy(ramp, data.heights, other, other.data!.heights);
        if (changed) other.markEdited(changed);
      }
    }
    this.ramps = this.ramps.filter(({ end }) => end > now);
  }

  /** The tiles in memory that share a sample with one. */
  private holders(from: Tile | null, tile: TileAddress): Tile[] {
    if (!from?.data || !this.touch(from, tile)) return [];
    return [from, ...from.children.flatMap((child) => this.holders(child, tile))];
  }

  private touch(a: TileAddress, b: TileAddress): boolean {
    const { pyramid } = this;
    const [spanA, spanB] = [pyramid.stride(a.level), pyramid.stride(b.level)];
    const meet = (p: number, q: number): boolean =>
      p * spanA <= (q + 1) * spanB && q * spanB <= (p + 1) * spanA;
    const acrossSeam = (west: TileAddress, east: TileAddress): boolean =>
      pyramid.wraps && west.x === 0 && east.x === pyramid.tilesAcross(east.level) - 1;
    return meet(a.y, b.y) && (meet(a.x, b.x) || acrossSeam(a, b) || acrossSeam(b, a));
  }

  /** Copies the samples that two tiles share, and returns where they lie if any differed. */
  private copy(
    from: TileAddress,
    source: Float32Array,
    to: TileAddress,
    into: Float32Array,
  ): Rect | null {
    return copySheet(this.pyramid, sheetOf(this.pyramid, from, source), to, into);
  }

  /** Widens a coarse tile's smallest nodes to hold those of a fine tile in them, or along their edge. */
  private cover(coarse: Tile, fine: Tile): void {
    const { wraps, width } = this.pyramid;
    const size = NODE_CELLS * this.pyramid.stride(fine.level);
    const coarseSize = NODE_CELLS * this.pyramid.stride(coarse.level);
    const [columns, rows] = (['x', 'y'] as const).map((axis) =>
      Array.from({ length: NODES_ACROSS }, (_, n) => {
        const start = (fine[axis] * NODES_ACROSS + n) * size;
        const ends = [start - Number(n === 0), start + size - Number(n < NODES_ACROSS - 1)];
        if (wraps && axis === 'x' && start === 0) ends.push(width - 2);
        if (wraps && axis === 'x' && start + size >= width - 1) ends.push(0);
        return ends
          .map((sample) => Math.floor(sample / coarseSize) - coarse[axis] * NODES_ACROSS)
          .filter((node) => node >= 0 && node < NODES_ACROSS);
      }),
    );
    const [from, into] = [fine.data!.ranges, coarse.data!.ranges];
    for (let node = 0; node < NODES_ACROSS ** 2; node++) {
      for (const j of rows[Math.floor(node / NODES_ACROSS)]) {
        for (const i of columns[node % NODES_ACROSS]) {
          const at = 2 * (j * NODES_ACROSS + i);
          into[at] = Math.min(into[at], from[2 * node]);
          into[at + 1] = Math.max(into[at + 1], from[2 * node + 1]);
        }
      }
    }
  }
}
