/** Which overlay tiles a view wants, and how much: by the size on screen of the texels that they refine. */
import { nodeIndex, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import { TILE_CELLS } from '../../../shared/tile/pyramid.ts';
import { EAST, FAMILY, HIGH, LOW, NORTH, SOUTH, WEST } from '../control/boxes.ts';
import { bounds, boxOf, TileDemand } from '../control/demand.ts';
import { groundAt } from '../queries/height-field.ts';
import type { CachedTile } from '../tiles/tile-cache.ts';
import { MAX_LAYERS } from '../tiles/tile-set.ts';
import type { PaintedTile } from './overlay-tiles.ts';

/** The most CSS pixels that a texel may cover. The least is half this, so they are about one on average. */
export const OVERLAY_PIXELS = Math.SQRT2;

/** Boxes are floats, which a small tile far from the first sample would fall between. */
const ROUNDING = 2 ** -24;

const ground = { height: 0, riseX: 0, riseZ: 0 };

export class OverlayDemand extends TileDemand<PaintedTile> {
  /** For each box, 1 if its tile is wanted. Under any other, nothing needs to be measured. */
  private readonly wanted = new Uint8Array(FAMILY * MAX_LAYERS);
  /** For each layer, a bit for each child that may be. */
  private readonly candidates = new Uint8Array(MAX_LAYERS);

  priorityOf(tile: CachedTile<PaintedTile>): number {
    const { wanted, candidates } = this;
    const parent = tile.parent!;
    const box = boxOf(tile);
    if (box % FAMILY === 0) {
      candidates[parent.layer] = !parent.parent || wanted[boxOf(parent)] ? parent.data!.finer : 0;
      if (candidates[parent.layer]) this.measureChildren(parent);
    }
    const isCandidate = (candidates[parent.layer] >> (box % FAMILY)) & 1;
    const priority = isCandidate ? this.rate(box, OVERLAY_PIXELS, false) : 0;
    wanted[box] = Math.sign(priority);
    return priority;
  }

  protected enclose({ level, x, y }: CachedTile<PaintedTile>): number {
    const { pyramid, heights, overlays } = this.tiles;
    const cells = overlays.cellsOf(level);
    const spacing = (2 * cells) / TILE_CELLS;
    const west = x * cells;
    const north = y * cells;
    const east = Math.min(west + cells, pyramid.width - 1);
    const south = Math.min(north + cells, pyramid.height - 1);
    bounds[WEST] = west * (1 - ROUNDING);
    bounds[NORTH] = north * (1 - ROUNDING);
    bounds[EAST] = Math.min(east * (1 + ROUNDING), pyramid.width - 1);
    bounds[SOUTH] = Math.min(south * (1 + ROUNDING), pyramid.height - 1);

    let under = heights.root;
    for (let shift = level - 1; shift >= 0; shift--) {
      const child = under.children[((x >> shift) & 1) + 2 * ((y >> shift) & 1)];
      if (!child?.data) break;
      under = child;
    }
    const across = 1 << (level - under.level);
    if (across <= NODES_ACROSS) {
      const node = nodeIndex(across, x % across, y % across);
      bounds[LOW] = under.data!.ranges[2 * node];
      bounds[HIGH] = under.data!.ranges[2 * node + 1];
      return spacing;
    }
    // It is four cells across at most. An eye within the range of a whole node would want every level.
    bounds[LOW] = Infinity;
    bounds[HIGH] = -Infinity;
    const steps = across > 4 * NODES_ACROSS ? 1 : (8 * NODES_ACROSS) / across;
    for (let j = 0; j <= steps; j++) {
      for (let i = 0; i <= steps; i++) {
        groundAt(
          pyramid,
          under,
          west + ((east - west) * i) / steps,
          north + ((south - north) * j) / steps,
          ground,
        );
        bounds[LOW] = Math.min(bounds[LOW], ground.height);
        bounds[HIGH] = Math.max(bounds[HIGH], ground.height);
      }
    }
    return spacing;
  }
}
