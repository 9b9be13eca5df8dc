import { isLess, larger, smaller } from '../../../shared/lod/branchless.ts';
import { blendLevel, levelForErrors, priorityForError } from '../../../shared/lod/error-rule.ts';
import type { LodSettings } from '../../../shared/lod/settings.ts';
import type { Spacing } from '../../../shared/tessellator/spacing.ts';
import { ERROR_LEVELS, NODE_CELLS } from '../../../shared/tile/nodes.ts';
import { FAMILY } from './boxes.ts';
import { ROOT, type Nodes } from './nodes.ts';
import { PRIORITY_STEPS } from './quadtree.ts';
import type { Refiner } from './refiner.ts';
import { LEVEL_STEPS, TemplateSet, type Capacity } from './template-set.ts';
import type { View } from './view.ts';

/** An edge is never coarser than the patches beside it, so no side has less room than the inside. */
const CAPACITIES: Capacity[] = [1, 2, 3, 4].flatMap((inner) => [
  ...[1, 2, 3, 4].filter((whole) => whole >= inner).map((whole) => ({ inner, whole, split: 0 })),
  ...[2, 3, 4].map((split) => ({ inner, whole: 4, split })),
]);
const EVEN = new TemplateSet(CAPACITIES, false);
const ODD = new TemplateSet(CAPACITIES, true);

/** A priority as a number from 0 to 1. */
const shareOf = (priority: number): number =>
  smaller(larger(priority, 0), PRIORITY_STEPS) * (1 / PRIORITY_STEPS);

/** Small patches at low levels, each as fine as its own error asks. */
export class ErrorRefiner implements Refiner {
  readonly gridCells = NODE_CELLS;
  spacing: Spacing = 'fractional_even';
  templates = EVEN;

  /** What the spacing makes of a level: this is added, and only these bits are kept. */
  private addedSteps = 0;
  private keptBits = -1;
  /** The tolerated height in grid space, which grows with distance as a pixel does. */
  private toleranceAtEye = 0;
  private tolerancePerDistance = 0;

  get drawsDiagonals(): boolean {
    return this.spacing === 'fractional_even';
  }

  templatesFor(spacing: Spacing): TemplateSet {
    return spacing === 'fractional_odd' ? ODD : EVEN;
  }

  prepare(view: View, settings: LodSettings, relaxation: number): void {
    // Errors are known at even levels, so equal spacing keeps to those, and needs no middle segment.
    const isOdd = settings.spacing === 'fractional_odd';
    this.keptBits = settings.spacing === 'equal' ? -2 * LEVEL_STEPS : -1;
    this.addedSteps = isOdd ? LEVEL_STEPS : ~this.keptBits;
    this.spacing = isOdd ? 'fractional_odd' : 'fractional_even';
    this.templates = this.templatesFor(settings.spacing);
    const tolerance = (settings.maxError * relaxation) / view.scaleY;
    this.toleranceAtEye = tolerance * view.pixelAtEye;
    this.tolerancePerDistance = tolerance * view.pixelPerDistance;
  }

  assess({ boxes, size, errors, level, rulePriority }: Nodes, from: number, to: number): void {
    const { distance, slack, bulge } = boxes;
    const { toleranceAtEye, tolerancePerDistance } = this;
    for (let node = from; node < to; node++) {
      const at = node * ERROR_LEVELS.length;
      let error2 = errors[at];
      let error4 = errors[at + 1];
      let error6 = errors[at + 2];
      let error8 = errors[at + 3];
      if (bulge[node] > 0) {
        // A globe's curve adds to each error, by the square of the triangles' size.
        const curve = bulge[node] * size[node] * size[node];
        error2 += curve * (1 / 4);
        error4 += curve * (1 / 16);
        error6 += curve * (1 / 36);
        error8 += curve * (1 / 64);
      }
      const share = 1 / ((toleranceAtEye + tolerancePerDistance * distance[node]) * slack[node]);
      level[node] = levelForErrors(error2 * share, error4 * share, error6 * share);
      // The arrays cut the fraction off, so adding a half rounds.
      rulePriority[node] = priorityForError(error8 * share) * PRIORITY_STEPS + 0.5;
    }
  }

  finish({ count, parent, level, splitPriority, steps }: Nodes): void {
    for (let first = ROOT; first < count; first += FAMILY) {
      const sinceSplit = shareOf(splitPriority[parent[first >> 2]] - PRIORITY_STEPS);
      for (let node = first; node < first + FAMILY; node++) {
        const blended = blendLevel(level[node], sinceSplit, shareOf(splitPriority[node]));
        steps[node] = blended * LEVEL_STEPS + 0.5;
      }
    }
  }

  innerLevel({ steps }: Nodes, leaf: number): number {
    return this.space(steps[leaf]);
  }

  edgeLevel({ size, steps }: Nodes, leaf: number, _side: number, across: number): number {
    const halved = isLess(size[leaf], size[across]);
    return this.space(larger(steps[leaf], (steps[across] + halved) >> halved));
  }

  drawsEverySample({ size, steps }: Nodes, leaf: number): boolean {
    const finest = size[leaf] === NODE_CELLS && steps[leaf] === NODE_CELLS * LEVEL_STEPS;
    return finest && this.drawsDiagonals;
  }

  private space(steps: number): number {
    return (steps + this.addedSteps) & this.keptBits;
  }
}
