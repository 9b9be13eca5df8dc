import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { importOptionsSchema } from '../../../../shared/schema/import-options.ts';
import { EXRS, TIFFS } from '../../../server/import/read/fixtures/recipes.ts';
import { tar, zip } from '../../../server/import/read/support/archives.ts';
import {
  asciiGrid,
  dted,
  esriHeader,
  points,
  samples,
  table,
  UTM_PRJ,
} from '../../../server/import/read/support/grids.ts';
import { bmp, pgm, png } from '../../../server/import/read/support/images.ts';
import { join, land, lowLand, WIDTH } from '../../../server/import/read/support/land.ts';
import { fixture, read } from '../../../server/import/read/support/read.ts';
import { tiff, UTM } from '../../../server/import/read/support/tiff.ts';
import { openSite, summarise } from './support.ts';

let site;
beforeAll(async () => void (site = await openSite()));
afterAll(() => site.close());

const inPage = (contents, options) => site.open(site.host.addAll(contents), options);
const onServer = (contents, options = {}) =>
  summarise(read(contents, importOptionsSchema.parse(options)), options.name);
const nearly = (numbers) => numbers && numbers.map((number) => expect.closeTo(number, 7));

async function expectAsOnServer(contents, options) {
  const [got, wanted] = [await inPage(contents, options), await onServer(contents, options)];
  expect(got).toEqual({
    ...wanted,
    bounds: nearly(wanted.bounds),
    cellSize: nearly(wanted.cellSize),
  });
  return got;
}

const digits = (code) => [code >> 16, (code >> 8) & 255, code & 255];
const terrarium = png({ depth: 8, valueAt: (col, row) => digits(2 ** 23 + 77 * land(col, row)) });
const terrainRgb = png({ depth: 8, valueAt: (col, row) => digits(100_000 + 9 * land(col, row)) });
const grey = png({ depth: 8, valueAt: lowLand });
const jpeg = await sharp(grey).jpeg().toBuffer();
const hgt = Buffer.from(new Uint16Array(1201 ** 2).map((_, n) => n % 1201).buffer).swap16();
const cut = (bytes) => bytes.subarray(0, -40);
const changed = (bytes, at) => Buffer.from(bytes).fill(7, at, at + 4);

const SOUND = {
  ...Object.fromEntries(Object.keys({ ...TIFFS, ...EXRS }).map((name) => [name, [fixture(name)]])),
  '16-bit.png': [png(), { heightScale: 0.1, cellSize: [2, 3], name: 'Ridge' }],
  'interlaced.png': [png({ interlaced: true })],
  'smoothed.png': [grey, { smooth: true }],
  'terrarium.png': [terrarium],
  'terrain-rgb.webp': [
    await sharp(terrainRgb).webp({ lossless: true }).toBuffer(),
    { encoding: 'terrain-rgb' },
  ],
  'lossy.webp': [await sharp(grey).webp().toBuffer()],
  'half-transparent.webp': [await sharp(grey).ensureAlpha(0.1).webp({ lossless: true }).toBuffer()],
  'a.jpg': [jpeg],
  'turned.jpg': [
    await sharp(grey).withMetadata({ orientation: 6 }).jpeg({ progressive: true }).toBuffer(),
  ],
  'a.r16': [samples('uint16', land, true), { width: WIDTH }],
  'N36W113.hgt.gz': [gzipSync(hgt)],
  'two-members.asc.gz': [
    join(gzipSync(asciiGrid().slice(0, 999)), gzipSync(asciiGrid().slice(999))),
  ],
  'a.zip': [zip({ 'dem/a.asc': asciiGrid(), 'dem/a.prj': UTM_PRJ, 'preview.jpg': jpeg })],
  'padded.pgm.gz': [join(gzipSync(pgm()), Buffer.alloc(99))],
  'a.tar': [tar({ 'a.pgm': pgm() })],
  'utm.tif': [tiff({ fields: UTM, compression: 'deflate' })],
  'geotiff without extension': [tiff({ fields: UTM, width: 300, height: 300 })],
  'a.bmp': [bmp()],
  'a.dt0': [dted()],
};

