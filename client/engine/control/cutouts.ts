/**
 * Rectangles that the terrain leaves to a volume.
 *
 * The nodes along a wanted cutout's outline split as far as they can. Once they all have, it opens: the
 * leaves inside are left out, and each edge on the outline gets a vertex on every sample and nowhere
 * else. The volume ends on those same samples, so it need know nothing of the patches or the rule.
 */
import type { LodSettings } from '../../../shared/lod/settings.ts';
import type { Spacing } from '../../../shared/tessellator/spacing.ts';
import { FAMILY } from './boxes.ts';
import { NONE, ROOT, type Nodes } from './nodes.ts';
import { MAX_PRIORITY } from './quadtree.ts';
import type { Refiner } from './refiner.ts';
import { LEVEL_STEPS } from './template-set.ts';
import type { View } from './view.ts';

/** Its sides are on multiples of CUTOUT_CELLS, or on the terrain's border. */
export class Cutout {
  isWanted = false;
  isOpen = false;
  /** Whether the volume answers the rays that meet the ground here. */
  takesRays = false;

  constructor(
    readonly west: number,
    readonly north: number,
    readonly east: number,
    readonly south: number,
  ) {}

  /** By how many cells a square reaches into it, along the axis where that is less. 0 if they touch. */
  overlap(west: number, north: number, size: number): number {
    return Math.min(
      this.east - west,
      this.south - north,
      west + size - this.west,
      north + size - this.north,
    );
  }

  /** Whether a square touches its outline, while that is wanted. */
  pins(west: number, north: number, size: number): boolean {
    const isWithin =
      west > this.west &&
      north > this.north &&
      west + size < this.east &&
      north + size < this.south;
    return this.isWanted && !isWithin && this.overlap(west, north, size) >= 0;
  }
}

/** Odd spacing puts no vertex on a sample. */
const withoutOdd = (spacing: Spacing): Spacing =>
  spacing === 'fractional_odd' ? 'fractional_even' : spacing;

/** Kinds of rule, each made to keep to some cutouts. A terrain without any never pays for this. */
export function aroundCutouts(rules: (new () => Refiner)[], cutouts: readonly Cutout[]): Refiner[] {
  const isPinned = (cutout: Cutout, { west, north, size }: Nodes, node: number): boolean =>
    size[node] > 0 && cutout.pins(west[node], north[node], size[node]);

  const isOmitted = ({ west, north, size }: Nodes, leaf: number): boolean => {
    for (const cutout of cutouts)
      if (cutout.isOpen && cutout.overlap(west[leaf], north[leaf], size[leaf]) > 0) return true;
    return false;
  };

  const around = (Rule: new () => Refiner): Refiner =>
    new (class extends Rule {
      override readonly omits = isOmitted;

      override templatesFor(spacing: Spacing): Refiner['templates'] {
        return super.templatesFor(withoutOdd(spacing));
      }

      override prepare(view: View, settings: LodSettings, relaxation: number): void {
        const spacing = withoutOdd(settings.spacing);
        super.prepare(
          view,
          spacing === settings.spacing ? settings : { ...settings, spacing },
          relaxation,
        );
      }

      override assess(nodes: Nodes, from: number, to: number): void {
        super.assess(nodes, from, to);
        for (const cutout of cutouts) {
          for (let node = from; node < to; node++)
            if (isPinned(cutout, nodes, node)) nodes.rulePriority[node] = MAX_PRIORITY;
        }
      }

      override finish(nodes: Nodes): void {
        super.finish(nodes);
        for (const cutout of cutouts)
          cutout.isOpen = cutout.isWanted && this.isFinest(cutout, nodes, ROOT);
      }

      override edgeLevel(nodes: Nodes, leaf: number, side: number, across: number): number {
        return across !== NONE && isOmitted(nodes, across)
          ? nodes.size[leaf] * LEVEL_STEPS
          : super.edgeLevel(nodes, leaf, side, across);
      }

      private isFinest(cutout: Cutout, nodes: Nodes, node: number): boolean {
        if (!isPinned(cutout, nodes, node)) return true;
        const first = nodes.firstChild[node];
        if (first === NONE) return nodes.size[node] <= this.gridCells;
        for (let child = first; child < first + FAMILY; child++)
          if (!this.isFinest(cutout, nodes, child)) return false;
        return true;
      }
    })();
  return rules.map(around);
}
