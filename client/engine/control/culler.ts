import type { Holes } from '../edits/holes.ts';
import { FAMILY } from './boxes.ts';
import { Clearance } from './clearance.ts';
import { Horizon } from './horizon.ts';
import { NONE, OCCLUDER, ROOT, type Nodes } from './nodes.ts';
import { isCrest, updateOccluder } from './occluders.ts';
import type { Refiner } from './refiner.ts';
import type { View } from './view.ts';

/** Which patches are left out: none, those outside the frustum, or also those that ridges hide. */
export type Culling = 'off' | 'frustum' | 'horizon';

/** Lists the leaves that a view shows, from near to far. */
export class Culler {
  /** The first `shown` are those. The culled ones follow, up to `count`, if they are kept. */
  leaves = new Int32Array(0);
  shown = 0;
  count = 0;
  /** For each node, 1 if it is a leaf that is shown. */
  isShown = new Uint8Array(0);
  /** Unset while the ground is whole. */
  holes?: Pick<Holes, 'any'>;

  private readonly horizon = new Horizon();
  private readonly clearance = new Clearance();
  private nodes!: Nodes;
  private view!: View;
  private omits: Refiner['omits'];
  private culls = false;
  private drawsDiagonals = false;
  private occludes = false;

  run(nodes: Nodes, view: View, refiner: Refiner, culling: Culling): void {
    if (this.leaves.length < nodes.capacity) {
      this.leaves = new Int32Array(nodes.capacity);
      this.isShown = new Uint8Array(nodes.capacity);
    }
    this.nodes = nodes;
    this.view = view;
    this.omits = refiner.omits;
    this.culls = culling !== 'off';
    this.occludes = culling === 'horizon' && this.clearance.holds(nodes, view, refiner);
    this.drawsDiagonals = refiner.drawsDiagonals;
    this.horizon.clear(view, nodes.boxes);
    this.isShown.fill(0, 0, nodes.count);
    this.shown = 0;
    this.visit(ROOT);
    this.count = this.shown;
  }

  /** Ground that is out of sight still casts shadows. */
  keepCulled(): void {
    const { nodes, isShown } = this;
    for (let node = ROOT; node < nodes.count; node++) {
      if (nodes.isLeaf(node) && !isShown[node] && !this.omits?.(nodes, node))
        this.leaves[this.count++] = node;
    }
  }

  private visit(first: number): void {
    const { nodes, view, horizon } = this;
    const { size, firstChild } = nodes;
    const { outside } = nodes.boxes;
    const last = first + FAMILY - 1;
    const column = nodes.west[last];
    const row = nodes.north[last];
    const nearest = (view.eyeX > column ? 1 : 0) + (view.eyeZ > row ? 2 : 0);
    const suspects = horizon.empty ? 0 : horizon.hidesCorner(first, column, row);
    for (let turn = 0; turn < FAMILY; turn++) {
      const node = first + (nearest ^ turn);
      if (size[node] === 0 || (this.culls && outside[node])) continue;
      if ((suspects >> (node & 3)) & 1 && horizon.hides(node)) continue;
      if (firstChild[node] !== NONE) {
        this.visit(firstChild[node]);
        continue;
      }
      // A line of sight that goes into a hole, or a volume's tunnel, passes under all the ridges beyond.
      if (this.occludes && this.holes?.any(nodes.west[node], nodes.north[node], size[node]))
        this.occludes = false;
      if (this.omits?.(nodes, node)) continue;
      this.leaves[this.shown++] = node;
      this.isShown[node] = 1;
      if (this.occludes && isCrest(nodes, node, view)) this.raiseHorizon(node);
    }
  }

  private raiseHorizon(leaf: number): void {
    const { nodes, view } = this;
    const half = nodes.size[leaf] / 2;
    // Of the two diagonals, the one that lies across the line of sight.
    const falling = nodes.west[leaf] + half > view.eyeX !== nodes.north[leaf] + half > view.eyeZ;
    updateOccluder(nodes, leaf, falling, this.drawsDiagonals);
    this.horizon.raise(leaf, falling, nodes.occluders, OCCLUDER * leaf);
  }
}
