// Tiles by address, the globe and tracks. The tests go on from each other, in one page.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startTileServer } from '../../../support/tile-server.ts';
import { eventually, shareOf, useViewer } from './support.ts';

const world = useViewer();
const CANVAS = { x: 216, y: 200, width: 96, height: 64 };
const QUICK = 'quality=low&shadows=false&clouds=0&maxError=4';
const CREDIT =
  '<img src="http://127.0.0.1:1/x"><a href="https://example.com/">Survey</a> <a href="javascript:x()">Office</a>';
const hosts = new Set();
let view, heights, photos;

beforeAll(async () => {
  // Land in the east, and a deep sea in the west.
  const heightAt = (u) => Math.min(-8000 * Math.sin(2 * Math.PI * u), 400);
  heights = await startTileServer({ heightAt, maxZoom: 1, stated: { attribution: CREDIT } });
  photos = await startTileServer({ pixelAt: () => [255, 0, 255], maxZoom: 0 });
  view = await world.newPage({ canvas: CANVAS, hasTouch: true });
  view.page.on('request', (request) => hosts.add(new URL(request.url()).origin));
  await view.page.goto(`${world.server.origin}/?${QUICK}`);
});
afterAll(() => Promise.all([heights.close(), photos.close()]));

const at = async () => (await view.link()).get('at').split(',').map(Number);
const isBlack = (pixel) => Math.max(...pixel) < 16;
const isBlue = ([red, , blue]) => blue > red + 25;
const rowsOf = (pixels, from, to) => pixels.slice(from * CANVAS.width, to * CANVAS.width);
const choose = (name, text) =>
  view.page.locator('#chooser').setInputFiles({ name, mimeType: '', buffer: Buffer.from(text) });

test('the world by address opens as a globe in black space, with its credit as text', async () => {
  await view.tab('World');
  await view.control('Elevation address').fill('file:///tiles.json');
  await view.button('Open').click();
  await view.page.getByText('Elevation address must be an address').waitFor();
  await view.control('Elevation address').fill(heights.tileJson);
  await view.button('Open').click();
  expect((await view.link()).get('elevation')).toBe(heights.tileJson);
  expect((await at())[2]).toBeGreaterThan(5e6);
  // The disc leaves 61% of the picture, and its limb takes a few pixels of that.
  const black = shareOf(await view.pixels(), isBlack);
  expect(black).toBeGreaterThan(0.45);
  expect(black).toBeLessThan(0.58);

  const credits = view.control('Credits');
  expect(await credits.innerText()).toBe('Survey Office');
  expect(await credits.locator('a, img').evaluateAll((all) => all.map(({ href }) => href))).toEqual(
    ['https://example.com/'],
  );
});

test('one finger turns the globe across the antimeridian, and two bring it nearer', async () => {
  await view.follow(`elevation=${heights.tileJson}&at=170,0,9000000,0,-90&${QUICK}`);
  await view.swipe([5], [-8]);
  await eventually(async () => (await at())[0]).toBeCloseTo(-171, 0);
  await view.swipe([-10, 10], [-30, 30]);
  await eventually(async () => (await at())[2] / 3e6).toBeCloseTo(1, 1);
});

test('from 2 m above a deep sea the horizon is level with the eye, under a blue sky', async () => {
  await view.follow(`elevation=${heights.tileJson}&at=-90,0,-50,0,0&${QUICK}`);
  expect((await at())[2]).toBeCloseTo(2.25, 2);
  const pixels = await view.pixels();
  const brightness = (row) =>
    rowsOf(pixels, row, row + 1).reduce((sum, [, green]) => sum + green, 0);
  const falls = Array.from({ length: 63 }, (_, row) => brightness(row) - brightness(row + 1));
  expect(falls.indexOf(Math.max(...falls))).toBe(31);
  expect(shareOf(rowsOf(pixels, 0, 16), isBlue)).toBe(1);
});

