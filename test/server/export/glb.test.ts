import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { formOf, hills, startServer } from '../../support/server.ts';
import { addPlace, PLACES } from '../maps/support.ts';
import { sendJson } from '../support.ts';
import { download, errorOf, onGrid, readGlb } from './support.ts';

/** What 32-bit floats may add to an error, at these heights. */
const ROUNDING = 2e-4;

let server;
let terrain;
beforeAll(async () => {
  server = await startServer();
  terrain = await server.addTerrain({ width: 300, height: 270, cellSize: '20,31', name: 'Hills' });
});
afterAll(() => server.close());

/** Each level, with its `error` against `valueAt` and what the `report` says of it. */
async function meshesOf(options, of = terrain, valueAt = hills) {
  const { bytes, report } = await download(of, 'glb', options);
  const [left, top, width, height] = options.window ?? [0, 0, of.width, of.height];
  const lods = (await readGlb(bytes)).map((lod, level) => {
    const points = onGrid(lod.positions, of);
    const error = errorOf(points, lod.indices, valueAt, { left, top, width, height });
    return { ...lod, points, error, triangles: lod.indices.length / 3, report: report.lods[level] };
  });
  return Object.assign(lods, { warnings: report.warnings });
}

test('a mesh keeps within the error that was asked for, and reports what it reached', async () => {
  const [lod, ...others] = await meshesOf({ maxError: 12.5 });
  expect([lod.name, others]).toEqual(['Hills', []]);
  expect(lod.error).toBeLessThanOrEqual(12.5);
  expect(lod.error).toBeGreaterThan(12);
  const maxError = expect.closeTo(lod.error, 6);
  const { triangles, points } = lod;
  expect(lod.report).toEqual({ triangles, vertices: points.length, maxError });
  expect(lod.extras).toEqual({ maxError });
});

test.each([2, 3, 101, 3000])('a budget of %i triangles is used, and not passed', async (budget) => {
  const [lod] = await meshesOf({ maxTriangles: budget });
  expect([budget - 1, budget]).toContain(lod.triangles);
  expect(lod.report.maxError).toBeCloseTo(lod.error, 6);
});

test('a budget that is too small for the error holds, with a warning', async () => {
  const lods = await meshesOf({ maxTriangles: 500, maxError: 1 });
  expect(lods[0].triangles).toBeLessThanOrEqual(500);
  expect(lods.warnings).toEqual(['The budget does not reach an error of 1 m.']);
});

test('a window across four tiles is exact at an error of 0, and can be centred', async () => {
  const options = { window: [240, 245, 41, 25], maxError: 0 };
  const [lod] = await meshesOf(options);
  expect(lod.error).toBe(0);
  const [centred] = await readGlb(
    (await download(terrain, 'glb', { ...options, origin: 'window' })).bytes,
  );
  const moved = lod.points.map(([col, y, row]) => [(col - 260) * 20, y, (row - 257) * 31]);
  expect(centred.positions).toEqual(moved);
});

test('each level of a chain has half the triangles, from the vertices of the one before', async () => {
  const lods = await meshesOf({ maxTriangles: 4000, lods: 3 });
  expect(lods.map(({ name }) => name)).toEqual(['Hills_LOD0', 'Hills_LOD1', 'Hills_LOD2']);
  lods.slice(1).forEach((lod, n) => {
    const finer = new Set(lods[n].points.map(String));
    expect(lod.points.filter((point) => !finer.has(String(point)))).toEqual([]);
    expect(Math.abs(lod.triangles - lods[n].triangles / 2)).toBeLessThan(2);
    expect(lod.report.maxError).toBeCloseTo(lod.error, 6);
    expect(lod.error).toBeGreaterThan(lods[n].error);
  });
});

test('a chain that cannot go on ends early, with a warning', async () => {
  const lods = await meshesOf({ maxTriangles: 60, lods: 10 });
  expect(lods.length).toBeLessThan(6);
  expect(lods.warnings).toEqual([expect.stringContaining(`ends at LOD${lods.length - 1}`)]);
});

