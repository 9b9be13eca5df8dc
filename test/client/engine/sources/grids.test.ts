// Terrains from plain heights, in Node: the same tiles as the server's, and clear refusals.
import { Raycaster, Vector3 } from 'three';
import { heightArray, heightFunction } from 'scarp/sources';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { mountains } from '../../../quality/landscape.ts';
import { averaging, gridOf } from '../../../quality/page/sources.ts';
import { cameraAt, rendererOf, useHeadless } from '../../../support/headless.ts';

const headless = useHeadless();
const load = (source, options) => headless.load({ url: source }, options);
const SIZE = { width: 1013, height: 600, cellSize: 10 };
const WHOLE = { col: 0, row: 0, width: SIZE.width, height: SIZE.height };
const VIEW = { position: [0, 2700, 2500], pitch: -15 };
const xOf = (col) => (col - (SIZE.width - 1) / 2) * 10;
const zOf = (row) => (row - (SIZE.height - 1) / 2) * 10;
const same = (a, b) => a.length === b.length && a.every((value, n) => Object.is(value, b[n]));

let heights;
beforeAll(() => void (heights = gridOf(SIZE, mountains())));

async function trianglesOf(terrain) {
  await terrain.settled(cameraAt(VIEW), rendererOf());
  return terrain.stats.triangles;
}

describe('an array', () => {
  test('draws as many triangles as the same heights from the server', async () => {
    const valueAt = (col, row) => heights[row * SIZE.width + col];
    const served = await headless.load(await headless.server.addTerrain({ ...SIZE, valueAt }));
    const terrain = await load(heightArray(heights, SIZE));
    const { minHeight, maxHeight, cellSize } = served.info;
    expect(terrain.info).toMatchObject({ minHeight, maxHeight, cellSize, nodataCount: 0 });
    expect((await trianglesOf(terrain)) / (await trianglesOf(served))).toBeCloseTo(1, 1);
  });

  test.each([
    ['high', 4000.123],
    ['about the sea', -1500.7],
    ['deep', -9000.3],
  ])('of floats that lie %s comes back bit for bit, and is left alone', async (_, base) => {
    const floats = heights.map((metres) => base + metres / 0.9);
    const given = floats.slice();
    const terrain = await load(heightArray(given, SIZE));
    expect(same(given, floats)).toBe(true);
    given.fill(0);
    expect(same(await terrain.readHeights(WHOLE), floats)).toBe(true);
  });

  test('may be a plain one of 2 × 2, with cells of 1 m', async () => {
    const terrain = await load(heightArray([0, 0, 4, 4], { width: 2, height: 2 }));
    expect(terrain.heightAt(0.2, 0.25)).toBe(3);
  });

  const three = { width: 3, height: 2 };
  const six = [1, 2, 3, 4, 5, 6];
  test.each([
    [
      six,
      { width: 2, height: 2 },
      'heights has 6 values, but a width of 2 and a height of 2 need 4.',
    ],
    [six, { width: 1, height: 6 }, 'width must be a whole number from 2 to 16777217, but is 1.'],
    [
      six,
      { width: 2.5, height: 2 },
      'width must be a whole number from 2 to 16777217, but is 2.5.',
    ],
    [six, { width: 3 }, 'height must be a whole number from 2 to 16777217, but is undefined.'],
    [six, { ...three, cellSize: 0 }, /^cellSize must be a number of metres above 0.* but is 0\./],
    [six, { ...three, cellSize: [1, NaN] }, /^cellSize .* but is \[1, NaN\]\./],
    [six, { ...three, cellSize: '30' }, /^cellSize .* but is "30"\./],
    [six, { ...three, cellsize: 30 }, /^There is no option cellsize\..*cellSize/],
    [six, undefined, /^Give the size after the heights/],
    [undefined, three, /^heights must be an array of numbers/],
    [new ArrayBuffer(24), three, /^heights must be an array of numbers/],
    [[1, 2, 3, 4, '5', 6], three, 'The height at column 1, row 1 must be a number, but is "5".'],
    [[1, 2, 1e39, 4, 5, 6], three, /^The height at column 2, row 0 is infinite/],
    [six.map(() => NaN), three, /^Every one of the heights is NaN/],
  ])('%j with %j is refused by name', async (values, options, message) => {
    await expect(load(heightArray(values, options))).rejects.toThrow(message);
  });

  test('that is not wrapped is refused with the remedy', async () => {
    await expect(load(heights)).rejects.toThrow(/use heightArray/);
  });
});

