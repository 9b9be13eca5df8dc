/**
 * Shapes the quadtree whose leaves are the patches. The nodes are kept from one view to the next,
 * and only those that differ are split or merged. The result depends on the present view alone.
 *
 * A node is split while its *split priority* is 1 or more. That is continuous in the camera's position
 * and in time, so that the error rule can prepare a split and blend it in. Three things set it:
 *
 * - the *rule's priority*, which lags the parent's by 1, so that no node is born about to split;
 * - its nephews: a node has at least the priority of any smaller node beside it, so it has split
 *   before they do, and neighbours never differ by more than one depth;
 * - its *limit*, which is next to 0 until the children's tile is in and then grows with time. A node
 *   takes on its uncles' limits, so a late tile holds back every split that would force it.
 *
 * Each step is a loop over the columns that makes no call, since only then does V8 keep their
 * addresses in registers. A loop that finds a node to split or merge stops there, and is resumed.
 */
import { isLess, larger, smaller } from '../../../shared/lod/branchless.ts';
import { TOP_PRIORITY } from '../../../shared/lod/error-rule.ts';
import type { Pyramid } from '../../../shared/tile/pyramid.ts';
import type { HeightTile } from '../tiles/height-tile.ts';
import type { TileCache } from '../tiles/tile-cache.ts';
import { FAMILY } from './boxes.ts';
import { Nodes, NONE, ROOT } from './nodes.ts';
import { ALL_PLANES, type View } from './view.ts';

/** Priorities and limits are whole numbers, of this many steps to 1. */
export const PRIORITY_STEPS = 4096;
export const MAX_PRIORITY = TOP_PRIORITY * PRIORITY_STEPS;
/** The priority at which a split is over. */
const COMPLETE = 2 * PRIORITY_STEPS;

// The two least limits are too small to see. They let a node that is held back ask for its tile.
const TILE_MISSING = 1;
const TILE_WAITING = 2;

const FIRST_CAPACITY = 4096;

/** The part of a LOD rule that shapes the tree. */
export interface Splitter {
  /** Cells along the side of a patch's control grid. */
  readonly gridCells: number;
  /** Sets the rule's priority, from 0 to MAX_PRIORITY, of nodes whose boxes have been measured. */
  assess(nodes: Nodes, from: number, to: number): void;
}

export class Quadtree {
  nodes: Nodes;
  round = 0;
  /** Whether a split is held back only because its tile is still blending in. */
  blending = false;
  now = 0;

  // What the nodes were made for.
  private splitter: Splitter | null = null;
  /** The limits of the nodes before this one are still those of this version of the tiles, at this time. */
  private limited = 0;
  private version = 0;
  private limitedAt = 0;

  constructor(
    pyramid: Pyramid,
    private readonly tiles: Pick<
      TileCache<HeightTile>,
      'root' | 'version' | 'lostRound' | 'touched' | 'blendMs'
    >,
  ) {
    this.nodes = new Nodes(FIRST_CAPACITY, pyramid);
  }

  update(view: View, splitter: Splitter): void {
    const { merged, count } = this.nodes;
    const stale = splitter !== this.splitter || this.tiles.lostRound === this.round;
    this.splitter = splitter;
    if (this.tiles.version !== this.version || this.now !== this.limitedAt) this.limited = ROOT;
    this.version = this.tiles.version;
    this.limitedAt = this.now;
    this.round++;

    if (stale || merged > count >> 2) this.reset(splitter);
    else if (this.tiles.touched) this.nodes.refresh(ROOT, this.tiles.touched);
    this.tiles.touched = null;
    while (!this.grow(view, splitter)) {
      this.nodes = new Nodes(2 * this.nodes.capacity, this.nodes.pyramid);
      this.reset(splitter);
    }
    this.prune();
    this.markNeededTiles();
  }

  private reset({ gridCells }: Splitter): void {
    const { nodes } = this;
    nodes.reset(this.tiles.root, gridCells);
    nodes.rulePriority[NONE] = nodes.limit[NONE] = nodes.splitPriority[NONE] = MAX_PRIORITY;
    nodes.boxes.planes[NONE] = ALL_PLANES;
    this.limited = ROOT;
  }

