import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../support/server.ts';
import { inlinePool } from '../inline-pool.ts';
import { addressesIn, geodeticTileAt, openLayer } from '../maps/mesh-support.ts';
import { addPlace, tileAt, tileJsonOf, tileUrl } from '../maps/support.ts';
import { runScarp } from '../processes.ts';
import { sendJson, getJson, testFolder } from '../support.ts';
import { startPlainHost } from './hosts.ts';
import { publishFrom } from './support.ts';

/** Coarse, so that it has few zooms. */
const ALPS = { crs: 'EPSG:4326', west: 5, south: 43, cell: 0.2, width: 40, height: 30 };

let server;
beforeAll(async () => {
  server = await startServer({ pages: false, pool: { ...inlinePool, close() {} } });
});
afterAll(() => server.close());

const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

test('a host that knows nothing of either format serves the tiles that the server does', async () => {
  const [terrain, site] = [await addPlace(server, ALPS), testFolder()];
  const host = await startPlainHost(site);
  onTestFinished(host.close);
  const flags = [
    '--terrarium',
    '--url',
    host.url.slice(0, -1),
    '--quantized-mesh',
    '--datum',
    'ellipsoid',
  ];
  const ended = await runScarp([
    'publish',
    terrain.id,
    site,
    '--data',
    server.dataDir,
    '--json',
    ...flags,
  ]);
  const { tilesets, warnings } = JSON.parse(ended.stdout);
  expect([tilesets.map(({ index }) => index), warnings]).toEqual([
    [
      `terrains/${terrain.id}/terrarium/tilejson.json`,
      `terrains/${terrain.id}/quantized-mesh/layer.json`,
    ],
    [],
  ]);

  const maps = [await getJson(host.url + tilesets[0].index), await tileJsonOf(terrain)];
  expect({ ...maps[0], tiles: [] }).toEqual({ ...maps[1], tiles: [] });
  for (let zoom = 0; zoom <= maps[0].maxzoom; zoom++) {
    const [published, served] = await Promise.all(
      maps.map((map) => bytesAt(tileUrl(map, tileAt(zoom, 12.5, 43.1)))),
    );
    expect(published.equals(served)).toBe(true);
  }

  const layers = [
    await openLayer(host.url + tilesets[1].index),
    await openLayer(`${terrain.url}/quantized-mesh/layer.json?datum=ellipsoid`),
  ];
  const finest = geodeticTileAt(layers[0].maxzoom, 8, 46);
  const [published, served] = await Promise.all(
    layers.map((layer) => bytesAt(layer.urlOf(finest))),
  );
  expect(published.equals(served)).toBe(true);
  const listed = addressesIn(layers[0]).map((address) =>
    layers[0].urlOf(address).replace(host.url, ''),
  );
  expect(listed).toHaveLength(tilesets[1].tiles);
  expect(listed.filter((path) => !existsSync(join(site, path)))).toEqual([]);
});

test('publishing again fills gaps, warns of old heights, and then replaces them', async () => {
  const [terrain, site] = [await addPlace(server, ALPS), testFolder()];
  const options = { terrarium: true, url: 'https://example.com/' };
  const publish = (given = options) => publishFrom(server, terrain, site, given);
  const index = join(site, (await publish()).tilesets[0].index);
  const pathOf = (address) =>
    join(site, tileUrl(JSON.parse(readFileSync(index)), address).replace(options.url, ''));

  const [kept, lost] = [0, 1].map((zoom) => pathOf(tileAt(zoom, 8, 46)));
  const { ino } = statSync(kept);
  rmSync(lost);
  await publish();
  expect([statSync(kept).ino, existsSync(lost)]).toEqual([ino, true]);

  expect((await publish({})).warnings).toEqual([]);
  await sendJson('PATCH', terrain.url, { heightScale: 2 });
  expect((await publish({})).warnings).toEqual([expect.stringMatching(/old heights.*--terrarium/)]);
  await publish();
  expect([existsSync(kept), existsSync(pathOf(tileAt(0, 8, 46)))]).toEqual([false, true]);
  expect(readdirSync(dirname(index))).toHaveLength(2);
});

test.each([{ terrarium: true }, { quantizedMesh: true }])(
  '%j of a terrain with no place on the Earth is refused before anything is written',
  async (options) => {
    const [terrain, site] = [await server.addTerrain({ width: 9, height: 9 }), testFolder()];
    await expect(publishFrom(server, terrain, site, options)).rejects.toThrow(
      /no place on the Earth/,
    );
    expect(readdirSync(site)).toEqual([]);
  },
);