describe.each([
  ['an array', (values) => heightArray(values, SIZE)],
  ['a streamed source', (values) => averaging(values, SIZE)],
])('a void in %s', (_, sourceOf) => {
  test('is filled from its rim, across tiles, and has no data', async () => {
    const plane = (col, row) => 1000 + col + 2 * row;
    const inVoid = (col, row) => Math.hypot(col - 512, row - 250) < 60;
    const values = gridOf(SIZE, (col, row) => (inVoid(col, row) ? NaN : plane(col, row)));
    const terrain = await load(sourceOf(values));
    await terrain.settled(cameraAt({ position: [0, 3000, -400], pitch: -90 }), rendererOf());
    const filled = await terrain.readHeights(WHOLE);
    const gaps = gridOf(SIZE, plane).map((metres, n) => Math.abs(metres - filled[n]));
    // The plane rises by 270 m across the void.
    expect(gaps.reduce((a, b) => Math.max(a, b))).toBeLessThan(8);
    expect([451, 453, 571, 573].map((col) => terrain.hasDataAt(xOf(col), zOf(250)))).toEqual([
      true,
      false,
      false,
      true,
    ]);
    expect(terrain.info.nodataCount / (Math.PI * 60 ** 2)).toBeCloseTo(1, 0);
  });
});

describe('a function', () => {
  test('of 65537² samples opens after one tile, and is asked only for what is looked at', async () => {
    let calls = 0;
    const wave = (x, z) => (calls++, 100 * Math.sin(x / 900) * Math.cos(z / 700));
    const terrain = await load(
      heightFunction(wave, { width: 65537, height: 65537, cellSize: [2, 3] }),
    );
    expect(calls).toBe(257 ** 2);
    await terrain.settled(cameraAt({ position: [5000, 150, 0], pitch: -20 }), rendererOf(320, 180));
    expect(calls).toBeLessThan(65537 ** 2 / 1000);
    expect(await terrain.heightAtAsync(-65536, 98304)).toBeCloseTo(wave(-65536, 98304), 4);
    expect(terrain.heightAt(5000, -300)).toBeCloseTo(wave(5000, -300), 2);
  });

  test('that is slow runs a few milliseconds at a time, however many tiles wait', async () => {
    // Each call takes 10 µs by this clock. A microtask runs only once the task is over.
    let [now, inTask, most] = [0, 0, 0];
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => now);
    const slow = () => {
      now += 0.01;
      if (inTask++ === 0) queueMicrotask(() => (inTask = 0));
      most = Math.max(most, inTask);
      return 0;
    };
    const terrain = await load(heightFunction(slow, { width: 513, height: 300 }));
    await terrain.readHeights({ col: 0, row: 0, width: 513, height: 300 });
    clock.mockRestore();
    expect(now).toBeGreaterThan(1000);
    expect(0.01 * most).toBeLessThan(5);
  });

  test('shows a spire that its coarse samples miss', async () => {
    const spire = (x, z) => (Math.hypot(x - 30, z - 30) < 15 ? 400 : 0);
    const terrain = await load(heightFunction(spire, { width: 2049, height: 2049, cellSize: 10 }));
    expect(terrain.info.maxHeight).toBe(0);
    await terrain.settled(cameraAt({ position: [0, 200, 600], pitch: -10 }), rendererOf());
    let highest;
    terrain.forEachPatch((box) => box.max.y >= 400 && (highest = box.getSize(new Vector3())));
    expect(highest.x).toBe(80);
    const ray = new Raycaster(new Vector3(30, 300, 600), new Vector3(0, 0, -1));
    expect(ray.intersectObject(terrain)[0].point.z).toBeCloseTo(42.5);
  });

  test.each([
    [() => undefined, /^The function must return a number, but gave undefined at x = -1, z = -1/],
    [(x) => 1 / x, /^The height at column 1, row 0 is infinite/],
    [[1, 2], /^heightFunction takes a function first/],
  ])('that is wrong is refused by name', async (heightAt, message) => {
    await expect(load(heightFunction(heightAt, { width: 3, height: 3 }))).rejects.toThrow(message);
  });
});