  /** Splits the nodes, then the new ones, until none is left to. Returns false if room runs out. */
  private grow(view: View, splitter: Splitter): boolean {
    const { nodes } = this;
    this.blending = false;
    for (let from = ROOT, to = nodes.count; from < to; from = to, to = nodes.count) {
      this.measure(view, from, to);
      splitter.assess(nodes, from, to);
      for (; this.limited < to; this.limited += FAMILY) this.setLimits(this.limited);
      for (let node = this.nextSplit(from, to); node < to; node = this.nextSplit(node + 1, to)) {
        if (!nodes.split(node)) return false;
      }
    }
    return true;
  }

  private measure(view: View, from: number, to: number): void {
    const { boxes, parent } = this.nodes;
    view.measure(boxes, from, to);
    for (let first = from; first < to; first += FAMILY) {
      const planes = boxes.planes[parent[first >> 2]];
      if (planes !== 0) view.cull(boxes, first, first + FAMILY, planes);
    }
  }

  private setLimits(first: number): void {
    const { size, parent, childTile, uncles, seamUncle, limit } = this.nodes;
    const tile = childTile[first >> 2];
    let most = tile ? TILE_MISSING : 0;
    if (tile?.data) {
      const shown = Math.min(
        ((this.now - tile.shownAt) * PRIORITY_STEPS) / this.tiles.blendMs,
        MAX_PRIORITY,
      );
      most =
        Math.max(Math.min(shown, limit[parent[first >> 2]] - PRIORITY_STEPS), TILE_WAITING) | 0;
    }
    for (let node = first; node < first + FAMILY; node++) {
      const ofUncles = smaller(limit[uncles[2 * node]], limit[uncles[2 * node + 1]]);
      limit[node] = size[node] > 0 ? smaller(smaller(most, limit[seamUncle[node]]), ofUncles) : 0;
    }
  }

  /** Sets each node's own priority, as far as the first leaf that it splits. */
  private nextSplit(from: number, to: number): number {
    const { parent, firstChild, rulePriority, limit, splitPriority } = this.nodes;
    let blending = 0;
    let node = from;
    for (; node < to; node++) {
      const byRule = smaller(rulePriority[node], rulePriority[parent[node >> 2]] - PRIORITY_STEPS);
      const wanted = smaller(byRule, COMPLETE);
      const allowed = limit[node];
      const own = smaller(wanted, allowed);
      rulePriority[node] = byRule;
      splitPriority[node] = own;
      blending |= isLess(TILE_MISSING, allowed) & isLess(allowed, wanted);
      if (isLess(PRIORITY_STEPS - 1, own) & isLess(firstChild[node], ROOT)) break;
    }
    if (blending) this.blending = true;
    return node;
  }

  private prune(): void {
    const { nodes } = this;
    for (let node = this.nextMerge(nodes.count); node >= ROOT; node = this.nextMerge(node)) {
      nodes.merge(node);
    }
  }

  /** Going backwards, hands each priority on to the uncles, as far as a node that it no longer splits. */
  private nextMerge(before: number): number {
    const { uncles, seamUncle, firstChild, splitPriority } = this.nodes;
    const { wraps } = this.nodes.pyramid;
    let node = before - 1;
    for (; node >= ROOT; node--) {
      const own = splitPriority[node];
      const across = uncles[2 * node];
      const down = uncles[2 * node + 1];
      splitPriority[across] = larger(splitPriority[across], own);
      splitPriority[down] = larger(splitPriority[down], own);
      if (wraps) splitPriority[seamUncle[node]] = larger(splitPriority[seamUncle[node]], own);
      if (isLess(own, PRIORITY_STEPS) & isLess(NONE, firstChild[node])) break;
    }
    return node;
  }

  private markNeededTiles(): void {
    const { count, childTile, splitPriority } = this.nodes;
    for (let first = ROOT; first < count; first += FAMILY) {
      const most = larger(
        larger(splitPriority[first], splitPriority[first + 1]),
        larger(splitPriority[first + 2], splitPriority[first + 3]),
      );
      if (most > 0) childTile[first >> 2]!.neededInRound = this.round;
    }
  }
}
