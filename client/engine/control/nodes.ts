/**
 * The nodes of a balanced quadtree, as columns of numbers. A node is its index in them.
 *
 * Four siblings lie side by side, as a family of boxes does.
 * New families go at the end, so a node always comes after its parent and its *uncles*, the two
 * neighbours of the parent that it touches. A pass from either end therefore meets them in order.
 *
 *   0    1 2 3   4    5 6 7   8  9  10 11  12 ...
 *   NONE - - -   ROOT - - -   NW NE SW SE  ...
 */
import { ERROR_LEVELS, nodeIndex } from '../../../shared/tile/nodes.ts';
import { sampleIndex, TILE_CELLS, type Pyramid } from '../../../shared/tile/pyramid.ts';
import type { HeightTile } from '../tiles/height-tile.ts';
import type { CachedTile, Rect } from '../tiles/tile-cache.ts';
import { BOX, Boxes, EAST, FAMILY, HIGH, LOW, NORTH, SOUTH, WEST } from './boxes.ts';

/** What lies past the terrain's border. It is the root's parent too, and a leaf's first child. */
export const NONE = 0;
export const ROOT = 4;

/** Sides are numbered as OpenGL's outer levels: west, north, east, south. */
export const SIDES = 4;

/** Heights in an occluder. */
export const OCCLUDER = 3;

const SMALLEST_ROOT = 8;

export class Nodes {
  /** Indices in use, those of merged families included. */
  count = 0;
  merged = 0;
  leaves = 0;

  // In cells. A node may reach past the terrain's border. One that is wholly past it, or has been
  // merged away, has size 0.
  readonly west: Int32Array;
  readonly north: Int32Array;
  readonly size: Int32Array;
  readonly firstChild: Int32Array;
  /** For each side: the node of the same size across it, or else the larger leaf there. */
  readonly beside: Int32Array;
  /** The one to the west or east, then the one to the north or south. */
  readonly uncles: Int32Array;
  /** On a terrain that wraps, the one across the seam. A western child has it if it has no eastern sibling. */
  readonly seamUncle: Int32Array;

  /** Its part of the terrain, and the range of the ground there. */
  readonly boxes: Boxes;
  /** Copied from its tile: one for each of ERROR_LEVELS. */
  readonly errors: Float32Array;
  /** The heights of occluders.ts, and what they were made from: 0 if they have not been. */
  readonly occluders: Float32Array;
  readonly occluderKey: Int32Array;

  // For each family: its parent, the tile that holds its control grids, and the one that would hold
  // its children's, which is null if it cannot split.
  readonly parent: Int32Array;
  readonly tile: CachedTile<HeightTile>[] = [];
  readonly childTile: (CachedTile<HeightTile> | null)[] = [];

  // quadtree.ts explains these three.
  readonly rulePriority: Int32Array;
  readonly limit: Int32Array;
  readonly splitPriority: Int32Array;
  /** For the rule's own use: a level, and the same in LEVEL_STEPS once it is final. */
  readonly level: Float32Array;
  readonly steps: Uint16Array;

  private gridCells = 0;

  constructor(
    readonly capacity: number,
    readonly pyramid: Pyramid,
  ) {
    this.west = new Int32Array(capacity);
    this.north = new Int32Array(capacity);
    this.size = new Int32Array(capacity);
    this.firstChild = new Int32Array(capacity);
    this.beside = new Int32Array(capacity * SIDES);
    this.uncles = new Int32Array(capacity * 2);
    this.seamUncle = new Int32Array(capacity);
    this.boxes = new Boxes(capacity);
    this.errors = new Float32Array(capacity * ERROR_LEVELS.length);
    this.occluders = new Float32Array(capacity * OCCLUDER);
    this.occluderKey = new Int32Array(capacity);
    this.parent = new Int32Array(capacity / FAMILY);
    this.rulePriority = new Int32Array(capacity);
    this.limit = new Int32Array(capacity);
    this.splitPriority = new Int32Array(capacity);
    this.level = new Float32Array(capacity);
    this.steps = new Uint16Array(capacity);
  }

  /** Leaves only the root. A control grid is to have `gridCells` along its side. */
  reset(rootTile: CachedTile<HeightTile>, gridCells: number): void {
    const cells = Math.max(this.pyramid.width, this.pyramid.height) - 1;
    this.gridCells = gridCells;
    this.count = ROOT;
    this.merged = this.leaves = 0;
    this.addFamily(NONE, Math.max(SMALLEST_ROOT, 1 << (32 - Math.clz32(cells - 1))), rootTile);
    if (this.pyramid.wraps) this.beside.set([ROOT, NONE, ROOT], SIDES * ROOT);
  }

  isLeaf(node: number): boolean {
    return this.size[node] > 0 && this.firstChild[node] === NONE;
  }

  /** Where the sample that is (x, z) cells from a node's corner lies in its tile. */
  sampleAt(node: number, x: number, z: number): number {
    const shift = this.pyramid.finestLevel - this.tile[node >> 2].level;
    const within = (TILE_CELLS << shift) - 1;
    const west = this.west[node] & within;
    const north = this.north[node] & within;
    return sampleIndex((west + x) >> shift, (north + z) >> shift);
  }

