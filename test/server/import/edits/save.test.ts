// Saving edits, as a page does it, and finding them again.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Store } from '../../../../server/store/store.ts';
import { verifyTerrain } from '../../../../server/store/verify.ts';
import { BASE, decodeEditFile, encodeEditFile } from '../../../../shared/edits/edit-file.ts';
import { loadForTest } from '../../../support/headless.ts';
import { formOf, makeTempDir, startServer } from '../../../support/server.ts';
import { startPlainHost } from '../../publish/hosts.ts';
import { publishFrom } from '../../publish/support.ts';
import {
  copyOfFrozen,
  expectProblem,
  FROZEN,
  getJson,
  leftovers,
  testFolder,
  testServer,
  until,
} from '../../support.ts';

const FIXTURES = new URL('../../../fixtures/edits-1/', import.meta.url);
const WHOLE = { col: 0, row: 0, width: 300, height: 270 };
const ALL_CELLS = { ...WHOLE, width: 299, height: 269 };

const fileOf = (edits) =>
  new Blob(
    encodeEditFile({
      width: 300,
      height: 270,
      cellSize: [1, 1],
      heights: [],
      holes: [],
      attachments: new Map(),
      ...edits,
    }),
  );
const line = (col, row, values) => ({ col, row, width: values.length, height: 1, values });
const send = (url, edits, headers = {}) =>
  fetch(url, { method: 'POST', body: fileOf(edits), headers });
const holesOf = async (terrain) =>
  [...(await terrain.readHoles(ALL_CELLS))].flatMap((flag, n) =>
    flag ? [[n % 299, Math.floor(n / 299)]] : [],
  );

// Node cannot decode a texture, and nothing here draws one.
vi.stubGlobal('createImageBitmap', async () => ({ close() {} }));

let server, frozen;
beforeAll(async () => {
  const dataDir = copyOfFrozen(makeTempDir());
  cpSync(new URL('terrains', FIXTURES), join(dataDir, 'terrains'), { recursive: true });
  server = await startServer({ dataDir, pages: false });
  frozen = `${server.terrains}/${FROZEN}`;
});
afterAll(async () => {
  await server.close();
  rmSync(server.dataDir, { recursive: true });
});

async function save(url, edits) {
  const response = await send(url, edits);
  const info = await response.json();
  expect([response.status, info.detail]).toEqual([201, undefined]);
  return { ...info, url: server.origin + response.headers.get('location') };
}

test('a save changes what was sent, however high or fine, and keeps all else exactly', async () => {
  const base = await loadForTest(frozen);
  const truth = await base.readHeights(WHOLE);
  // The first two samples of the last block are voids. One is handed back as it was read.
  const heights = [
    line(255, 256, Float32Array.of(-9000.25, NaN, 1234.567, 70_000)),
    line(258, 256, Float32Array.of(8000.125)),
    line(250, 20, Float32Array.of(truth[20 * 300 + 250], 1000)),
  ];
  const saved = await save(`${frozen}/edits`, { heights });
  const { id, tiles, ...kept } = base.info;
  expect(saved).toMatchObject({
    ...kept,
    minHeight: -9000.25,
    maxHeight: 8000.125,
    nodataCount: 49,
  });
  expect([saved.id === id, saved.tiles.revision === tiles.revision]).toEqual([false, false]);
  expect(Object.keys(saved).sort()).toEqual([...Object.keys(base.info), 'url'].sort());
  expect(await getJson(frozen)).toEqual(base.info);
  expect((await fetch(`${saved.url}/texture/1/1/0`)).status).toBe(200);

  const found = await (await loadForTest(saved.url)).readHeights(WHOLE);
  const isVoid = (n) => n % 300 >= 250 && n % 300 < 260 && n >= 20 * 300 && n < 25 * 300;
  const changed = [...found.keys()].filter((n) => found[n] !== truth[n] && !isVoid(n));
  expect(changed.map((n) => found[n])).toEqual([-9000.25, expect.closeTo(1234.567, 2), 8000.125]);
  const heightAt = async (col) => (await getJson(`${saved.url}/height?col=${col}&row=20`)).height;
  expect([await heightAt(250), await heightAt(251)]).toEqual([null, 1000]);

  const again = await save(`${saved.url}/edits?name=Again`, {
    heights: [line(0, 0, Float32Array.of(0.3))],
  });
  expect([again.name, again.tiles.step]).toEqual(['Again', saved.tiles.step]);
  const last = await (await loadForTest(again.url)).readHeights(WHOLE);
  expect([...last.keys()].filter((n) => last[n] !== found[n] && !isVoid(n))).toEqual([0]);
});

