// A published folder behind nginx, under a sub-path, after the Scarp server and its data are gone.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PMTiles } from 'pmtiles';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { watchErrors } from '../../support/browser.ts';
import { findNginx } from '../../support/nginx.ts';
import { bundle, openPage } from '../../support/page.ts';
import { hills, makeTempDir, startServer } from '../../support/server.ts';
import { samples } from '../import/read/support/grids.ts';
import { WIDTH } from '../import/read/support/land.ts';
import { runScarp } from '../processes.ts';
import { sendJson } from '../support.ts';
import { startNginxHost, startPlainHost } from './hosts.ts';
import { drape } from './support.ts';

const nginx = findNginx();
if (!nginx)
  console.warn('nginx is missing and cannot be installed. A plain host stands in for it.');
const HOST = nginx ? 'nginx' : 'a plain host, for want of nginx,';

const ENTRY = fileURLToPath(new URL('../../quality/page/index.ts', import.meta.url));
const TILES = ['0/0/0', '1/1/0', '2/2/1'];

const site = makeTempDir();
let info;
let served;
let published;
let host;
let browser;
beforeAll(async () => {
  const server = await startServer();
  const terrain = await server.addTerrain({ width: 600, height: 400 });
  await sendJson('PATCH', terrain.url, { name: 'Halved', heightScale: 0.5 });
  info = await drape(terrain, { r: 200, g: 20, b: 20 });
  const bytesOf = async (tile) => (await fetch(`${terrain.url}/tiles/${tile}`)).arrayBuffer();
  served = await Promise.all(TILES.map(bytesOf));
  published = await runScarp(['publish', info.id, site, '--data', server.dataDir, '--json']);
  await server.close();
  host = await (nginx ? startNginxHost : startPlainHost)(site);
  browser = await openPage(await bundle(ENTRY));
});
afterAll(async () => {
  await Promise.all([browser.close(), host.close()]);
  rmSync(site, { recursive: true });
});

test('the command reports what it wrote', () => {
  const archive = `terrains/${info.id}.pmtiles`;
  const [heights, texture] = [archive, archive.replace('.', '.texture.')].map(
    (name) => statSync(join(site, name)).size,
  );
  expect([published.code, published.stderr, JSON.parse(published.stdout)]).toEqual([
    0,
    '',
    { folder: site, archive, bytes: heights + texture, terrains: [info.id], warnings: [] },
  ]);
});

test(`the pmtiles package reads from ${HOST} what the server sent`, async () => {
  const archive = new PMTiles(`${host.url}terrains/${info.id}.pmtiles`);
  expect(await archive.getHeader()).toMatchObject({ specVersion: 3, minZoom: 0, maxZoom: 2 });
  expect((await archive.getMetadata()).scarp).toEqual(info);
  for (const [n, tile] of TILES.entries()) {
    const { data } = await archive.getZxy(...tile.split('/').map(Number));
    expect(Buffer.from(data).equals(Buffer.from(served[n]))).toBe(true);
  }
});

test(`a page of another origin draws the terrain and its texture from ${HOST} by ranges`, async () => {
  const before = host.requests().length;
  const { metres, colour } = await browser.page.evaluate(
    (url) =>
      window.Rig.with(url, { size: [64, 64] }, async (rig) => {
        const camera = rig.overhead();
        await rig.settle(camera);
        const colour = [...rig.pixels(camera).data.subarray(4 * 2080, 4 * 2080 + 3)];
        const metres = await rig.terrain.heightAtAsync((555 - 299.5) * 30, (333 - 199.5) * 30);
        return { metres, colour };
      }),
    `${host.url}terrains/${info.id}.pmtiles`,
  );
  expect(metres).toBeCloseTo(hills(555, 333) / 2, 6);
  expect(colour[0]).toBeGreaterThan(3 * Math.max(colour[1], colour[2], 10));
  const statuses = host
    .requests()
    .slice(before)
    .map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set([206]));
  expect(browser.errors).toEqual([]);
});

test.each([
  ['viewer', '', '#view'],
  ['lab', 'lab/?scene=methods', 'canvas'],
])(`the %s runs from ${HOST} and asks for nothing else`, async (_, address, canvas) => {
  const page = await browser.page
    .context()
    .browser()
    .newPage({ viewport: { width: 480, height: 320 } });
  const errors = watchErrors(page);
  const answers = [];
  page.on('response', (answer) => answers.push({ url: answer.url(), ok: answer.ok() }));
  await page.goto(host.url + address, { timeout: 0 });
  const fromArchive = () => answers.filter(({ url }) => url.endsWith(`${info.id}.pmtiles`)).length;
  await vi.waitFor(() => expect(fromArchive()).toBeGreaterThan(2), 200_000);
  await page.locator(canvas).first().waitFor({ timeout: 0 });
  expect(await page.content()).toContain('Halved');
  await page.close();
  const strays = answers.filter(
    ({ url, ok }) => !ok || !(url.startsWith(host.url) || url.startsWith('blob:')),
  );
  expect([strays, errors]).toEqual([[], []]);
});

test('the viewer opens a dropped file in the page, and asks for what the file does not say', async () => {
  const page = await browser.page
    .context()
    .browser()
    .newPage({ viewport: { width: 480, height: 320 } });
  page.setDefaultTimeout(0);
  const errors = watchErrors(page);
  await page.goto(host.url);
  await page.waitForFunction(() => document.title.startsWith('Halved'));
  await page.evaluate(
    (bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], 'ridge.r16'));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    },
    [...samples('uint16')],
  );
  await page.locator('dialog [name=width]').fill(String(WIDTH));
  await page.keyboard.press('Enter');
  await page.getByText('ridge is open').waitFor();
  expect(await page.title()).toMatch(/^ridge/);
  expect(await page.locator('#terrains strong').allTextContents()).toEqual(['ridge', 'Halved']);
  await page.close();
  expect(errors).toEqual([]);
});