test('going to a place, and then flat and back, keeps it', async () => {
  await view.control('Longitude').fill('100° E');
  await view.control('Latitude').fill('12° 30′ S');
  await view.button('Go').click();
  await eventually(async () => (await at())[0]).toBeCloseTo(100, 3);
  const before = await at();
  await view.control('Shape').selectOption('Flat');
  await eventually(async () => (await view.link()).has('camera')).toBe(true);
  expect((await view.camera()).x / 111_320).toBeCloseTo(100, 0);
  await view.control('Shape').selectOption('Globe');
  await eventually(async () => (await view.link()).has('at')).toBe(true);
  (await at()).forEach((value, n) => expect(Math.abs(value - before[n]) % 360).toBeLessThan(0.01));
});

test('imagery lies on the ground, and is in the link with its opacity', async () => {
  const isMagenta = ([red, green, blue]) => Math.min(red, blue) > green + 40;
  await view.control('Imagery address').fill(photos.tileJson);
  await view.button('Add').click();
  await eventually(async () => shareOf(await view.pixels(), isMagenta)).toBeGreaterThan(0.5);
  expect(await view.control('Credits').innerText()).toContain(new URL(photos.origin).host);
  await view.page.getByLabel(/^Opacity of layer 1/).fill('0');
  expect(shareOf(await view.pixels(), isMagenta)).toBe(0);
  const link = await view.link();
  expect([link.get('imagery'), link.get('opacity')]).toEqual([photos.tileJson, '0']);
  await view.button(/^Remove layer 1/).click();
  expect((await view.link()).has('imagery')).toBe(false);
});

test('imagery that has no tile is reported until it is removed', async () => {
  photos.intercept = () => ({ status: 204 });
  await view.control('Imagery address').fill(photos.template);
  await view.button('Add').click();
  await eventually(view.notices).toContain('No tile was found');
  await view.rest();
  expect(await view.notices()).toContain('Some imagery does not arrive');
  await view.button(/^Remove layer 1/).click();
  await eventually(view.notices).toBe('');
});

test('a GPX file is draped, has a profile, and is flown along until the user steers', async () => {
  await choose('broken.gpx', '<gpx><trk></gpx>');
  await eventually(view.notices).toMatch(/broken.gpx cannot be shown[^]*XML is damaged/);
  await view.button('Dismiss').click();
  await choose(
    'walk.gpx',
    `<gpx><trk><name>&lt;b>Walk</name><trkseg><trkpt lon="80" lat="0"/><trkpt lon="100" lat="0"/></trkseg></trk></gpx>`,
  );
  const card = view.page.getByRole('region', { name: 'Track' });
  await eventually(() => card.innerText()).toMatch(/<b>Walk[^]*2,224 km, 0 m up[^]*400 m at 0 m/);
  const isOrange = ([red, green, blue]) => red > green + 40 && green > blue;
  expect(shareOf(await view.pixels(), isOrange)).toBeGreaterThan(0.01);

  await view.button('Fly along').click();
  await eventually(() => view.control('Along the track').inputValue()).not.toBe('0');
  await view.page.keyboard.press('KeyE');
  await view.button('Fly along').waitFor();
  expect((await at())[3]).toBeCloseTo(90, 0);

  await view.button('Remove this file').click();
  await choose(
    'hut.kml',
    '<kml><Placemark><Point><coordinates>90,10</coordinates></Point></Placemark></kml>',
  );
  await eventually(() => card.innerText()).toContain('no line to fly along');
});

test("the form opens an archive as MapLibre names it, within the link's bounds", async () => {
  await view.follow(`elevation=${heights.tileJson}&bounds=60,-20,120,20&${QUICK}`);
  await view.control('Elevation address').fill(`pmtiles://${heights.archive}`);
  await view.button('Open').click();
  await eventually(async () => (await view.link()).get('elevation')).toMatch(/^pmtiles:/);
  expect((await view.link()).get('bounds')).toBe('60,-20,120,20');
});

test('only the hosts that were named have been asked for anything', () => {
  const named = [world.server.origin, heights.origin, photos.origin];
  expect([...hosts].sort()).toEqual(named.sort());
});
