import { copyFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { openSource } from '../../../../client/engine/sources/stored.ts';
import { startPlainHost } from '../../../server/publish/hosts.ts';
import { drape, publishFrom } from '../../../server/publish/support.ts';
import { sendJson } from '../../../server/support.ts';
import { hills, makeTempDir, startServer } from '../../../support/server.ts';

const { signal } = new AbortController();
const site = makeTempDir();
let server;
let terrain;
let host;
beforeAll(async () => {
  server = await startServer();
  terrain = await server.addTerrain({ width: 600, height: 400 });
  await drape(terrain, 'green');
  await publishFrom(server, terrain, site);
});
afterAll(async () => {
  await server.close();
  rmSync(site, { recursive: true });
});
beforeEach(async () => void (host = await startPlainHost(site)));
afterEach(() => host.close());

const nameOf = ({ id }) => `terrains/${id}.pmtiles`;
const open = (name, options = {}) => openSource(host.url + name, options, signal);
const hex = async (tile) => Buffer.from(await tile).toString('hex');

test('an archive gives what the server gives, in one request and one for each tile', async () => {
  const [archive, served] = [
    await open(nameOf(terrain)),
    await openSource(terrain.url, {}, signal),
  ];
  expect(archive.info).toEqual(served.info);
  expect(host.requests().length).toBe(1);
  expect(await hex(archive.heightTile(2, 1, 1, signal))).toBe(
    await hex(served.heightTile(2, 1, 1, signal)),
  );
  expect(host.requests().length).toBe(2);
  expect(await hex(archive.colourTile(1, 1, 0, signal))).toBe(
    await hex(served.colourTile(1, 1, 0, signal)),
  );
});

test("the query and the user's headers go with every request", async () => {
  const seen = new Set();
  host.hold = ({ url, headers }) => void seen.add(`${url.split('?')[1]} ${headers.authorization}`);
  const source = await open(`${nameOf(terrain)}?key=k`, { headers: { authorization: 'Bearer t' } });
  await Promise.all([source.heightTile(2, 0, 0, signal), source.colourTile(0, 0, 0, signal)]);
  expect([...seen]).toEqual(['key=k Bearer t']);
});

test("ranges pass the browser's cache by, where they would queue, unless the user wants it", async () => {
  const asked = [];
  host.hold = ({ headers }) => void asked.push(headers['cache-control']);
  await open(nameOf(terrain));
  await open(nameOf(terrain), { cache: 'default' });
  expect(asked).toEqual(['no-cache', undefined]);
});

test('a host that ignores Range is named as the cause, unless one answer holds it all', async () => {
  host.ranges = false;
  await expect(open(nameOf(terrain))).rejects.toThrow(
    /ignores Range requests. Turn on byte serving/,
  );
  const tiny = await server.addTerrain({ width: 5, height: 5 });
  await publishFrom(server, tiny, site);
  const source = await open(nameOf(tiny));
  expect((await source.heightTile(0, 0, 0, signal)).byteLength).toBeGreaterThan(0);
});

test('what is no terrain is called so, and not blamed on Range', async () => {
  writeFileSync(join(site, 'empty.pmtiles'), '');
  await expect(open('missing.pmtiles')).rejects.toThrow(/missing.pmtiles answered 404/);
  await expect(open('empty.pmtiles')).rejects.toThrow(/is no Scarp terrain/);
  await expect(open(`terrains/${terrain.id}.texture.pmtiles`)).rejects.toThrow(
    /is no Scarp terrain/,
  );
  writeFileSync(join(site, 'home.html'), '<p>Welcome'.repeat(5000));
  host.fallback = 'home.html';
  for (host.ranges of [true, false]) {
    await expect(open('missing.pmtiles')).rejects.toThrow(/is no Scarp terrain/);
  }
});

test('tiles stay right when the terrain is published again under an open page', async () => {
  const source = await open(nameOf(terrain));
  const tile = await hex(source.heightTile(2, 1, 1, signal));
  const { size } = statSync(join(site, nameOf(terrain)));
  await sendJson('PATCH', terrain.url, { name: 'A much longer name, which moves every tile' });
  await publishFrom(server, terrain, site);
  expect(statSync(join(site, nameOf(terrain))).size).toBeGreaterThan(size);
  expect(await hex(source.heightTile(2, 1, 1, signal))).toBe(tile);
});

test("another terrain's tiles under the same name are refused", async () => {
  const other = await server.addTerrain({
    width: 600,
    height: 400,
    valueAt: (c, r) => hills(r, c),
  });
  await publishFrom(server, other, site);
  copyFileSync(join(site, nameOf(terrain)), join(site, 'latest.pmtiles'));
  const source = await open('latest.pmtiles');
  copyFileSync(join(site, nameOf(other)), join(site, 'latest.pmtiles'));
  await expect(source.heightTile(2, 1, 1, signal)).rejects.toThrow(/Load the terrain again/);
});

test('opening can be aborted while the host is silent', async () => {
  const aborter = new AbortController();
  host.hold = () => new Promise(() => aborter.abort(new Error('No longer wanted')));
  const opening = openSource(host.url + nameOf(terrain), {}, aborter.signal);
  await expect(opening).rejects.toThrow('No longer wanted');
});
