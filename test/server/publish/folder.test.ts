import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { makeTempDir, startServer } from '../../support/server.ts';
import { runScarp } from '../processes.ts';
import { sendJson } from '../support.ts';
import { contentsOf, drape, publishFrom } from './support.ts';

const TAG = '<meta name="scarp-catalog" content="terrains.json">';

let server;
let first;
let second;
let site;
beforeAll(async () => {
  server = await startServer();
  first = await server.addTerrain({ width: 40, height: 30 });
  second = await server.addTerrain({ width: 20, height: 50 });
});
afterAll(() => server.close());
beforeEach(() => void (site = makeTempDir()));
afterEach(() => rmSync(site, { recursive: true }));

const read = (name) => readFileSync(join(site, name), 'utf8');
function write(name, text) {
  mkdirSync(dirname(join(site, name)), { recursive: true });
  writeFileSync(join(site, name), text);
}

test('both pages name the catalog, and have no compressed copy that would not', async () => {
  await publishFrom(server, first, site);
  const pages = Object.keys(contentsOf(site)).filter((name) => name.includes('.html'));
  expect(pages.sort()).toEqual(['index.html', join('lab', 'index.html')]);
  for (const page of pages) expect(read(page).split('</head>')[0]).toContain(TAG);
});

test("a second terrain is added, and the user's files stay", async () => {
  const own = ['CNAME', 'assets/logo.svg', 'terrains/notes.txt'];
  for (const name of own) write(name, 'mine');
  await publishFrom(server, first, site);
  const { terrains, warnings } = await publishFrom(server, second, site);
  expect([terrains, warnings]).toEqual([[second.id, first.id], []]);
  expect(JSON.parse(read('terrains.json'))).toEqual(await server.list());
  expect(existsSync(join(site, `terrains/${first.id}.pmtiles`))).toBe(true);
  expect(own.map(read)).toEqual(['mine', 'mine', 'mine']);
});

test('publishing again brings the terrain up to date, in its place in the list', async () => {
  const terrain = await server.addTerrain({ width: 9, height: 9 });
  const texture = join(site, `terrains/${terrain.id}.texture.pmtiles`);
  await drape(terrain, 'red');
  await publishFrom(server, terrain, site);
  await publishFrom(server, first, site);
  expect(existsSync(texture)).toBe(true);
  write('terrains.json', JSON.stringify({ ...JSON.parse(read('terrains.json')), credit: 'mine' }));

  await sendJson('PATCH', terrain.url, { name: 'Renamed' });
  await fetch(`${terrain.url}/texture`, { method: 'DELETE' });
  await publishFrom(server, terrain, site);
  expect(JSON.parse(read('terrains.json'))).toMatchObject({
    credit: 'mine',
    terrains: [{ id: first.id }, { id: terrain.id, name: 'Renamed', texture: null }],
  });
  expect(existsSync(texture)).toBe(false);
  await fetch(terrain.url, { method: 'DELETE' });
});

test('a page of an older version is replaced, and one that the user edited is kept', async () => {
  await publishFrom(server, first, site);
  const current = read('lab/index.html');
  const old = `${TAG}<title>Old</title>\n`;
  const hash = createHash('sha256').update(old).digest('hex').slice(0, 16);
  write('lab/index.html', `${old}<!-- scarp publish ${hash} -->\n`);
  const edited = read('index.html').replace('<title>', '<title>My ');
  write('index.html', edited);

  const { warnings } = await publishFrom(server, second, site);
  expect([read('lab/index.html'), read('index.html')]).toEqual([current, edited]);
  expect(warnings).toEqual([expect.stringMatching(/index.html has been edited, and is kept/)]);
});

test.each([
  ['index.html', '<h1>Home</h1>'],
  ['lab/index.html', '<h1>Our lab</h1>'],
  ['terrains.json', '{ "terrains": [{ "id": "grass" }] }'],
  ['terrains.json', '{ "terrains": ['],
  ['terrains/ID.pmtiles', 'a street map'],
  ['terrains/ID.texture.pmtiles', 'a street map'],
])('a file %s of the user stops it, before anything is written', async (pattern, text) => {
  const name = pattern.replace('ID', first.id);
  write(name, text);
  await expect(publishFrom(server, first, site)).rejects.toThrow(`${join(site, name)} is not as`);
  expect(contentsOf(site)).toEqual({ [join(name)]: text });
});

test.each([
  ['a missing terrain', () => ['nothing', 'new'], /no terrain "nothing"/],
  ['a file for a folder', () => [first.id, 'taken'], /cannot be written. A file stands where/],
])('the command gives %s one line', async (_, args, reason) => {
  write('taken', 'mine');
  const ended = await runScarp(['publish', ...args(), '--data', server.dataDir], { cwd: site });
  expect(ended).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(/^error: .*\n$/) });
  expect(ended.stderr).toMatch(reason);
  expect(contentsOf(site)).toEqual({ taken: 'mine' });
});
