import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeEditFile } from '../../../shared/edits/edit-file.ts';
import { mountains } from '../../quality/landscape.ts';
import { seededRandom } from '../../support/random.ts';
import { startServer } from '../../support/server.ts';
import { download, onGrid, readGlb } from './support.ts';

const [WIDTH, HEIGHT] = [90, 70];
const landscape = mountains();
const heightAt = (col, row) => Math.round(landscape(col, row));

// A disc around an island, a corner of the terrain, a slit along a window's side, and scattered cells.
const random = seededRandom(3);
const HOLES = new Uint8Array((WIDTH - 1) * (HEIGHT - 1)).map((_, n) => {
  const [col, row] = [n % (WIDTH - 1), Math.floor(n / (WIDTH - 1))];
  const radius = Math.hypot(col - 40, row - 30);
  const isShaped = (radius < 15 && radius > 4) || (col > 75 && row > 55) || (col === 39 && row < 9);
  return Number(isShaped || random() < 0.005);
});
const isHole = (col, row) => HOLES[row * (WIDTH - 1) + col] === 1;

let server, terrain;
beforeAll(async () => {
  server = await startServer({ pages: false });
  const values = new Float32Array(WIDTH * HEIGHT).map((_, n) =>
    heightAt(n % WIDTH, (n / WIDTH) | 0),
  );
  const file = encodeEditFile({
    width: WIDTH,
    height: HEIGHT,
    cellSize: [10, 10],
    heights: [{ col: 0, row: 0, width: WIDTH, height: HEIGHT, values }],
    holes: [{ col: 0, row: 0, width: WIDTH - 1, height: HEIGHT - 1, values: HOLES }],
    attachments: new Map(),
  });
  const response = await fetch(server.terrains, { method: 'POST', body: new Blob(file) });
  const info = await response.json();
  terrain = { info, url: `${server.terrains}/${info.id}` };
});
afterAll(() => server.close());

async function levelsOf(options) {
  const { bytes, report } = await download(terrain, 'glb', options);
  expect(report.warnings.join()).not.toMatch(/holes/);
  return (await readGlb(bytes)).map(({ positions, indices }, n) => ({
    points: onGrid(positions, terrain.info),
    indices,
    ...report.lods[n],
  }));
}

/** Two probes in each cell must meet one triangle, or none in a hole, and each sample be within the error. */
function expectCut({ points, indices, maxError }, [left, top, width, height]) {
  const area = (a, b, c) => (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);
  const hits = new Uint8Array(HOLES.length);
  let [covered, error] = [0, 0];
  for (let n = 0; n < indices.length; n += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => points[indices[n + k]]);
    const weightsAt = (p) => [area(p, b, c), area(a, p, c), area(a, b, p)];
    covered += area(a, b, c) / 2;
    for (let row = Math.min(a[2], b[2], c[2]); row <= Math.max(a[2], b[2], c[2]); row++) {
      for (let col = Math.min(a[0], b[0], c[0]); col <= Math.max(a[0], b[0], c[0]); col++) {
        for (const offset of [1 / Math.PI, 1 / Math.SQRT2]) {
          const weights = weightsAt([col + offset, 0, row + Math.LN2]);
          hits[row * (WIDTH - 1) + col] += Math.min(...weights) > 0;
        }
        const [u, v, w] = weightsAt([col, 0, row]);
        const drawn = (u * a[1] + v * b[1] + w * c[1]) / (u + v + w);
        if (Math.min(u, v, w) >= 0) error = Math.max(error, Math.abs(drawn - heightAt(col, row)));
      }
    }
  }
  const expected = HOLES.map((_, n) => {
    const [col, row] = [n % (WIDTH - 1), Math.floor(n / (WIDTH - 1))];
    const inWindow = col >= left && row >= top && col < left + width - 1 && row < top + height - 1;
    return inWindow && !isHole(col, row) ? 2 : 0;
  });
  expect(hits.findIndex((count, n) => count !== expected[n])).toBe(-1);
  expect(covered).toBe(expected.filter(Boolean).length);
  expect(error).toBeCloseTo(maxError, 1);
}

test('every level of a mesh has exactly the holes of its terrain, and keeps to the budget', async () => {
  const levels = await levelsOf({ maxTriangles: 3000, lods: 4 });
  expect(levels.length).toBeGreaterThan(2);
  expect(levels[0].triangles).toBeLessThanOrEqual(3000);
  for (const level of levels) expectCut(level, [0, 0, WIDTH, HEIGHT]);
});

test('two windows that share a side through holes have the same vertices where both have ground', async () => {
  const sides = [];
  for (const window of [
    [0, 0, 41, HEIGHT],
    [40, 0, 50, HEIGHT],
  ]) {
    const [level] = await levelsOf({ window: window.join(), maxError: 20 });
    expectCut(level, window);
    const isShared = (row) =>
      [row - 1, row].some((j) => !isHole(39, j) && !isHole(40, j) && j >= 0);
    const rows = level.points.flatMap(([col, , row]) => (col === 40 && isShared(row) ? row : []));
    sides.push(rows.sort((a, b) => a - b));
  }
  expect(sides[0].length).toBeGreaterThan(5);
  expect(sides[0]).toEqual(sides[1]);
});

test('a budget that the holes do not fit is refused, with one that they do', async () => {
  const refusal = await download(terrain, 'glb', { maxTriangles: 50 }).catch(String);
  const [, maxTriangles] = refusal.match(/holes alone need a maxTriangles of (\d+)/);
  expectCut((await levelsOf({ maxTriangles }))[0], [0, 0, WIDTH, HEIGHT]);
});

test('a window of nothing but holes is refused', async () => {
  await expect(download(terrain, 'glb', { window: '78,58,12,12' })).rejects.toThrow(/but holes/);
});

test('a heightmap, which cannot have holes, warns of them', async () => {
  const { report } = await download(terrain, 'png');
  expect(report.warnings).toEqual([expect.stringMatching(/holes, which are drawn as ground/)]);
});
