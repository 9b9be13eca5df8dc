import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hills, startServer } from '../../support/server.ts';
import { sendJson } from '../support.ts';
import {
  addPlace,
  heightsAt,
  pixelCentres,
  PLACES,
  readTile,
  tileAt,
  tileJsonOf,
  tileUrl,
} from './support.ts';

let server;
const terrains = {};
beforeAll(async () => {
  server = await startServer();
  for (const [name, place] of Object.entries(PLACES))
    terrains[name] = await addPlace(server, place);
});
afterAll(() => server.close());

const centreTile = ({ maxzoom, center: [lon, lat] }, zoom = maxzoom) => tileAt(zoom, lon, lat);

/** The largest gap to the height route, over every 7th pixel that lies on the terrain. */
async function worstGap(terrain, tileJson, address, counts = () => true) {
  // The height route also answers for half a cell beyond the bounds.
  const [west, south, east, north] = tileJson.bounds;
  const inBounds = ({ lon, lat }) => lon >= west && lon <= east && lat >= south && lat <= north;
  const some = (_, n) => n % 7 === 0;
  const drawn = (await readTile(tileJson, address)).filter(some);
  const points = pixelCentres(address).filter(some);
  const gaps = (await heightsAt(terrain, points)).flatMap((height, n) =>
    height !== null && inBounds(points[n]) && counts(points[n])
      ? [Math.abs(height - drawn[n])]
      : [],
  );
  expect(gaps.length).toBeGreaterThan(20);
  return Math.max(...gaps);
}

describe('TileJSON', () => {
  test('states the encoding, tile size, zooms and bounds', async () => {
    const { geographic } = terrains;
    expect(await tileJsonOf(geographic)).toMatchObject({
      tilejson: '3.0.0',
      encoding: 'terrarium',
      tileSize: 256,
      minzoom: 0,
      // 256 × 2^11 pixels are the first to outnumber the 432,000 cells round the Earth.
      maxzoom: 11,
      bounds: geographic.bounds,
    });
    expect((await tileJsonOf(geographic, '?encoding=terrain-rgb')).encoding).toBe('mapbox');
    // At 45° north a pixel of zoom 11 is 54 m, and one of zoom 12 is 27 m.
    expect((await tileJsonOf(terrains.utm)).maxzoom).toBe(12);
  });

  test("has the reverse proxy's address in its URLs", async () => {
    const headers = {
      'x-forwarded-proto': 'https',
      'x-forwarded-host': 'maps.example.com',
      'x-forwarded-prefix': '/scarp/',
    };
    const { url, id } = terrains.utm;
    const { tiles } = await (await fetch(`${url}/tilejson.json`, { headers })).json();
    expect(tiles[0].split('?')[0]).toBe(
      `https://maps.example.com/scarp/api/v1/terrains/${id}/map/terrarium/{z}/{x}/{y}.png`,
    );
  });

  test('is refused with a reason where there can be no map', async () => {
    const polar = { crs: 'EPSG:4326', west: 10, south: 87, cell: 0.01, width: 9, height: 9 };
    for (const [terrain, query, status, reason] of [
      [await server.addTerrain({ width: 9, height: 9 }), '', 404, /no place on the Earth/],
      [await addPlace(server, polar), '', 404, /where Web Mercator ends/],
      [terrains.utm, '?encoding=png', 400, /encoding must be terrarium or terrain-rgb/],
    ]) {
      const { detail, ...problem } = await tileJsonOf(terrain, query);
      expect([problem.status, detail]).toEqual([status, expect.stringMatching(reason)]);
    }
  });
});