const FAULTY = {
  'cut.png': cut(png()),
  'cut.jpg': cut(jpeg),
  'cut.tif': cut(tiff()),
  'cut.asc.gz': cut(gzipSync(asciiGrid())),
  'cut.zip': cut(zip({ 'a.png': png() })),
  'changed.png': changed(png(), 99),
  'changed.tif': changed(tiff({ compression: 'deflate' }), 30),
  'changed.asc.gz': changed(gzipSync(asciiGrid()), 99),
  'oblong.r16': samples('uint16'),
  'photo.png': png({ depth: 8, valueAt: (col, row) => [col, 200, row] }),
  'login.tif': '<!doctype html><title>Log in</title>',
  'empty.png': '',
};

test.each(Object.keys(SOUND))('%s gives what it gives on the server', async (name) => {
  const [bytes, options] = SOUND[name];
  expect(await expectAsOnServer({ [name]: bytes }, options)).toHaveProperty('heights');
});

test.each(Object.keys(FAULTY))('%s is refused as it is on the server', async (name) => {
  expect((await expectAsOnServer({ [name]: FAULTY[name] })).message).toContain(name);
});

test('a list brings sidecars with it', async () => {
  const contents = { 'a.bil': samples('int16'), 'a.hdr': esriHeader(), 'a.prj': UTM_PRJ };
  expect(await expectAsOnServer(contents)).toHaveProperty('heights');
});

test('a File, a Blob and a relative address are read alike', async () => {
  site.files.set('/maps/a%20b.png', ['image/png', png()]);
  const found = await site.page.evaluate(async () => {
    const blob = await (await fetch('maps/a b.png')).blob();
    const sources = ['maps/a b.png', new File([blob], 'c.png'), blob].map((from) =>
      heightmapFile(from, { heightScale: 1 }),
    );
    const terrains = await Promise.all(sources.map((source) => Terrain.load(source)));
    const block = { col: 5, row: 7, width: 1, height: 1 };
    return Promise.all(
      terrains.map(async (terrain) => [terrain.info.name, ...(await terrain.readHeights(block))]),
    );
  });
  expect(found).toEqual(['a b', 'c', 'heightmap'].map((name) => [name, land(5, 7)]));
});

test('a .gz file that the browser has unpacked on its way is read', async () => {
  const url = site.host.add('a.r16.gz', gzipSync(samples('uint16')), {
    headers: { 'content-encoding': 'gzip' },
  });
  expect(await site.open(url, { width: WIDTH })).toMatchObject({ name: 'a', width: WIDTH });
});

test.each([
  ['a.xyz', table(points()), 'a table'],
  ['a.nc', `CDF\x01${'\0'.repeat(99)}`, 'netCDF'],
  ['a.zip', zip({ 'a.png': png() }, { method: 9 }), 'Deflate64'],
  ['a.las', `LASF${'\0'.repeat(400)}`, 'LAS'],
  ['a.7z', join('7z\xbc\xaf\x27\x1c', Buffer.alloc(40)), '7-Zip'],
])('%s is said to need the server', async (name, contents, kind) => {
  const { message } = await inPage({ [name]: contents });
  expect(message).toMatch(new RegExp(`${kind}.*only Scarp's server reads`));
});

test('wrong options and addresses are named', async () => {
  const contents = { 'a.png': png() };
  expect((await inPage(contents, { cellsize: 3 })).message).toMatch(/no option "cellsize"/);
  expect((await inPage(contents, { cellSize: -3 })).message).toMatch(/^cellSize must be/);
  expect((await site.open('/absent.png')).message).toMatch(/absent.png answered 404/);
  expect((await site.open(7)).message).toMatch(/takes an address, a File or a Blob/);
});

test("a host's home page is taken for a wrong address, but a mislabelled file is read", async () => {
  const asPage = (name, file) =>
    site.open(site.host.add(name, file, { headers: { 'content-type': 'text/html' } }));
  for (const name of ['a.png', 'a.tif', 'a.r16']) {
    const { message } = await asPage(name, Buffer.from('<!doctype html>'.padEnd(32)));
    expect(message).toMatch(/is a web page.*missing file/);
  }
  expect(await asPage('a.png', png())).toMatchObject({ width: WIDTH });
});