test('windows with a common border and error meet exactly, at any two levels', async () => {
  // Terraces give many samples the same error.
  const valueAt = (col, row) => 40 * Math.round(hills(col, row) / 40);
  const stepped = await server.addTerrain({ width: 200, height: 160, valueAt, cellSize: 7.3 });
  const [own, east, south] = await Promise.all(
    [
      [10, 5, 91, 81],
      [100, 5, 57, 81],
      [10, 85, 91, 66],
    ].map((window) => meshesOf({ window, maxError: 19, lods: 3 }, stepped, valueAt)),
  );
  const seam = ({ positions, points }, axis, line) =>
    positions
      .filter((_, n) => points[n][axis] === line)
      .map(String)
      .sort();
  expect(seam(own[0], 0, 100).length).toBeGreaterThan(10);
  for (const level of [0, 1, 2]) {
    expect(seam(east[level], 0, 100)).toEqual(seam(own[0], 0, 100));
    expect(seam(south[level], 2, 85)).toEqual(seam(own[1], 2, 85));
  }
});

test('normals stand upright on the ground, and UVs run from the north-west', async () => {
  const valueAt = (col, row) => 3 * col + 8 * row;
  const slope = await server.addTerrain({ width: 9, height: 5, valueAt, cellSize: '1,4' });
  const [{ normals, uvs, points }] = await meshesOf({}, slope, valueAt);
  const expected = [-3, 1, -2].map((part) => expect.closeTo(part / Math.sqrt(14), 5));
  expect(normals).toEqual(Array(4).fill(expected));
  expect(uvs).toEqual(points.map(([col, , row]) => [col / 8, row / 4]));
});

test('fractional heights are within the error, and half a step of their storage', async () => {
  const valueAt = (col, row) => hills(col, row) / 7 - 300;
  const floats = await addPlace(server, { ...PLACES.utm, width: 70, height: 60, valueAt });
  const [{ error }] = await meshesOf({ maxError: 0.3 }, floats, valueAt);
  expect(error).toBeLessThan(0.3 + floats.tiles.step / 2 + ROUNDING);
});

test('a changed scale shows in the mesh', async () => {
  const { url } = await server.addTerrain({ width: 60, height: 50 });
  const edits = { heightScale: 0.25, heightOffset: -100, cellSize: 2 };
  const edited = { ...(await (await sendJson('PATCH', url, edits)).json()), url };
  const [{ error }] = await meshesOf({ maxError: 1 }, edited, (c, r) => hills(c, r) / 4 - 100);
  expect(error).toBeGreaterThan(0.9);
  expect(error).toBeLessThan(1 + ROUNDING);
});

test('voids are closed, with a warning', async () => {
  const valueAt = (col, row) => (col > 9 && col < 20 && row < 3 ? NaN : 70);
  const holed = await server.addTerrain({ width: 30, height: 30, valueAt });
  const lods = await meshesOf({}, holed, () => 70);
  expect(lods[0].error).toBe(0);
  expect(lods.warnings).toEqual([expect.stringContaining('no data for 30 of')]);
});

test('a mesh of more vertices than 16 bits can number is whole', async () => {
  const valueAt = (col, row) => col * col + row * row;
  const bowl = await addPlace(server, { ...PLACES.utm, width: 256, height: 256, valueAt });
  const [{ points, error }] = await meshesOf({ maxError: 0 }, bowl, valueAt);
  expect([points.length, error]).toEqual([65536, 0]);
});

test.each([
  [700, 300, [100, 30, 151, 201]],
  [5000, 40, undefined],
])('a texture of %i×%i pixels lies on the mesh as on the terrain', async (across, down, window) => {
  const draped = await server.addTerrain({ width: 300, height: 270 });
  const colourAt = (u, v) => [128 + 100 * Math.sin(40 * u), 255 * v];
  const rgb = Buffer.alloc(3 * across * down);
  for (let n = 0; n < across * down; n++) {
    rgb.set(colourAt(((n % across) + 0.5) / across, (Math.floor(n / across) + 0.5) / down), 3 * n);
  }
  const png = await sharp(rgb, { raw: { width: across, height: down, channels: 3 } })
    .png()
    .toBuffer();
  await fetch(`${draped.url}/texture`, { method: 'PUT', body: formOf(png, 'photo.png') });

  const [{ image, uvs, points }] = await meshesOf(
    { maxTriangles: 600, ...(window && { window }) },
    draped,
  );
  const { data, info } = await sharp(image).raw().toBuffer({ resolveWithObject: true });
  expect(info.width).toBe(window ? 352 : 2500);
  const gaps = uvs.flatMap(([u, v], n) => {
    const [i, j] = [u * info.width, v * info.height].map((at) => Math.max(0, Math.ceil(at) - 1));
    const expected = colourAt(points[n][0] / 299, points[n][2] / 269);
    return expected.map((value, k) => Math.abs(value - data[3 * (j * info.width + i) + k]));
  });
  expect(Math.max(...gaps)).toBeLessThan(12);
});