describe('a source of averaged levels', () => {
  test('gets the triangles that an array gets, though its coarse levels hide the ridges', async () => {
    const [averaged, whole] = await Promise.all(
      [averaging, heightArray].map(async (source) => {
        const terrain = await load(source(heights, SIZE), { lod: { maxError: 8 } });
        await terrain.settled(cameraAt({ position: [0, 3500, 0], pitch: -90 }), rendererOf());
        return terrain.stats.triangles;
      }),
    );
    expect(averaged / whole).toBeCloseTo(1, 1);
  });

  test('has its finest values, while they are still on their way too, and a clone starts anew', async () => {
    const terrain = await load(averaging(heights, SIZE), { lod: { maxError: 0.01 } });
    const above = cameraAt({ position: [0, 9000, 0], pitch: -90 });
    const coarse = terrain.heightAt(xOf(400), zOf(300));
    const reads = [];
    terrain.addEventListener(
      'progress',
      () => reads.length < 8 && reads.push(terrain.readHeights({ ...WHOLE, height: 9 })),
    );
    await terrain.settled(above, rendererOf());
    for (const read of await Promise.all(reads))
      expect(same(read, heights.subarray(0, 9 * 1013))).toBe(true);
    expect(same(await terrain.readHeights(WHOLE), heights)).toBe(true);
    expect(terrain.heightAt(xOf(400), zOf(300))).toBe(heights[300 * 1013 + 400]);

    const clone = terrain.clone();
    expect(coarse).not.toBe(heights[300 * 1013 + 400]);
    expect(clone.heightAt(xOf(400), zOf(300))).toBe(coarse);
    clone.dispose();
  });
});

describe('any source', () => {
  const withLevels = (coarse, fine) => ({
    open: () => ({
      ...SIZE,
      read: ({ width, height, stride }) =>
        new Float32Array(width * height).fill(stride === 4 ? coarse() : fine()),
    }),
  });

  test('whose coarsest level is all void keeps the heights of its finer ones', async () => {
    const terrain = await load(
      withLevels(
        () => NaN,
        () => 7,
      ),
    );
    expect(await terrain.heightAtAsync(0, 0)).toBe(7);
  });

  test.each([
    ['is warned of once if nothing listens', false, 1],
    ['is left to a listener', true, 0],
  ])('that throws for its detail %s', async (_, listens, warnings) => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const fine = vi.fn(() => {
      throw new Error('A slip.');
    });
    const terrain = await load(withLevels(() => 0, fine));
    if (listens) terrain.addEventListener('error', () => {});
    terrain.update(cameraAt({ position: [0, 50, 0], pitch: -90 }), rendererOf());
    await vi.waitUntil(() => fine.mock.calls.length > 4, { timeout: 20_000 });
    terrain.dispose();
    const messages = warn.mock.calls.map(([, error]) => error.message);
    warn.mockRestore();
    expect(messages).toEqual(Array(warnings).fill(expect.stringMatching(/A slip/)));
  });

  test('that was not called is not taken for an address', async () => {
    await expect(load(heightArray)).rejects.toThrow(/takes an address or a source/);
  });

  test("gets the load's options, and is given up when that is cancelled", async () => {
    const aborter = new AbortController();
    const open = vi.fn(() => new Promise(() => aborter.abort(new Error('Not now.'))));
    const options = { signal: aborter.signal, fetchOptions: { credentials: 'include' } };
    await expect(load({ open }, options)).rejects.toThrow('Not now.');
    expect(open).toHaveBeenCalledExactlyOnceWith(options);
  });

  test.each([
    [{ width: 3, height: 3, cellSize: 1 }, /either `heights` or `read`/],
    [
      { width: 3, height: 3, cellSize: 1, read: () => [1] },
      'read() must give 9 heights for a block of 3×3, but gave 1.',
    ],
    [{ width: 3, height: 3, read: () => [] }, /^cellSize must be/],
    [{ width: 3, height: 3, cellSize: 1, read: () => [], bounds: [1] }, /^bounds must be \[west/],
  ])('that opens to %j is refused by name', async (grid, message) => {
    await expect(load({ open: () => grid })).rejects.toThrow(message);
  });
});
