/** Which tiles a view wants, and how much: by the size on screen of the samples that they refine. */
import { nodeIndex, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import { TILE_CELLS } from '../../../shared/tile/pyramid.ts';
import { TEXTURE_TILE_PIXELS, type TexturePyramid } from '../../../shared/tile/texture-pyramid.ts';
import type { HeightTile } from '../tiles/height-tile.ts';
import type { CachedTile, Demand } from '../tiles/tile-cache.ts';
import { MAX_LAYERS, type TileSet } from '../tiles/tile-set.ts';
import { BOX, Boxes, EAST, FAMILY, HIGH, LOW, NORTH, SOUTH, WEST } from './boxes.ts';
import type { Cutout } from './cutouts.ts';
import { ALL_PLANES, type View } from './view.ts';

/**
 * The most pixels that a slope, or a texel of the colour map, may cover. The shader picks its level
 * by the same figures, so neither gets smaller than half this, where it would shimmer.
 */
export const SLOPE_PIXELS = 2.5;
export const COLOUR_PIXELS = 2;

/** A priority counts these parts of a pixel: V8 returns a fraction on the heap. */
const PARTS = 256;

/** A priority above all others. */
const PINNED = 1e9;

/** Where `enclose` writes a tile's box. */
export const bounds = /* @__PURE__ */ new Float32Array(BOX);

/** The four children of the tile in each layer have their boxes side by side. */
export const boxOf = ({ parent, x, y }: CachedTile<unknown>): number =>
  FAMILY * parent!.layer + (x & 1) + 2 * (y & 1);

/** Measures tiles a family at a time. Their boxes are kept until the heights change. */
export abstract class TileDemand<Data> implements Demand<Data> {
  private readonly boxes = new Boxes(FAMILY * MAX_LAYERS);
  /** For each layer: the children that its boxes are of, the heights' version, and what `enclose` returned. */
  private readonly families = Array<unknown>(MAX_LAYERS).fill(null);
  private readonly versions = new Int32Array(MAX_LAYERS);
  private readonly spacings = new Float32Array(MAX_LAYERS);

  constructor(
    protected readonly tiles: TileSet,
    private readonly view: View,
  ) {}

  /** The cache asks about a tile before its children, and about siblings in their order. */
  abstract priorityOf(tile: CachedTile<Data>): number;

  /** Fills `bounds`, and returns the cells between two samples of the tile's parent. */
  protected abstract enclose(tile: CachedTile<Data>): number;

  protected measureChildren(parent: CachedTile<Data>): void {
    const { boxes, view } = this;
    const { layer, children } = parent;
    const { version } = this.tiles.heights;
    const first = FAMILY * layer;
    if (this.families[layer] !== children || this.versions[layer] !== version) {
      this.families[layer] = children;
      this.versions[layer] = version;
      for (let q = 0; q < FAMILY; q++) {
        // One that is off the terrain repeats the one before it.
        if (children[q]) this.spacings[layer] = this.enclose(children[q]!);
        boxes.bounds.set(bounds, (first + q) * BOX);
        boxes.stale[first + q] = 1;
      }
    }
    view.measure(boxes, first, first + FAMILY);
    const planes = parent.parent ? boxes.planes[boxOf(parent)] : ALL_PLANES;
    if (planes !== 0) view.cull(boxes, first, first + FAMILY, planes);
  }

  /** 0 unless the tile is in view and its parent's samples cover more than `mostPixels`, or it is `needed`. */
  protected rate(box: number, mostPixels: number, needed: boolean): number {
    const { view, boxes } = this;
    const pixel = view.pixelAtEye + view.pixelPerDistance * boxes.distance[box];
    const pixels = (this.spacings[box >> 2] * boxes.cell[box]) / pixel;
    if (!needed && (boxes.outside[box] || !(pixels > mostPixels))) return 0;
    return Math.min(Math.ceil((PARTS * pixels) / boxes.slack[box]), PINNED - 1) | 0;
  }
}

/** Heights are wanted where the quadtree would split into them, and where they would shade sharper. */
export class HeightDemand extends TileDemand<HeightTile> {
  constructor(
    tiles: TileSet,
    view: View,
    private readonly tree: { round: number },
    private readonly cutouts: readonly Cutout[],
  ) {
    super(tiles, view);
  }

  priorityOf(tile: CachedTile<HeightTile>): number {
    const box = boxOf(tile);
    if (box % FAMILY === 0) this.measureChildren(tile.parent!);
    const needed = tile.neededInRound === this.tree.round;
    // A volume shows nothing until all the tiles around it are in, so they come before any others.
    for (let n = 0; needed && n < this.cutouts.length; n++) {
      const size = TILE_CELLS * this.tiles.pyramid.stride(tile.level);
      if (this.cutouts[n].pins(tile.x * size, tile.y * size, size)) return PINNED;
    }
    return this.rate(box, SLOPE_PIXELS, needed);
  }

  protected enclose({ level, x, y, parent }: CachedTile<HeightTile>): number {
    const { pyramid } = this.tiles;
    const { ranges } = parent!.data!;
    const quadrant = nodeIndex(2, x & 1, y & 1);
    bounds[WEST] = pyramid.column(level, x, 0);
    bounds[EAST] = pyramid.column(level, x, TILE_CELLS);
    bounds[NORTH] = pyramid.row(level, y, 0);
    bounds[SOUTH] = pyramid.row(level, y, TILE_CELLS);
    bounds[LOW] = ranges[2 * quadrant];
    bounds[HIGH] = ranges[2 * quadrant + 1];
    return pyramid.stride(level - 1);
  }
}

export class ColourDemand extends TileDemand<unknown> {
  constructor(
    tiles: TileSet,
    view: View,
    private readonly image: TexturePyramid,
  ) {
    super(tiles, view);
  }

  priorityOf(tile: CachedTile<unknown>): number {
    const box = boxOf(tile);
    if (box % FAMILY === 0) this.measureChildren(tile.parent!);
    return this.rate(box, COLOUR_PIXELS, false);
  }

  protected enclose({ level, x, y }: CachedTile<unknown>): number {
    const { image } = this;
    const { pyramid, heights } = this.tiles;
    const cellsX = (pyramid.width - 1) / image.levelWidth(level);
    const cellsZ = (pyramid.height - 1) / image.levelHeight(level);
    bounds[WEST] = x * TEXTURE_TILE_PIXELS * cellsX;
    bounds[EAST] = Math.min((x + 1) * TEXTURE_TILE_PIXELS * cellsX, pyramid.width - 1);
    bounds[NORTH] = y * TEXTURE_TILE_PIXELS * cellsZ;
    bounds[SOUTH] = Math.min((y + 1) * TEXTURE_TILE_PIXELS * cellsZ, pyramid.height - 1);
    bounds[LOW] = Infinity;
    bounds[HIGH] = -Infinity;
    this.coverHeights(heights.root, 1, 0, 0);
    return 2 * Math.sqrt(cellsX * cellsZ);
  }

  /** The two pyramids do not line up, so the box takes the range of the nodes that it overlaps. */
  private coverHeights(tile: CachedTile<HeightTile>, across: number, i: number, j: number): void {
    const size = (TILE_CELLS * this.tiles.pyramid.stride(tile.level)) / across;
    const west = (tile.x * across + i) * size;
    const north = (tile.y * across + j) * size;
    if (west >= bounds[EAST] || west + size <= bounds[WEST]) return;
    if (north >= bounds[SOUTH] || north + size <= bounds[NORTH]) return;

    const child = across === 2 ? tile.children[i + 2 * j] : null;
    if (
      across === NODES_ACROSS ||
      size <= Math.max(bounds[EAST] - bounds[WEST], bounds[SOUTH] - bounds[NORTH])
    ) {
      const node = nodeIndex(across, i, j);
      bounds[LOW] = Math.min(bounds[LOW], tile.data!.ranges[2 * node]);
      bounds[HIGH] = Math.max(bounds[HIGH], tile.data!.ranges[2 * node + 1]);
    } else if (child?.data) {
      this.coverHeights(child, 1, 0, 0);
    } else {
      for (let q = 0; q < 4; q++) {
        this.coverHeights(tile, 2 * across, 2 * i + (q & 1), 2 * j + (q >> 1));
      }
    }
  }
}
