import { beforeAll, describe, expect, test, vi } from 'vitest';
import { RULES } from '../../../../shared/lod/settings.ts';
import { SPACINGS } from '../../../../shared/tessellator/spacing.ts';
import { importSource, SAMPLE } from '../../../quality/source.ts';
import { randomLod, randomView, referenceView } from '../../../quality/views.ts';
import { cameraAt, rendererOf, useHeadless } from '../../../support/headless.ts';
import { seededRandom } from '../../../support/random.ts';

const headless = useHeadless();
const renderer = rendererOf();
let sample;
let terrain;
let camera;
beforeAll(async () => {
  sample = (await importSource(headless.server, SAMPLE)).terrain;
  terrain = await headless.load(sample, { lod: { maxError: 0.01, maxTriangles: 1e9 } });
  await terrain.settled(cameraAt({ position: [0, 21_000, 0], pitch: -90 }), renderer);
  camera = cameraAt(referenceView(sample));
});

async function trianglesFor(lod) {
  terrain.lod = { maxTriangles: 2e6, spacing: 'fractional_even', ...lod };
  await terrain.settled(camera, renderer);
  return terrain.stats.triangles;
}

test("the sample's reference view keeps to its triangles, draw calls and bytes", async () => {
  const fetched = vi.spyOn(globalThis, 'fetch');
  const fresh = await headless.load(sample, { lod: { maxError: 2.5 } });
  await fresh.settled(camera, renderer);
  const lengths = fetched.mock.settledResults.map(({ value }) =>
    value.headers.get('content-length'),
  );
  fetched.mockRestore();
  // Each count is held from both sides, so that drawing or counting nothing fails too.
  const { triangles, drawCalls, tiles } = fresh.stats;
  const bytes = lengths.map(Number).reduce((a, b) => a + b);
  expect(lengths.filter((length) => length > 0).length).toBe(tiles + 1);
  expect({ drawCalls, tiles }).toEqual({ drawCalls: 21, tiles: 23 });
  expect(triangles / 73_400).toBeCloseTo(1, 1);
  expect(bytes / 882_000).toBeCloseTo(1, 1);
});

test('patches tile the terrain, and neighbours differ by one depth at most', () => {
  const random = seededRandom(11);
  let mixed = 0;
  for (let n = 0; n < 30; n++) {
    terrain.lod = randomLod(RULES[n % RULES.length], SPACINGS[n % SPACINGS.length], random);
    terrain.update(cameraAt(randomView(terrain, random)), renderer);
    const sizes = new Int32Array(256 ** 2);
    let area = 0;
    terrain.forEachPatch(({ min, max }) => {
      const [i, j, size] = [min.x / 80 + 128, min.z / 80 + 128, (max.x - min.x) / 80];
      for (let row = j; row < j + size; row++)
        sizes.fill(size, 256 * row + i, 256 * row + i + size);
      area += size ** 2;
    });
    const apart = (a, b) => Math.max(a, b) > 2 * Math.min(a, b);
    const faults = sizes.filter(
      (size, k) => (k % 256 > 0 && apart(size, sizes[k - 1])) || apart(size, sizes[k - 256]),
    );
    expect([area, sizes.includes(0), faults.length]).toEqual([256 ** 2, false, 0]);
    mixed += Number(new Set(sizes).size > 2);
  }
  // Patches of one size are balanced whatever the code does.
  expect(mixed).toBeGreaterThan(15);
});

test.each([
  ['error', 'maxError', 4, 1],
  ['distance', 'factor', 1, 4],
  ['distance', 'slope', 0.9, 0.4],
  ['distance', 'shift', -0.1, 0.3],
  ['screen', 'triangleSize', 16, 6],
  ['range', 'minLevel', 1, 60],
  ['uniform', 'level', 4, 16],
])('under the %s rule, %s from %d to %d adds triangles', async (rule, key, from, to) => {
  const base = { rule, factor: 3, slope: 0.5, shift: 0, near: 500, far: 5000, maxLevel: 64 };
  const few = await trianglesFor({ ...base, [key]: from });
  expect(await trianglesFor({ ...base, [key]: to })).toBeGreaterThan(1.5 * few);
});

describe('maxTriangles', () => {
  const GREEDY = {
    maxError: 1e-6,
    factor: 1e9,
    triangleSize: 1e-3,
    minLevel: 64,
    maxLevel: 64,
    level: 64,
  };

  test.each(RULES)('holds for the %s rule from the first frame, and is used', async (rule) => {
    for (const maxTriangles of [100, 20_000, 300_000]) {
      terrain.lod = { ...GREEDY, rule, maxTriangles };
      terrain.update(camera, renderer);
      expect(terrain.stats.triangles).toBeLessThanOrEqual(maxTriangles);
      const used = (await trianglesFor({ maxTriangles })) / maxTriangles;
      expect(used).toBeLessThanOrEqual(1);
      if (maxTriangles > 100) expect(used).toBeGreaterThan(0.5);
    }
  });

  test('follows a slider in small steps, and lets go when there is room', async () => {
    const free = await trianglesFor({ rule: 'error', maxError: 1 });
    let last = await trianglesFor({ maxTriangles: 50_000 });
    for (let maxTriangles = 51_000; maxTriangles < 80_000; maxTriangles += 1000) {
      const next = await trianglesFor({ maxTriangles });
      expect(Math.abs(next / last - 1)).toBeLessThan(0.08);
      last = next;
    }
    expect(last).toBeGreaterThan(65_000);
    expect(await trianglesFor({})).toBe(free);
  });
});