describe('the terrain that was saved by format version 1', () => {
  const HOLES = [[297, 0], [298, 0], [0, 1], [255, 256], [256, 256]]; // prettier-ignore
  const ATTACHMENTS = new Map([
    ['paint/0', Uint8Array.of(1, 2, 3)],
    ['volume', Uint8Array.of(255)],
  ]);
  async function expectWhole(url) {
    const terrain = await loadForTest(url);
    expect(terrain.info).toMatchObject({ name: 'Frozen edits', holeCount: 5, cellSize: [2, 3] });
    expect([...(await terrain.readHeights({ col: 9, row: 20, width: 4, height: 1 }))]).toEqual([
      100, 250.5, 100, -3.25,
    ]);
    expect(await holesOf(terrain)).toEqual(HOLES);
    expect(await terrain.readAttachments()).toEqual(ATTACHMENTS);
  }

  test('opens whole, and passes its check', async () => {
    await expectWhole(`${server.terrains}/saved`);
    expect(verifyTerrain(new Store(server.dataDir).get('saved').source, () => {})).toEqual([]);
  });

  test('comes again of its file', async () => {
    const bytes = readFileSync(new URL('saved.scarp', FIXTURES));
    expect(decodeEditFile(bytes).attachments).toEqual(ATTACHMENTS);
    await expectWhole((await server.upload(bytes, 'any name')).url);
  });

  test('is published whole', async () => {
    const site = testFolder();
    const { archive } = await publishFrom(server, { id: 'saved' }, site);
    const host = await startPlainHost(site);
    onTestFinished(host.close);
    await expectWhole(host.url + archive);
  });

  test('is exported with a word on what the format cannot hold', async () => {
    const response = await fetch(`${server.terrains}/saved/export.r16`);
    const { warnings } = JSON.parse(response.headers.get('scarp-export'));
    expect(warnings).toEqual([
      expect.stringMatching(/\.r16 file.*holes/),
      expect.stringMatching(/paint and volumes/),
    ]);
    await response.arrayBuffer();
  });

  test('hands on the holes and attachments that a further save does not name', async () => {
    const saved = await save(`${server.terrains}/saved/edits`, {
      holes: [line(254, 256, Uint8Array.of(1, 0))],
      attachments: new Map([
        ['volume', new Uint8Array(0)],
        ['new', Uint8Array.of(9)],
      ]),
    });
    const terrain = await loadForTest(saved.url);
    expect(await holesOf(terrain)).toEqual(HOLES.with(3, [254, 256]));
    expect([...(await terrain.readAttachments()).keys()]).toEqual(['paint/0', 'new']);

    const plain = await save(`${saved.url}/edits`, {
      holes: [{ ...ALL_CELLS, values: new Uint8Array(299 * 269) }],
      attachments: new Map(['paint/0', 'new'].map((name) => [name, new Uint8Array(0)])),
    });
    expect([plain.holeCount, plain.attachmentBytes]).toEqual([undefined, undefined]);
    await expectProblem(fetch(`${plain.url}/tiles/20/0/0`), 404, /no tile/);
    expect((await (await loadForTest(plain.url)).readAttachments()).size).toBe(0);
  });
});

