import { decodeHoles } from '../../../shared/edits/stored.ts';
import { Pyramid, TILE_CELLS, TILE_SIDE } from '../../../shared/tile/pyramid.ts';
import { TEXTURE_TILE_SIDE, type TexturePyramid } from '../../../shared/tile/texture-pyramid.ts';
import { Edits } from '../edits/edits.ts';
import { OVERLAY_SIDE } from '../overlays/composite.ts';
import { OverlayTiles } from '../overlays/overlay-tiles.ts';
import { HEIGHT_TILE_BYTES, type HeightTile } from './height-tile.ts';
import type { OpenTerrain } from './open/open-terrain.ts';
import {
  STREAMED_BLEND_MS,
  TileCache,
  unite,
  type CachedTile,
  type CacheListener,
  type Rect,
  type TileAddress,
} from './tile-cache.ts';
import { WriteDown } from './write-down.ts';

/** The fewest layers that WebGL 2 and WebGPU guarantee a texture array. */
export const MAX_LAYERS = 256;

// A tile counts twice: on the GPU, and in the copy that outlives a lost context.
const COLOUR_TILE_BYTES = 2 * 4 * TEXTURE_TILE_SIDE ** 2;
const OVERLAY_TILE_BYTES = 2 * 4 * OVERLAY_SIDE ** 2;
const LAYER_BYTES = 4 * TILE_SIDE ** 2;

/** The tiles of a terrain's heights, colour map and overlays that are in memory, within one budget. */
export class TileSet {
  readonly pyramid: Pyramid;
  readonly heights: TileCache<HeightTile>;
  readonly colours?: TileCache<ImageBitmap>;
  readonly overlays: OverlayTiles;
  readonly edits: Edits;
  readonly writeDown: WriteDown;

  private readonly heightTileBytes: number;
  /** How many stored tiles the budget has room to keep the slopes of. */
  private spareLayers = 0;

  constructor(
    readonly opened: OpenTerrain,
    private readonly maxBytes: number,
    listener: CacheListener,
  ) {
    const { info, colours, streamed } = opened;
    const pyramid = (this.pyramid = new Pyramid(info.width, info.height, opened.globe?.placement));
    const flagBytes = streamed || info.nodataCount > 0 ? TILE_SIDE ** 2 : 0;
    // The GPU has a layer of heights and one of slopes, and a streamed tile keeps its slopes too.
    this.heightTileBytes = HEIGHT_TILE_BYTES + (streamed ? 3 : 2) * LAYER_BYTES + flagBytes;
    this.writeDown = new WriteDown(pyramid);
    this.edits = editsOf(opened, pyramid);

    this.overlays = new OverlayTiles(pyramid, listener);
    if (colours) this.colours = new TileCache(colours.root, 1, colours.loader, listener);
    this.heights = new TileCache(
      // Tiles are written to, and clones start from the same root.
      structuredClone(opened.root),
      1,
      {
        has: pyramid.has.bind(pyramid),
        load: opened.loadTile,
        admitted: this.reconcile.bind(this),
      },
      listener,
    );
    if (streamed) this.heights.blendMs = STREAMED_BLEND_MS;
    this.edits.applyTo(this.heights.root);
    this.shareBudget();
  }

  get hasOverlays(): boolean {
    return this.overlays.drapes.length > 0;
  }

  /** Overlays get half while there are any, and whatever the others cannot use. A colour map gets half of the rest. */
  shareBudget(): void {
    const { opened, maxBytes, hasOverlays } = this;
    const share = hasOverlays ? maxBytes / 2 : maxBytes;
    const forColours = opened.colours
      ? layersFor(opened.colours.image, share / 2, COLOUR_TILE_BYTES)
      : 0;
    const forHeights = layersFor(
      this.pyramid,
      share - forColours * COLOUR_TILE_BYTES,
      this.heightTileBytes,
    );
    const left = maxBytes - forColours * COLOUR_TILE_BYTES - forHeights * this.heightTileBytes;
    this.colours?.resize(forColours);
    this.heights.resize(forHeights);
    this.overlays.cache.resize(
      hasOverlays ? Math.min(Math.floor(left / OVERLAY_TILE_BYTES), MAX_LAYERS) : 1,
    );
    this.spareLayers = opened.streamed || hasOverlays ? 0 : Math.floor(left / LAYER_BYTES);
    for (const tile of this.heights.layers) if (tile?.data && tile.parent) this.shedSlopes(tile);
  }