describe.each(Object.keys(PLACES))('the tiles of a %s terrain', (name) => {
  test.each([
    ['terrarium', 0.03],
    ['terrain-rgb', 0.08],
  ])("hold the height at each pixel's centre in %s", async (encoding, tolerance) => {
    const tileJson = await tileJsonOf(terrains[name], `?encoding=${encoding}`);
    for (const zoom of [tileJson.maxzoom, tileJson.maxzoom - 1]) {
      const gap = await worstGap(terrains[name], tileJson, centreTile(tileJson, zoom));
      expect(gap).toBeLessThan(tolerance);
    }
  });

  test('have no rim or cliff where the terrain ends', async () => {
    const { minHeight, maxHeight, bounds } = terrains[name];
    const [west, south, east, north] = bounds;
    const tileJson = await tileJsonOf(terrains[name], '?encoding=terrain-rgb');
    const corners = [tileAt(tileJson.maxzoom, west, north), tileAt(tileJson.maxzoom, east, south)];
    for (const address of [...corners, centreTile(tileJson, 5), centreTile(tileJson, 0)]) {
      const metres = await readTile(tileJson, address);
      expect(metres.filter((m) => !(m > minHeight - 0.06 && m < maxHeight + 0.06))).toEqual([]);
      if (!corners.includes(address)) continue;
      const rises = (n, by) => Math.abs(metres[n] - metres[n - by]) > 50;
      expect(metres.filter((_, n) => (n % 256 && rises(n, 1)) || rises(n, 256))).toEqual([]);
    }
  });

  test('are 404 outside the bounds and the zooms', async () => {
    const tileJson = await tileJsonOf(terrains[name]);
    const { maxzoom: z, bounds } = tileJson;
    const [first, last] = [tileAt(z, bounds[0], bounds[3]), tileAt(z, bounds[2], bounds[1])];
    for (const address of [
      { ...first, x: first.x - 1 },
      { ...first, y: first.y - 1 },
      { ...last, x: last.x + 1 },
      { ...last, y: last.y + 1 },
      { z: 0, x: 1, y: 0 },
      centreTile(tileJson, z + 1),
    ]) {
      const response = await fetch(tileUrl(tileJson, address));
      expect(response.status).toBe(404);
      expect((await response.json()).detail).toMatch(/bounds are|Zooms run/);
    }
  });
});

test('a tile is an opaque 8-bit RGB PNG that says nothing of colour', async () => {
  const tileJson = await tileJsonOf(terrains.utm);
  const response = await fetch(tileUrl(tileJson, centreTile(tileJson)));
  expect(response.headers.get('content-type')).toBe('image/png');
  const png = Buffer.from(await response.arrayBuffer());
  expect([png.readUInt32BE(16), png.readUInt32BE(20), png[24], png[25]]).toEqual([256, 256, 8, 2]);
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    expect(['IHDR', 'pHYs', 'IDAT', 'IEND']).toContain(png.toString('latin1', at + 4, at + 8));
  }
});

test("away from the terrain, the ground is a plain at the border's mean height", async () => {
  const valueAt = (col, row) => 3 * col + 5 * row;
  const terrain = await addPlace(server, { ...PLACES.geographic, width: 101, height: 81, valueAt });
  const tileJson = await tileJsonOf(terrain);
  const [lon, lat] = tileJson.center;
  const address = centreTile(tileJson, 9);
  const isFar = pixelCentres(address).map((at) => Math.hypot(at.lon - lon, at.lat - lat) > 0.08);
  const metres = (await readTile(tileJson, address)).filter((_, n) => isFar[n]);
  expect(new Set(metres)).toEqual(new Set([valueAt(50, 40)]));
});

test('a slope stays in place at zooms that read coarser levels', async () => {
  const valueAt = (col, row) => 3 * col + 5 * row;
  const terrain = await addPlace(server, { ...PLACES.utm, width: 1100, height: 700, valueAt });
  const tileJson = await tileJsonOf(terrain);
  const [west, south, east, north] = terrain.bounds;
  const inner = ({ lon, lat }) => Math.min(lon - west, east - lon, lat - south, north - lat) > 0.03;
  for (const zoom of [10, 9, 8]) {
    expect(await worstGap(terrain, tileJson, centreTile(tileJson, zoom), inner)).toBeLessThan(0.15);
  }
});

test('ripples finer than a pixel are averaged, and do not alias', async () => {
  const valueAt = (col) => (col % 3 === 0 ? 300 : 0);
  const terrain = await addPlace(server, { ...PLACES.geographic, valueAt });
  const tileJson = await tileJsonOf(terrain);
  const address = centreTile(tileJson, 9);
  const [west, south, east, north] = terrain.bounds;
  const isInner = pixelCentres(address).map(
    ({ lon, lat }) => Math.min(lon - west, east - lon, lat - south, north - lat) > 0.01,
  );
  const metres = (await readTile(tileJson, address)).filter((_, n) => isInner[n]);
  expect(metres.length).toBeGreaterThan(1000);
  // Single points would run from 0 to 300.
  expect(metres.filter((m) => Math.abs(m - 100) > 55)).toEqual([]);
});