test('with no base and no level, what no block gives is a void, and the place and credit are kept', async () => {
  const described = {
    georeference: { crs: 'EPSG:4326', transform: [1, 0, 10, 0, -1, 45] },
    bounds: [10, 44, 12, 45],
  };
  const attribution = [{ text: 'Survey', url: 'https://example.com/' }];
  const heights = [line(0, 0, Float32Array.of(0, 0.5, NaN))];
  const saved = await save(`${server.terrains}?filename=Isle.scarp`, {
    width: 3,
    height: 2,
    heights,
    attribution,
    ...described,
  });
  expect(saved).toMatchObject({
    ...described,
    name: 'Isle',
    nodataCount: 4,
    minHeight: 0,
    maxHeight: 0.5,
  });
  expect(saved.attribution).toEqual(attribution);
});

test("the manual's function saves what was written", async () => {
  const manual = readFileSync(new URL('../../../../docs/editing.md', import.meta.url), 'utf8');
  const saveBlocks = new Function(`return ${/^async function save[^]*?^}/m.exec(manual)[0]}`)();
  const terrain = await loadForTest(frozen);
  const block = { col: 7, row: 8, width: 2, height: 1 };
  await terrain.writeHeights(block, [3000, 3000.5]);
  const { id } = await saveBlocks(terrain, frozen, [block]);
  expect([...(await (await loadForTest(`${server.terrains}/${id}`)).readHeights(block))]).toEqual([
    3000, 3000.5,
  ]);
});

test('a save can be followed as a job', async () => {
  const response = await send(`${frozen}/edits`, {}, { prefer: 'respond-async' });
  expect(response.status).toBe(202);
  const job = server.origin + response.headers.get('location');
  await until(async () => (await getJson(job)).state === 'done');
  const { tiles } = (await getJson(job)).terrain;
  expect(tiles.step).toBe((await getJson(frozen)).tiles.step);
});

test('what is refused leaves nothing behind', async () => {
  const before = await server.list();
  const edits = `${frozen}/edits`;
  const nowhere = { crs: 'nonsense', transform: [1, 0, 0, 0, -1, 0] };
  await expectProblem(send(`${server.terrains}/none/edits`, {}), 404, /no terrain/);
  await expectProblem(
    send(edits, { width: 301 }),
    422,
    /301×270 samples, but this one has 300×270/,
  );
  await expectProblem(
    send(edits, { heights: [line(0, 269, Float32Array.of(Infinity))] }),
    422,
    /Infinity/,
  );
  await expectProblem(send(`${edits}?cellSize=3`, {}), 400, /no option "cellSize"/);
  await expectProblem(
    fetch(edits, { method: 'POST', body: formOf('text', 'a.png') }),
    415,
    /no \.scarp file/,
  );
  await expectProblem(send(server.terrains, {}), 422, /no heights of its own/);
  const changes = {
    heights: [line(0, 0, Float32Array.of(1))],
    attachments: new Map([[BASE, Uint8Array.of(65)]]),
  };
  await expectProblem(send(server.terrains, changes), 422, /only those that changed/);
  await expectProblem(
    send(`${server.terrains}?heightScale=2`, { level: 0 }),
    400,
    /does not apply/,
  );
  await expectProblem(send(server.terrains, { level: 0, georeference: nowhere }), 422, /no place/);
  await expectProblem(send(server.terrains, { level: 0, width: 70_000 }), 413, /65,537 a side/);
  expect(await server.list()).toEqual(before);
  expect(leftovers(server.dataDir)).toEqual([]);
});

test("a save is held to the server's limit on uploads", async () => {
  const { url } = await testServer({ limits: { maxUploadBytes: 1000 } });
  await expectProblem(
    send(`${url}/edits`, { heights: [line(0, 0, new Float32Array(300))] }),
    413,
    /limit/,
  );
});
