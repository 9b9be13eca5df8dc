/**
 * A bounded cache of one pyramid's tiles, which fetches them in order of need.
 *
 * The resident tiles are always a tree: a tile is fetched only once its parent is in, and evicted
 * only when it has no children. So ground arrives coarse first, and there is always some to draw.
 */
import { messageOf } from '../../../shared/errors.ts';
import { APRON, TILE_CELLS } from '../../../shared/tile/pyramid.ts';

const MAX_REQUESTS = 8;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 8000;
export const TIMEOUT_MS = 60_000;

/** A tile displaces a wanted one only if it matters this much more, so a full cache cannot thrash. */
const EVICTION_MARGIN = 1.5;

/** How long new detail takes to blend in. */
export const BLEND_MS = 120;
/** A streamed source's heights move while its patches split, so it takes longer to move as gently. */
export const STREAMED_BLEND_MS = 180;

/** The first and last column and row of something: west, north, east and south. */
export type Rect = [number, number, number, number];

export const WHOLE_TILE: Rect = [-APRON, -APRON, TILE_CELLS + APRON, TILE_CELLS + APRON];

export const unite = (a: Rect, b: Rect | null): Rect =>
  b ? (a.map((side, k) => (k < 2 ? Math.min : Math.max)(side, b[k])) as Rect) : a;

export class CachedTile<Data> {
  data: Data | null = null;
  /** North-west, north-east, south-west and south-east, while resident; null off the terrain. */
  children: (CachedTile<Data> | null)[] = [];
  /** Its place in the GPU's texture arrays, held from the request on. */
  layer = -1;
  /** When it starts to blend in: once it has arrived, and its parent has finished. */
  shownAt = -Infinity;
  /** A bit for each camera that wants it. */
  wantedBy = 0;
  wantedInRound = 0;
  priority = 0;
  /** The last of the quadtree's rounds that wanted to split into it. */
  neededInRound = 0;
  request: AbortController | null = null;
  failures = 0;
  retry: ReturnType<typeof setTimeout> | null = null;
  /** Counts its edits. All after the first `editsBefore` lie within the samples of `edited`. */
  edits = 0;
  editsBefore = 0;
  edited: Rect = WHOLE_TILE;
  /** A back end sets this once it has them all, and the next edit then starts a new rectangle. */
  editsTaken = true;

  constructor(
    readonly level: number,
    readonly x: number,
    readonly y: number,
    readonly parent: CachedTile<Data> | null,
  ) {}

  markEdited(samples: Rect): void {
    if (this.editsTaken) this.editsBefore = this.edits;
    this.edited = unite(samples, this.editsTaken ? null : this.edited);
    this.editsTaken = false;
    this.edits++;
  }
}

export interface TileAddress {
  level: number;
  x: number;
  y: number;
}

export interface TileLoader<Data> {
  has(level: number, x: number, y: number): boolean;
  /** `above` is the nearest coarser tile in memory. */
  load(tile: TileAddress, signal: AbortSignal, above: CachedTile<Data>): Promise<Data>;
  /** Called as soon as a tile has joined the tree. */
  admitted?(tile: CachedTile<Data>): void;
  release?(data: Data): void;
}

export interface CacheListener {
  arrived(): void;
  failed(error: Error, failures: number): void;
}

export interface Demand<Data> {
  /** How much a child of a resident tile matters to the present camera; 0 if it is not wanted. */
  priorityOf(tile: CachedTile<Data>): number;
}

export class TileCache<Data> {
  readonly root = new CachedTile<Data>(0, 0, 0, null);
  /** The tile that is in each layer, or on its way there. */
  readonly layers: (CachedTile<Data> | null)[];
  /** Counts all changes: arrivals, evictions and revisions. */
  version = 0;
  /** The last of the quadtree's rounds that needed a tile which has since been evicted. */
  lostRound = 0;
  /** The cells over which errors and ranges have changed, until the quadtree has copied them again. */
  touched: Rect | null = null;
  blendMs = BLEND_MS;
  evictions = 0;
  resident = 1;
  requests = 0;
  /** Wanted tiles that are not in, without those that there is no room for. */
  pending = 0;

  private round = 0;
  private cameras = 0;
  /** How many wanted tiles the last ranking found that are neither in nor on their way. */
  private missing = 0;

  constructor(
    rootData: Data,
    capacity: number,
    private readonly loader: TileLoader<Data>,
    private readonly listener: CacheListener,
  ) {
    this.layers = Array<CachedTile<Data> | null>(capacity).fill(null);
    this.occupy(0, this.root);
    this.admit(this.root, rootData);
  }

  /** Replaces what one camera wants. Cameras are bits; those not in `cameras` want nothing now. */
  request(demand: Demand<Data>, camera: number, cameras: number): void {
    this.round++;
    this.cameras = cameras;
    this.missing = 0;
    this.rank(this.root, demand, camera);
    if (this.missing > 0) this.fetchMostWanted();
    else this.pending = this.requests;
  }

  /** Evicts a tile and all below it, and forgets that they were wanted. */
  drop(tile: CachedTile<Data>): void {
    for (const child of tile.children) if (child) this.drop(child);
    if (tile.layer >= 0) this.evict(tile);
    tile.wantedBy = 0;
  }

  /** Changes the number of layers. Tiles may move to others. */
  resize(capacity: number): void {
    const { layers } = this;
    while (layers.length < capacity) layers.push(null);
    while (layers.length > capacity) {
      if (!layers.includes(null))
        this.drop(this.leastWantedLeaf() ?? layers.find((tile) => tile!.request)!);
      const last = layers.pop();
      if (!last) continue;
      this.occupy(layers.indexOf(null), last);
      this.evictions++;
    }
    this.version++;
  }

