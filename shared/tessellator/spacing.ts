/**
 * How a level divides an edge (OpenGL 4.5, section 11.2.2).
 *
 * An edge is a row of 65 slots between 66 stops: 32 slots, a middle one, and the first 32 mirrored.
 * A slot holds a whole segment, a short one that is still growing, or nothing. As the level rises,
 * slots come alive in a fixed order, so a mesh made for a high level draws every lower one: the
 * stops around an empty slot coincide. shaders/spacing.glsl is the same arithmetic.
 *
 * OpenGL leaves the order open. Ours halves the gaps, like the marks of a ruler:
 *
 *   slot      0    7  8    15 16   23 24    31
 *   level 2   #
 *   level 4   #                              #
 *   level 8   #             #  #             #
 *   level 16  #    #  #     #  #    #  #     #
 *
 * Live slots are thus even and odd in turn at every power of two. A slot's parity picks its
 * diagonal, so a quad at level 2n is exactly four quads at level n, and a patch can split unseen.
 */

export const SPACINGS = ['equal', 'fractional_even', 'fractional_odd'] as const;
export type Spacing = (typeof SPACINGS)[number];

export const MAX_LEVEL = 64;
export const MIDDLE_SLOT = 32;
export const LAST_SLOT = 64;
export const LAST_STOP = 65;

/** The slots of the first half, in the order in which they come alive. */
const BIRTH_ORDER = [0, 31];
for (let stops = [16], gap = 8; gap >= 1; gap /= 2) {
  for (const stop of stops) BIRTH_ORDER.push(stop - 1, stop);
  stops = [...stops.map((stop) => stop - gap), ...stops.map((stop) => stop + gap)];
}

/** Bit r is set if the r-th slot to come alive lies between this stop and the edge's nearer end. */
export function birthsBefore(stop: number): number {
  const fromEnd = Math.min(stop, LAST_STOP - stop);
  return BIRTH_ORDER.reduce((bits, slot, r) => (slot < fromEnd ? bits | (1 << r) : bits), 0) >>> 0;
}

/** The live slots, in order, when each half has `half` segments. */
export function liveSlots(half: number, middle: boolean): number[] {
  const first = BIRTH_ORDER.slice(0, half).sort((a, b) => a - b);
  const second = first.map((slot) => LAST_SLOT - slot).reverse();
  return [...first, ...(middle ? [MIDDLE_SLOT] : []), ...second];
}

/** A cell is cut from (0, 0) to (1, 1) if its column and row agree in sign, else the other way. */
export function diagonalSign(slot: number): 1 | -1 {
  return slot <= MIDDLE_SLOT === (slot % 2 === 0) ? 1 : -1;
}

/** The sign of each segment of a whole-numbered level. */
export function diagonalSigns(level: number): number[] {
  return liveSlots(level >> 1, level % 2 === 1).map(diagonalSign);
}

/** The level that takes effect: clamped, and for equal spacing rounded up. NaN gives the least. */
export function clampLevel(level: number, spacing: Spacing): number {
  const least = spacing === 'fractional_even' ? 2 : 1;
  const most = spacing === 'fractional_odd' ? MAX_LEVEL - 1 : MAX_LEVEL;
  const clamped = level > least ? Math.min(level, most) : least;
  return spacing === 'equal' ? Math.ceil(clamped) : clamped;
}

/** The ε of the specification's "1 + ε": the least growth that 32-bit coordinates keep apart. */
const LEVEL_EPSILON = 2 ** -13;

export interface Division {
  slots: number[];
  /** Where a stop lies, from 0 to 1. */
  position(stop: number): number;
}

export function divide(requestedLevel: number, spacing: Spacing): Division {
  const clamped = clampLevel(requestedLevel, spacing);
  const middle = spacing === 'equal' ? clamped % 2 : Number(spacing === 'fractional_odd');
  const half = Math.ceil((clamped - middle) / 2);
  const level = Math.max(clamped, 2 * (half - 1) + middle + LEVEL_EPSILON);

  const lengths = new Float64Array(MIDDLE_SLOT);
  for (let r = 0; r < half; r++) lengths[BIRTH_ORDER[r]] = Math.min(1, (level - middle) / 2 - r);
  const positions = new Float64Array(LAST_STOP + 1);
  for (let stop = 0, covered = 0; stop <= MIDDLE_SLOT; covered += lengths[stop++]) {
    // On this grid both x and 1 - x are 32-bit floats, so the edge is exactly symmetric.
    positions[stop] = Math.round((covered / level) * 2 ** 24) / 2 ** 24;
    positions[LAST_STOP - stop] = 1 - positions[stop];
  }
  return { slots: liveSlots(half, middle === 1), position: (stop) => positions[stop] };
}

/** An inner level of 1 counts as 1 + ε, unless the whole patch is undivided. */
export function divideInner(level: number, spacing: Spacing): Division {
  return divide(Math.max(clampLevel(level, spacing), 1 + LEVEL_EPSILON), spacing);
}
