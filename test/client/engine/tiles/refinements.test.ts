// Tiles that the server sends without the samples that their parents have.
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { openSource } from '../../../../client/engine/sources/stored.ts';
import { openStored } from '../../../../client/engine/tiles/open/stored.ts';
import { sampleIndex } from '../../../../shared/tile/pyramid.ts';
import { mountains } from '../../../quality/landscape.ts';
import { startServer } from '../../../support/server.ts';

const { signal } = new AbortController();
const ROOT = { level: 0, x: 0, y: 0 };
const CHILDREN = [0, 1, 2, 3].map((q) => ({ level: 1, x: q & 1, y: q >> 1 }));
let server;
let terrain;
let opened;
beforeAll(async () => {
  server = await startServer();
  const ground = mountains();
  const valueAt = (col, row) => (Math.hypot(col - 250, row - 260) < 20 ? NaN : ground(col, row));
  terrain = await server.addTerrain({ width: 500, height: 411, valueAt, heightScale: 0.37 });
  opened = await openStored(await openSource(terrain.url, {}, signal), signal);
});
afterAll(() => server.close());

/** Gives a hash of the tile, and the bytes of each answer that it took. */
async function load(tile, root) {
  const { fetch } = globalThis;
  const answers = [];
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async (...request) => {
    const response = await fetch(...request);
    answers.push(Number(response.headers.get('content-length')));
    return response;
  });
  const loading = opened.loadTile(tile, signal, { ...ROOT, data: root, edits: 0 });
  const { heights, nodata, errors, ranges, slopes } = await loading.finally(() =>
    spy.mockRestore(),
  );
  const hash = createHash('sha1');
  for (const part of [heights, nodata ?? '', errors, ranges, slopes]) hash.update(part);
  return { hash: hash.digest('hex'), answers };
}

const loadWhole = (tile) => load(tile, { ...opened.root, revision: 1 });

test('a refined tile is the whole one, bit for bit, in fewer bytes', async () => {
  for (const tile of CHILDREN) {
    const [refined, whole] = [await load(tile, opened.root), await loadWhole(tile)];
    expect(refined.hash).toBe(whole.hash);
    expect(refined.answers).toHaveLength(1);
    expect(refined.answers[0]).toBeLessThan(0.8 * whole.answers[0]);
  }
});

test('the whole tile is fetched if the parent proves to have changed', async () => {
  const changed = { ...opened.root, heights: opened.root.heights.with(sampleIndex(20, 20), 1) };
  const { hash, answers } = await load(CHILDREN[0], changed);
  expect(answers).toHaveLength(2);
  expect(hash).toBe((await loadWhole(CHILDREN[0])).hash);
});

test('a cache that leaves the query out of its keys gives each kind of tile to those who ask for it', async () => {
  const { fetch } = globalThis;
  const { hash } = await loadWhole(CHILDREN[1]);
  const cache = new Map();
  vi.stubGlobal('fetch', async (url) => {
    if (!cache.has(url.pathname)) cache.set(url.pathname, await (await fetch(url)).arrayBuffer());
    return new Response(cache.get(url.pathname));
  });
  const refined = await load(CHILDREN[1], opened.root);
  await load(CHILDREN[2], opened.root);
  const whole = await loadWhole(CHILDREN[1]).finally(() => vi.unstubAllGlobals());
  expect([refined.hash, whole.hash]).toEqual([hash, hash]);
});

test('a server without refinements is asked for one only once', async () => {
  const { fetch } = globalThis;
  const source = await openSource(terrain.url, {}, signal);
  const paths = [];
  const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async (url) => {
    paths.push(url.pathname.split('/tiles/')[1]);
    return url.pathname.endsWith('/refined') ? new Response('', { status: 404 }) : fetch(url);
  });
  const bytes = await source.heightTile(1, 0, 0, signal, true);
  await source.heightTile(1, 1, 0, signal, true).finally(() => spy.mockRestore());
  expect(paths).toEqual(['1/0/0/refined', '1/0/0', '1/1/0']);
  expect(Buffer.from(bytes).equals(Buffer.from(await source.heightTile(1, 0, 0, signal)))).toBe(
    true,
  );
});