  /** Splits a leaf, and first those that the balance requires. Returns false if room runs out. */
  split(leaf: number): boolean {
    for (let n = 0; n < 3; n++) {
      const uncle = n < 2 ? this.uncles[2 * leaf + n] : this.seamUncle[leaf];
      if (this.isLeaf(uncle) && !this.split(uncle)) return false;
    }
    if (this.count === this.capacity) return false;
    this.firstChild[leaf] = this.count;
    this.leaves--;
    this.addFamily(leaf, this.size[leaf] >> 1, this.childTile[leaf >> 2]!);
    this.link(leaf);
    return true;
  }

  /** The node's children must be leaves, and so must the nodes of their size beside them. */
  merge(node: number): void {
    const first = this.firstChild[node];
    for (let child = first; child < first + FAMILY; child++) {
      for (let side = 0; side < SIDES && this.size[child] > 0; side++) {
        const facing = SIDES * this.beside[SIDES * child + side] + (side ^ 2);
        if (this.beside[facing] === child) this.beside[facing] = node;
      }
    }
    for (let child = first; child < first + FAMILY; child++) {
      if (this.size[child] > 0) this.leaves--;
      this.size[child] = this.limit[child] = 0;
    }
    this.firstChild[node] = NONE;
    this.leaves++;
    this.merged += FAMILY;
  }

  /** Copies the errors and ranges again, of a node and those under it that hold any of some cells. */
  refresh(node: number, cells: Rect): void {
    const size = this.size[node];
    if (size === 0 || this.west[node] > cells[2] || this.north[node] > cells[3]) return;
    if (this.west[node] + size <= cells[0] || this.north[node] + size <= cells[1]) return;
    const { data, level } = this.tile[node >> 2];
    this.describe(node, data!, TILE_CELLS * this.pyramid.stride(level));
    const first = this.firstChild[node];
    for (let q = 0; first !== NONE && q < FAMILY; q++) this.refresh(first + q, cells);
  }

  private addFamily(parent: number, size: number, tile: CachedTile<HeightTile>): void {
    const first = this.count;
    const stride = this.pyramid.stride(tile.level);
    const span = TILE_CELLS * stride;
    this.count += FAMILY;
    for (let node = first; node < this.count; node++) {
      const eastern = node & 1;
      const southern = (node >> 1) & 1;
      const west = (this.west[node] = this.west[parent] + eastern * size);
      const north = (this.north[node] = this.north[parent] + southern * size);
      const onTerrain = west < this.pyramid.width - 1 && north < this.pyramid.height - 1;
      this.size[node] = onTerrain ? size : 0;
      this.firstChild[node] = NONE;
      this.uncles[2 * node] = this.beside[SIDES * parent + 2 * eastern];
      this.uncles[2 * node + 1] = this.beside[SIDES * parent + 2 * southern + 1];
      const endsAtSeam = this.pyramid.wraps && onTerrain && west + size >= this.pyramid.width - 1;
      this.seamUncle[node] = endsAtSeam ? this.beside[SIDES * parent + 2] : NONE;
      if (onTerrain) this.leaves++;
      if (onTerrain) this.describe(node, tile.data!, span);
    }

    const half = span >> 1;
    const quadrant = (this.west[first] & half ? 1 : 0) + (this.north[first] & half ? 2 : 0);
    const finer = stride > 1 ? tile.children[quadrant] : null;
    this.parent[first >> 2] = parent;
    this.tile[first >> 2] = tile;
    this.childTile[first >> 2] = size > this.gridCells * stride ? tile : finer;
  }

  /** Copies what a tile of `span` cells knows of a node. */
  private describe(node: number, { ranges, errors }: HeightTile, span: number): void {
    const { bounds } = this.boxes;
    const west = this.west[node];
    const north = this.north[node];
    const size = this.size[node];
    const shift = 31 - Math.clz32(size);
    const index = nodeIndex(span >> shift, (west % span) >> shift, (north % span) >> shift);
    const at = node * BOX;
    this.occluderKey[node] = 0;
    this.boxes.stale[node] = 1;
    bounds[at + WEST] = west;
    bounds[at + EAST] = Math.min(west + size, this.pyramid.width - 1);
    bounds[at + NORTH] = north;
    bounds[at + SOUTH] = Math.min(north + size, this.pyramid.height - 1);
    bounds[at + LOW] = ranges[2 * index];
    bounds[at + HIGH] = ranges[2 * index + 1];
    for (let k = 0, each = ERROR_LEVELS.length; k < each; k++) {
      this.errors[each * node + k] = errors[each * index + k];
    }
  }

  /** Introduces a node's new children to their neighbours. */
  private link(parent: number): void {
    const { beside, size, firstChild } = this;
    for (let child = firstChild[parent], end = child + FAMILY; child < end; child++) {
      for (let side = 0; side < SIDES && size[child] > 0; side++) {
        const axis = side & 1;
        const overSeam = side === 2 && this.seamUncle[child] !== NONE;
        const outward = overSeam || ((child >> axis) & 1) === side >> 1;
        const holder = outward ? beside[SIDES * parent + side] : parent;
        let twin = firstChild[holder] + ((child & 3) ^ (1 << axis));
        // The seam has a western child to its east, and may have one to its west too.
        if (overSeam || (side === 0 && size[twin] === 0)) twin &= ~1;
        if (firstChild[holder] === NONE) {
          beside[SIDES * child + side] = holder;
        } else if (size[twin] === 0) {
          beside[SIDES * child + side] = NONE;
        } else {
          beside[SIDES * child + side] = twin;
          beside[SIDES * twin + (side ^ 2)] = child;
        }
      }
    }
  }
}
