/**
 * One pyramid for all of a terrain's overlays. Each tile has them painted over each other, so any number
 * of them take the same memory, and cost a pixel one lookup.
 *
 * Its tiles line up with those of the heights, and go on below their finest level wherever an overlay
 * has more to show. After a change, a tile is drawn as it was until it has been painted again.
 */
import { messageOf } from '../../../shared/errors.ts';
import { TILE_CELLS, type Pyramid } from '../../../shared/tile/pyramid.ts';
import { untilAborted } from '../tiles/open/open-terrain.ts';
import {
  TileCache,
  type CachedTile,
  type CacheListener,
  type TileAddress,
} from '../tiles/tile-cache.ts';
import { composite, OVERLAY_APRON, OVERLAY_SIDE } from './composite.ts';
import type { Overlay, OverlayTile, Painter, Painting } from './overlay.ts';

/** The page table's last level, and the most halvings of a cell that a pixel's place has digits for. */
const LAST_LEVEL = 23;
const LEVELS_IN_A_CELL = 14;

const MAX_REPAINTS = 8;
const TIMEOUT_MS = 30_000;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 30_000;

/** An overlay on one terrain. */
export interface Drape {
  overlay: Overlay;
  lifetime: AbortController;
  opening: boolean;
  /** Missing until it has opened, and if it could not. */
  paint?: Painter;
  /** The revision of its last change. */
  changed: number;
}

export interface PaintedTile {
  /** None if the tile is empty. */
  texels?: Int32Array;
  /** A bit for each child that would show more. */
  finer: number;
  /** The revision that it shows, or -1 once it is due for another try. */
  revision: number;
  /** Those that have anything in it, or below it. */
  drapes: Drape[];
  failures: number;
  retry?: ReturnType<typeof setTimeout>;
  repaint?: AbortController;
}

type Tile = CachedTile<PaintedTile>;

const blank = (): PaintedTile => ({ finer: 0, revision: -1, drapes: [], failures: 0 });

export class OverlayTiles {
  readonly cache: TileCache<PaintedTile>;
  /** From the bottom up. The list is replaced, never changed. */
  drapes: Drape[] = [];

  private revision = 0;
  private stale = 0;

  constructor(
    private readonly pyramid: Pyramid,
    private readonly listener: CacheListener,
  ) {
    const finestLevel = Math.min(pyramid.finestLevel + LEVELS_IN_A_CELL, LAST_LEVEL);
    this.cache = new TileCache(
      blank(),
      1,
      {
        has: (level, x, y) =>
          level <= finestLevel &&
          x * this.cellsOf(level) < pyramid.width - 1 &&
          y * this.cellsOf(level) < pyramid.height - 1,
        load: (tile, signal) => this.paint(tile, signal, blank()),
        admitted: () => this.refresh(),
        release,
      },
      listener,
    );
    Object.assign(this.cache.root, { wantedBy: 1, priority: Infinity });
  }

  get pending(): number {
    return this.cache.pending + this.stale;
  }

  /** The cells along a tile's side. */
  cellsOf(level: number): number {
    return TILE_CELLS * 2 ** (this.pyramid.finestLevel - level);
  }

  /** For a drape that has come, gone, moved or changed. */
  change(drape: Drape): void {
    drape.changed = ++this.revision;
    if (this.drapes.length === 0) {
      this.cache.pending = 0;
      this.replace(this.cache.root, { ...blank(), revision: this.revision });
    }
    this.refresh();
  }

  /** Paints again the wanted tiles that are out of date, the oldest first, and drops the unwanted ones. */
  refresh(): void {
    const { layers } = this.cache;
    for (;;) {
      let next: Tile | null = null;
      let repaints = 0;
      this.stale = 0;
      for (let n = 0; n < this.drapes.length; n++) this.stale += Number(this.drapes[n].opening);
      for (let layer = 0; layer < layers.length; layer++) {
        const tile = layers[layer];
        if (!tile?.data || tile.data.revision === this.revision) continue;
        if (!tile.wantedBy) {
          this.cache.drop(tile);
          continue;
        }
        this.stale++;
        if (tile.data.repaint) repaints++;
        else if (
          !next ||
          (tile.data.revision - next.data!.revision || next.priority - tile.priority) < 0
        )
          next = tile;
      }
      if (!next || repaints >= MAX_REPAINTS) return;
      void this.repaint(next);
    }
  }