  /**
   * For a tile whose slopes are on the GPU. They are wanted again when its textures grow, and take a
   * millisecond to make, so the first tiles keep them while there is room. A streamed tile always does,
   * since its heights change.
   */
  shedSlopes({ layer, data }: CachedTile<HeightTile>): void {
    if (!this.opened.streamed && layer >= this.spareLayers) data!.slopes = null;
  }

  /** Changes whenever a tile comes, goes or changes. */
  get version(): number {
    return this.heights.version + (this.colours?.version ?? 0) + this.overlays.cache.version;
  }

  get resident(): number {
    return this.heights.resident + (this.colours?.resident ?? 0) + this.residentOverlays;
  }

  get pending(): number {
    return this.heights.pending + (this.colours?.pending ?? 0) + this.overlays.pending;
  }

  get bytes(): number {
    const ofColours = (this.colours?.resident ?? 0) * COLOUR_TILE_BYTES;
    return (
      this.heights.resident * this.heightTileBytes +
      Math.min(this.heights.resident, this.spareLayers) * LAYER_BYTES +
      ofColours +
      this.residentOverlays * OVERLAY_TILE_BYTES
    );
  }

  private get residentOverlays(): number {
    return this.hasOverlays ? this.overlays.cache.resident : 0;
  }

  /** Whether heights will change with time alone. */
  get moving(): boolean {
    return this.writeDown.moving;
  }

  /** Whether a tile in memory has the heights that it will keep. */
  isAtRest(tile: TileAddress): boolean {
    return !this.writeDown.moves(tile);
  }

  /** Brings the heights up to the present. */
  advance(): void {
    if (!this.writeDown.moving) return;
    this.writeDown.advance(this.heights, performance.now());
    this.heights.version++;
  }

  dispose(): void {
    this.heights.dispose();
    this.colours?.dispose();
  }

  private reconcile(tile: CachedTile<HeightTile>): void {
    this.edits.applyTo(tile);
    if (!this.edits.levelsDisagree) return;

    // The nodes along its edges have changed too, and those may lie across a seam.
    const { width, wraps } = this.pyramid;
    const span = TILE_CELLS * this.pyramid.stride(tile.level);
    const [west, north] = [tile.x * span - 1, tile.y * span - 1];
    const cells: Rect = [west, north, west + span + 1, north + span + 1];
    if (wraps && (west < 0 || cells[2] >= width - 1)) [cells[0], cells[2]] = [0, width];
    this.heights.touched = unite(cells, this.heights.touched);
    this.writeDown.admit(this.heights.root, tile, cells, performance.now());
  }
}

/** A terrain's clones share its edits, as those of a mesh share its geometry. */
const shared = new WeakMap<OpenTerrain, Edits>();

function editsOf(opened: OpenTerrain, pyramid: Pyramid): Edits {
  const { info, streamed, root, holes } = opened;
  if (shared.has(opened)) return shared.get(opened)!;
  const edits = new Edits(info, pyramid, streamed, root.knee);
  for (const [col, row, width] of holes ? decodeHoles(holes, info.width, info.height) : []) {
    edits.holes.write({ col, row, width, height: 1 });
  }
  shared.set(opened, edits);
  return edits;
}

/** As many layers as fit, but no more than the pyramid has tiles. */
function layersFor(pyramid: Pyramid | TexturePyramid, maxBytes: number, tileBytes: number): number {
  let tiles = 0;
  for (let level = 0; level <= pyramid.finestLevel; level++) {
    tiles += pyramid.tilesAcross(level) * pyramid.tilesDown(level);
  }
  return Math.min(tiles, MAX_LAYERS, Math.floor(maxBytes / tileBytes) || 1);
}