test('bytes are refused without being taken for a list of files', async () => {
  const message = await site.page.evaluate(() =>
    heightmapFile(new Uint8Array(2 ** 30))
      .open({ fetchOptions: {} })
      .catch(String),
  );
  expect(message).toMatch(/Put bytes in a File/);
});

describe('a file past the limits is refused before it has arrived', () => {
  const padded = (start, length) => ({
    length,
    subarray: (from, to) => Buffer.concat([start.subarray(from, to)], to - from),
  });
  test.each([
    ['wide.png', padded(png({ claims: [9000, 9000] }), 400e6), /9,000 × 9,000 samples/],
    ['heavy.png', padded(png(), 600e6), /512 MB/],
    ['a.r16', padded(join(), 2 * 16000 ** 2), /67,125,249/],
  ])('%s', async (name, file, cause) => {
    const before = site.host.sentBytes;
    const { message, status } = await site.open(site.host.add(name, file));
    expect([status, message]).toEqual([413, expect.stringMatching(cause)]);
    expect(message).toMatch(/Scarp's server, or make it a cloud-optimised GeoTIFF/);
    expect(site.host.sentBytes - before).toBeLessThan(file.length / 2);
  });
});

describe('the decoder', () => {
  const geotiff = { 'a.tif': tiff({ fields: UTM }) };
  /** The scripts that the page loads for some files, and whether the page itself then fetched those. */
  async function watch(contents, policy) {
    await site.reload(policy);
    await site.page.evaluate(() => {
      const { fetch } = window;
      window.fetch = (...given) => (window.fetchedHere = fetch(...given));
    });
    await expectAsOnServer(contents);
    return site.page.evaluate(() => ({
      scripts: performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
      onPage: 'fetchedHere' in window,
    }));
  }

  test('works in a worker, and loads projections and codecs only for a file that needs them', async () => {
    const [plain, placed] = [await watch({ 'a.png': png() }), await watch(geotiff)];
    expect([plain.onPage, placed.onPage]).toEqual([false, false]);
    expect(plain.scripts).not.toMatch(/crs|tiff|exr|lerc|zstd|jpeg|webp/i);
    expect(placed.scripts).toMatch(/crs/);
    expect(placed.scripts).not.toMatch(/exr|lerc|zstd|jpeg|webp/i);
  });

  test.each(["worker-src 'none'", "script-src 'self'; worker-src blob:"])(
    'works on the page under the policy %s',
    async (policy) => expect((await watch(geotiff, policy)).onPage).toBe(true),
  );

  test.each(['JPEG', 'WebP', 'ZSTD', 'LERC'])(
    'names the policy that forbids %s',
    async (format) => {
      const ending = { JPEG: '.jpg', WebP: '.webp' }[format];
      const name = Object.keys(SOUND).find((name) =>
        ending ? name.endsWith(ending) : name.startsWith(format.toLowerCase()),
      );
      await site.reload("script-src 'self' blob:; connect-src http:");
      expect((await inPage({ [name]: SOUND[name][0] })).message).toMatch(
        new RegExp(`${format} decoder could not start.*Content Security Policy`),
      );
    },
  );

  test('stops its download and its worker when the load is cancelled', async () => {
    await site.reload();
    const [asked, dropped] = [deferred(), deferred()];
    const url = site.host.add('slow.png', png(), {
      intercept: (response) => asked.resolve(response.on('close', dropped.resolve)),
    });
    const outcome = site.page.evaluate((url) => {
      window.controller = new AbortController();
      return Terrain.load(heightmapFile(url), { signal: controller.signal }).catch(
        ({ name }) => name,
      );
    }, url);
    await asked.promise;
    await site.page.evaluate(() => controller.abort());
    expect(await outcome).toBe('AbortError');
    await dropped.promise;
  });
});

function deferred() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
}