  dispose(): void {
    this.cameras = 0;
    for (const tile of this.layers) if (tile) this.evict(tile);
    this.pending = 0;
  }

  private rank(parent: CachedTile<Data>, demand: Demand<Data>, camera: number): boolean {
    let any = false;
    for (let q = 0; q < parent.children.length; q++) {
      const tile = parent.children[q];
      if (!tile) continue;
      const priority = demand.priorityOf(tile);
      const others = tile.wantedBy & this.cameras & ~camera;
      const wanted = this.rank(tile, demand, camera) || priority > 0;
      tile.wantedBy = wanted ? others | camera : others;
      tile.priority = others ? Math.max(tile.priority, priority) : priority;
      if (tile.wantedBy) tile.wantedInRound = this.round;
      else if (tile.request) this.evict(tile);
      if (tile.wantedBy && tile.layer < 0) this.missing++;
      any ||= wanted;
    }
    return any;
  }

  private fetchMostWanted(): void {
    for (;;) {
      const victim = this.layers.includes(null) ? null : this.leastWantedLeaf();
      const toBeat = victim?.wantedBy ? victim.priority * EVICTION_MARGIN : 0;
      const room = victim !== null || this.layers.includes(null);
      let best: CachedTile<Data> | null = null;
      this.pending = this.requests;
      for (let layer = 0; room && layer < this.layers.length; layer++) {
        const parent = this.layers[layer];
        for (let q = 0; parent && parent !== victim && q < parent.children.length; q++) {
          const tile = parent.children[q];
          if (!tile || tile.layer >= 0 || !(tile.wantedBy & this.cameras)) continue;
          if (tile.priority <= toBeat) continue;
          this.pending++;
          if (!tile.retry && (!best || tile.priority > best.priority)) best = tile;
        }
      }
      if (!best || this.requests >= MAX_REQUESTS) return;
      if (victim) this.evict(victim);
      this.occupy(this.layers.indexOf(null), best);
      void this.fetch(best);
    }
  }

  /** Unwanted tiles go first, the longest unwanted before the rest. */
  private leastWantedLeaf(): CachedTile<Data> | null {
    let least: CachedTile<Data> | null = null;
    let leastRank = Infinity;
    for (let layer = 1; layer < this.layers.length; layer++) {
      const tile = this.layers[layer];
      if (!tile?.data || tile.children.some(holdsLayer)) continue;
      const rank = tile.wantedBy ? tile.priority : tile.wantedInRound - this.round - 1;
      if (rank >= leastRank) continue;
      least = tile;
      leastRank = rank;
    }
    return least;
  }

  private async fetch(tile: CachedTile<Data>): Promise<void> {
    const request = (tile.request = new AbortController());
    const timeout = setTimeout(() => request.abort(new Error('no answer came')), TIMEOUT_MS);
    this.requests++;
    const { level, x, y, parent } = tile;
    const [outcome] = await Promise.allSettled([
      this.loader.load({ level, x, y }, request.signal, parent!),
    ]);
    clearTimeout(timeout);
    if (tile.request !== request) {
      if (outcome.status === 'fulfilled') this.loader.release?.(outcome.value);
    } else if (outcome.status === 'fulfilled') {
      this.finishRequest(tile);
      this.admit(tile, outcome.value);
      this.loader.admitted?.(tile);
      this.resident++;
      tile.shownAt = Math.max(performance.now(), tile.parent!.shownAt + this.blendMs);
      this.fetchMostWanted();
      this.listener.arrived();
    } else {
      this.evict(tile);
      this.retryLater(tile);
      this.fetchMostWanted();
      const { reason: cause } = outcome;
      const what = `Tile ${level}/${x}/${y} could not be loaded`;
      this.listener.failed(new Error(`${what}: ${messageOf(cause)}`, { cause }), tile.failures);
    }
  }

  private retryLater(tile: CachedTile<Data>): void {
    const delay = Math.min(FIRST_RETRY_MS * 2 ** tile.failures++, LONGEST_RETRY_MS);
    tile.retry = setTimeout(() => {
      tile.retry = null;
      this.fetchMostWanted();
    }, delay);
  }

  private occupy(layer: number, tile: CachedTile<Data>): void {
    this.layers[layer] = tile;
    tile.layer = layer;
  }

  private finishRequest(tile: CachedTile<Data>): void {
    tile.request = null;
    this.requests--;
  }

  private admit(tile: CachedTile<Data>, data: Data): void {
    tile.data = data;
    tile.failures = 0;
    tile.children = [0, 1, 2, 3].map((q) => {
      const [level, x, y] = [tile.level + 1, 2 * tile.x + (q & 1), 2 * tile.y + (q >> 1)];
      return this.loader.has(level, x, y) ? new CachedTile(level, x, y, tile) : null;
    });
    this.version++;
  }

  private evict(tile: CachedTile<Data>): void {
    if (tile.request) {
      tile.request.abort();
      this.finishRequest(tile);
    }
    if (tile.data) {
      // The root was handed in, and may serve another cache.
      if (tile.parent) this.loader.release?.(tile.data);
      this.resident--;
      this.evictions++;
      this.lostRound = Math.max(this.lostRound, tile.neededInRound);
      this.version++;
    }
    for (const child of tile.children) clearTimeout(child?.retry ?? undefined);
    this.layers[tile.layer] = null;
    tile.layer = -1;
    tile.data = null;
    tile.children = [];
  }
}

function holdsLayer(tile: CachedTile<unknown> | null): boolean {
  return tile !== null && tile.layer >= 0;
}