test('voids are filled, and depths past the encoding do not wrap round', async () => {
  const valueAt = (col, row) => (col > 20 && col < 30 ? -9999 : -10_500 - col - row);
  const terrain = await addPlace(server, { ...PLACES.geographic, width: 50, height: 50, valueAt });
  const terrarium = await tileJsonOf(terrain);
  const metres = await readTile(terrarium, centreTile(terrarium));
  expect(metres.filter((m) => m > -10_500 || m < -10_598)).toEqual([]);
  const rgb = await tileJsonOf(terrain, '?encoding=terrain-rgb');
  expect(new Set(await readTile(rgb, centreTile(rgb)))).toEqual(new Set([-10_000]));
});

test.each([
  ['across the antimeridian', { crs: 'EPSG:32760', west: 810_000, south: 8_100_000, cell: 50 }],
  ['in degrees past 180', { crs: 'EPSG:4326', west: 179.8, south: -17, cell: 0.001 }],
])('a terrain %s has tiles on both sides of the map, and none between', async (_, place) => {
  const terrain = await addPlace(server, place);
  const tileJson = await tileJsonOf(terrain);
  const { maxzoom, center, bounds } = tileJson;
  expect([bounds[0], bounds[2], Math.round(Math.abs(center[0]))]).toEqual([-180, 180, 180]);
  for (const lon of [179.999, -179.999]) {
    expect(await worstGap(terrain, tileJson, tileAt(maxzoom, lon, center[1]))).toBeLessThan(0.03);
  }
  expect((await fetch(tileUrl(tileJson, tileAt(3, 0, center[1])))).status).toBe(404);
});

test.each([
  ['the whole Earth', { crs: 'EPSG:4326', west: 0, south: -90, cell: 1, width: 361, height: 181 }],
  ['a pole', { crs: 'EPSG:3413', west: -2e6, south: -1.5e6, cell: 1e4 }],
])('a terrain that covers %s is cut off where the map ends', async (_, place) => {
  const terrain = await addPlace(server, place);
  const tileJson = await tileJsonOf(terrain);
  expect(tileJson.bounds[3]).toBeCloseTo(85.051129, 6);
  const inner = ({ lat }) => lat > 77;
  for (const lon of [-100, 30]) {
    const address = tileAt(tileJson.maxzoom, lon, 82);
    expect(await worstGap(terrain, tileJson, address, inner)).toBeLessThan(0.05);
  }
});

test('two terrains with the same samples in different places do not share tiles', async () => {
  const moved = await addPlace(server, { ...PLACES.utm, west: PLACES.utm.west + 300 });
  expect(moved.tiles.revision).toBe(terrains.utm.tiles.revision);
  const address = centreTile(await tileJsonOf(terrains.utm));
  for (const terrain of [terrains.utm, moved]) {
    expect(await worstGap(terrain, await tileJsonOf(terrain), address)).toBeLessThan(0.03);
  }
});

test('no cache can give the old heights after the height scale is changed', async () => {
  const terrain = await addPlace(server, { ...PLACES.geographic, valueAt: (c, r) => hills(r, c) });
  const before = await tileJsonOf(terrain);
  const address = centreTile(before);
  const versioned = tileUrl(before, address);
  const plain = versioned.split('?')[0];
  const caching = async (url) => (await fetch(url)).headers.get('cache-control');
  expect(await caching(versioned)).toMatch(/immutable/);
  expect(await caching(plain)).toBe('no-cache');
  const headers = { 'if-none-match': (await fetch(plain)).headers.get('etag') };

  await sendJson('PATCH', terrain.url, { name: 'Renamed', cellSize: 5 });
  expect((await fetch(plain, { headers })).status).toBe(304);

  await sendJson('PATCH', terrain.url, { heightScale: 0.5, heightOffset: -40 });
  const after = await tileJsonOf(terrain);
  expect(after.tiles).not.toEqual(before.tiles);
  expect((await fetch(plain, { headers })).status).toBe(200);
  expect(await caching(versioned)).toBe('no-cache');
  for (const tileJson of [before, after]) {
    expect(await worstGap(terrain, tileJson, address)).toBeLessThan(0.03);
  }

  await fetch(terrain.url, { method: 'DELETE' });
  expect((await fetch(plain)).status).toBe(404);
});
