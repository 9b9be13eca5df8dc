import { describe, expect, test } from 'vitest';
import { EDGE_RULES } from '../../../shared/lod/edge-rules.ts';
import { blendLevel, levelForErrors, priorityForError } from '../../../shared/lod/error-rule.ts';

describe('the edge rules', () => {
  test.each([
    [100, { factor: 5, slope: 0.5, shift: 0 }, 32.5],
    [100, { factor: 5, slope: 1, shift: 0.2 }, 16.75],
    [4, { factor: 5, slope: 0.5, shift: 0 }, 64],
    [100, { factor: 5, slope: 0.5, shift: -0.6 }, 1],
    [0, { factor: 0, slope: 1, shift: 0 }, 1],
  ])('distance: %d cells away with %o is level %d', (distanceCells, settings, level) => {
    expect(EDGE_RULES.distance({ distanceCells }, settings)).toBeCloseTo(level);
  });

  test.each([
    [100, 12.5],
    [2, 1],
    [1e4, 64],
  ])('screen: %d px in triangles of 8 is level %d', (diameterPixels, level) => {
    expect(EDGE_RULES.screen({ diameterPixels }, { triangleSize: 8 })).toBe(level);
  });

  test('range is linear between near and far, and a step where they coincide', () => {
    const levels = (far) =>
      [0, 100, 200, 300, 900].map((distance) =>
        EDGE_RULES.range({ distance }, { near: 100, far, maxLevel: 40, minLevel: 4 }),
      );
    expect(levels(300)).toEqual([40, 40, 22, 4, 4]);
    expect(levels(100)).toEqual([40, 40, 4, 4, 4]);
  });
});

describe('the error rule', () => {
  test.each([
    [[0.5, 0.2, 0.1], 2],
    [[1, 0.5, 0.2], 4],
    [[9, 1, 0.5], 6],
    [[9, 3, 1], 8],
  ])('errors of %o tolerances take level %d', (errors, level) => {
    expect(levelForErrors(...errors)).toBe(level);
  });

  test('a level rises without a jump as the camera comes closer', () => {
    const levels = Array.from({ length: 10_000 }, (_, n) => 1.0005 ** n / 20).map((share) =>
      levelForErrors(4 * share, 2 * share, share),
    );
    const steps = levels.slice(1).map((level, n) => level - levels[n]);
    expect([levels[0], levels.at(-1)]).toEqual([2, 8]);
    expect(Math.min(...steps)).toBe(0);
    expect(Math.max(...steps)).toBeLessThan(0.02);
  });

  test('a patch splits at level 8 into children at 4, which are done when its error is reached', () => {
    expect(blendLevel(2, 1, 1)).toBe(8);
    expect(blendLevel(7, 0, 0)).toBe(4);
    expect(blendLevel(7, 1, 0)).toBe(7);
    expect(priorityForError(1)).toBeCloseTo(2, 9);
    expect([0, 1e20].map(priorityForError)).toEqual([0, 32]);
  });
});
