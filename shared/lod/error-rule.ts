/**
 * The error rule: the least level whose stored error is tolerable.
 *
 * Errors are stored for levels 2, 4, 6 and 8, and are true bounds only there. So a patch rests on
 * those levels, and climbs to the next over a short ramp that ends just as its error reaches the
 * tolerance. After level 8 it splits, into four patches at level 4: the very same triangles.
 *
 *   level                                      split
 *     8                               ___________|
 *     6                    __________/           |  the four children start at 4,
 *     4         __________/                      |  and move to their own levels
 *     2 _______/                                 |
 *       ------------------ the camera comes closer ------------------>
 */
import { twicePositivePart } from './branchless.ts';

/** A ramp's length, as a fraction of the distance to the patch. Longer is smoother and costs more. */
const RAMP = 0.06;

const LEVEL_BEFORE_SPLIT = 8;
const LEVEL_AFTER_SPLIT = LEVEL_BEFORE_SPLIT / 2;

/** Enough to have lost 1 at every depth of a quadtree, and still to complete a split. */
export const TOP_PRIORITY = 32;

/** Rises from 0 to `top`, by `perRamp` over each ramp, and gets there at an error of `end`. */
const rise = (error: number, end: number, top: number, perRamp: number): number =>
  twicePositivePart(top / 2 - twicePositivePart(end - error) * (perRamp / 4 / RAMP));

/** Errors here are shares of the tolerance. They must not grow with the level. */
export function levelForErrors(error2: number, error4: number, error6: number): number {
  return 2 + rise(error2, 1, 2, 2) + rise(error4, 1, 2, 2) + rise(error6, 1, 2, 2);
}

/**
 * How far a split has come. From 0 to 1 the patch climbs to level 8, at 1 it splits, and from 1 to 2
 * its children move to their own levels. That is done when the error at level 8 reaches the tolerance.
 */
export function priorityForError(error8: number): number {
  return rise(error8, 1 + (TOP_PRIORITY - 2) * RAMP, TOP_PRIORITY, 1);
}

/** A patch's level, by how far it has moved on from its parent's split, and how far towards its own. */
export function blendLevel(ownLevel: number, sinceSplit: number, towardsSplit: number): number {
  const grown = LEVEL_AFTER_SPLIT + (ownLevel - LEVEL_AFTER_SPLIT) * sinceSplit;
  return grown + (LEVEL_BEFORE_SPLIT - grown) * towardsSplit;
}