  private async repaint(tile: Tile): Promise<void> {
    const old = tile.data!;
    const { signal } = (old.repaint = new AbortController());
    const painted = await this.paint(tile, signal, old);
    if (signal.aborted) return;
    if (painted !== old) this.replace(tile, painted);
    this.refresh();
    this.listener.arrived();
  }

  private replace(tile: Tile, painted: PaintedTile): void {
    if (tile.data) release(tile.data);
    tile.data = painted;
    tile.children.forEach(
      (child, q) => child && !((painted.finer >> q) & 1) && this.cache.drop(child),
    );
    this.cache.version++;
  }

  /** Never fails: an overlay that does is left out, and reported. */
  private async paint(
    { level, x, y }: TileAddress,
    signal: AbortSignal,
    old: PaintedTile,
  ): Promise<PaintedTile> {
    const { revision } = this;
    const cellsPerPixel = this.cellsOf(level) / TILE_CELLS;
    const [col, row] = [x, y].map((n) => (n * TILE_CELLS - OVERLAY_APRON) * cellsPerPixel);
    const shown = this.drapes.filter(
      ({ overlay, paint }) => paint && overlay.visible !== false && overlay.opacity !== 0,
    );
    const paintings = new Map<Drape, Promise<Painting>>();
    const paintAll = (drapes: Drape[]): Promise<Painting[]> => {
      for (const drape of drapes) {
        if (!paintings.has(drape))
          paintings.set(drape, ask(drape, { col, row, cellsPerPixel, size: OVERLAY_SIDE }, signal));
      }
      return Promise.all(drapes.map((drape) => paintings.get(drape)!));
    };

    // A track that has changed does not make the imagery far from it be painted again.
    const hasChanged = ({ changed }: Drape): boolean => changed > old.revision;
    if (
      !old.drapes.some(hasChanged) &&
      old.failures === 0 &&
      !(await paintAll(shown.filter(hasChanged))).some(matters)
    ) {
      return Object.assign(old, { revision, repaint: undefined });
    }

    const painted = { ...blank(), revision };
    for (const [n, painting] of (await paintAll(shown)).entries()) {
      const { pixels, error } = painting;
      if (signal.aborted) return painted;
      if (matters(painting)) painted.drapes.push(shown[n]);
      if (pixels)
        composite(
          (painted.texels ??= new Int32Array(OVERLAY_SIDE ** 2)),
          pixels,
          shown[n].overlay.opacity ?? 1,
        );
      painted.finer |= finerOf(painting);
      if (!error) continue;
      painted.failures = old.failures + 1;
      this.report(error);
    }
    if (painted.failures > 0) {
      const retry = (): void => {
        painted.revision = -1;
        this.refresh();
      };
      painted.retry = setTimeout(
        retry,
        Math.min(FIRST_RETRY_MS * 2 ** old.failures, LONGEST_RETRY_MS),
      );
    }
    return painted;
  }

  report(cause: unknown): void {
    this.listener.failed(
      new Error(`An overlay could not be drawn: ${messageOf(cause)}`, { cause }),
      0,
    );
  }
}

async function ask(
  { paint, lifetime }: Drape,
  tile: OverlayTile,
  signal: AbortSignal,
): Promise<Painting> {
  const request = new AbortController();
  const timeout = setTimeout(() => request.abort(new Error('no answer came')), TIMEOUT_MS);
  try {
    for (const end of [signal, lifetime.signal]) {
      end.throwIfAborted();
      end.addEventListener('abort', () => request.abort(), request);
    }
    const painting = await untilAborted(paint!(tile, request.signal), request.signal);
    const pixels = painting?.pixels;
    if (
      !painting ||
      (pixels && !(pixels.length === 4 * tile.size ** 2 && pixels.byteLength === pixels.length))
    ) {
      throw new TypeError('It must give { pixels }, with 4 bytes for each of size × size pixels.');
    }
    return pixels && pixels.byteOffset % 4
      ? { ...painting, pixels: new Uint8Array(pixels) }
      : painting;
  } catch (error) {
    return { finer: false, error: !lifetime.signal.aborted && error };
  } finally {
    clearTimeout(timeout);
    request.abort();
  }
}

const finerOf = ({ finer = true }: Painting): number =>
  Array.isArray(finer)
    ? finer.reduce((bits, is, q) => bits | (Number(is) << q), 0)
    : 15 * Number(finer);

const matters = (painting: Painting): boolean =>
  Boolean(painting.pixels || painting.error || finerOf(painting));

function release({ retry, repaint }: PaintedTile): void {
  clearTimeout(retry);
  repaint?.abort();
}
