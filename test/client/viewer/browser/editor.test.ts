import { readFile } from 'node:fs/promises';
import { beforeAll, expect, test } from 'vitest';
import { decodeEditFile } from '../../../../shared/edits/edit-file.ts';
import { CANVAS, eventually, linkTo, shareOf, useViewer } from './support.ts';

const world = useViewer();
/** Clear of the editor's card. */
const canvas = { ...CANVAS, x: 304, width: 176, height: 120 };
const MIDDLE = [canvas.x + canvas.width / 2, canvas.y + canvas.height / 2];
const [FROM_ABOVE, FROM_SOUTH] = [
  { x: 0, y: 900, z: 0, heading: 0, pitch: -90 },
  { x: 0, y: 30, z: 260, heading: 0, pitch: 0 },
];
const linkOf = (id, camera) => linkTo({ id }, camera).replace('hillshade', 'lunar');
const snowIn = (pixels) => shareOf(pixels, (pixel) => Math.min(...pixel) > 170);

let view;
const status = () => view.page.locator('#editor .status').innerText();
const terrainId = async () => (await view.link()).get('terrain');

async function choose(tool, radius, strength) {
  await view.button(tool).click();
  for (const [label, value] of Object.entries({ 'Radius, m': radius, Strength: strength })) {
    await view.control(`${label}, typed`).fill(String(value));
    await view.control(`${label}, typed`).blur();
  }
}

beforeAll(async () => {
  view = await world.newPage({ canvas, hasTouch: true });
  await view.page.goto(`${world.server.origin}/?quality=low&look=lunar&shadows=false`);
});

test('a new user raises a ridge, paints it, flies through a tunnel in it, saves, and finds it all again', async () => {
  const { page } = view;
  await view.button('New…').click();
  await view.control('Start from').selectOption('flat');
  await view.control('Samples').selectOption('129');
  await view.button('Create').click();
  await eventually(() => page.locator('#editor').isVisible()).toBe(true);
  const flat = await terrainId();
  await view.follow(linkOf(flat, FROM_ABOVE));

  await choose('Raise', 140, 1);
  await view.drag([MIDDLE[0] - 40, MIDDLE[1]], [80, 0]);
  expect(await page.locator('#brush path').first().getAttribute('d')).toMatch(/^M/);
  await page.mouse.move(0, 0);
  const before = await view.pixels();
  await choose('Paint', 150, 1);
  await view.button('Snow').click();
  await view.drag([MIDDLE[0] - 40, MIDDLE[1]], [80, 0]);
  await page.mouse.move(0, 0);
  expect(snowIn(await view.pixels())).toBeGreaterThan(snowIn(before) + 0.02);
  await page.keyboard.press('Control+z');
  expect(snowIn(await view.pixels())).toBeLessThan(snowIn(before) + 0.01);
  await page.keyboard.press('Control+Shift+z');

  await view.follow(linkOf(flat, FROM_SOUTH));
  await choose('Dig', 20, 1);
  await page.mouse.move(...MIDDLE);
  await eventually(() => page.locator('#readout').isVisible()).toBe(true);
  await page.mouse.down();
  // The readout goes when the pointer sees the sky through the tunnel.
  await eventually(() => page.locator('#readout').isVisible()).toBe(false);
  await page.mouse.up();
  await page.mouse.move(0, 0);

  const inTunnel = { ...FROM_SOUTH, z: 20 };
  await view.follow(linkOf(flat, inTunnel));
  await page.keyboard.down('Shift');
  await page.keyboard.down('KeyW');
  await eventually(() =>
    Number(new URL(page.url()).searchParams.get('camera').split(',')[2]),
  ).toBeLessThan(-20);
  await page.keyboard.up('KeyW');
  await page.keyboard.up('Shift');
  expect((await view.camera()).y).toBeCloseTo(30, 0);

  await view.follow(linkOf(flat, inTunnel));
  await eventually(status).toBe('Unsaved changes, kept in this browser');
  await view.goto(linkOf(flat, inTunnel));
  expect(await view.notices()).toContain('shown with your unsaved changes');
  expect(await view.camera()).toEqual(inTunnel);

  await view.button('Edit').click();
  await page.route('**/edits*', (route) => route.abort(), { times: 1 });
  await view.button('Save…').click();
  await view.button('Save').click();
  await eventually(() => page.locator('dialog .fault').innerText()).toContain(
    'Your changes are kept',
  );
  expect(world.takeErrors()).toHaveLength(1);
  await view.button('Save').click();
  await eventually(view.announced).toContain('New terrain, edited is saved');
  const saved = await terrainId();
  expect(saved).not.toBe(flat);
  expect(await status()).toBe('No unsaved changes');

  const visitor = await world.newPage({ canvas });
  await visitor.goto(linkOf(saved, inTunnel));
  expect(await visitor.camera()).toEqual(inTunnel);
  await visitor.follow(linkOf(saved, FROM_ABOVE));
  expect(snowIn(await visitor.pixels())).toBeGreaterThan(snowIn(before) + 0.02);
  await visitor.page.close();
});

test('one finger uses the brush, and two move the camera', async () => {
  await view.follow(linkOf(await terrainId(), FROM_ABOVE));
  await view.button('Lower').click();
  await view.swipe([-20], [20], 40);
  await eventually(status).toMatch(/^Unsaved/);
  expect(await view.camera()).toEqual(FROM_ABOVE);
  await view.button('Undo').click();
  await view.swipe([-20, 20], [-40, 40], 40);
  await eventually(async () => (await view.camera()).y).toBeLessThan(800);
  expect(await status()).toBe('No unsaved changes');
});

test('with the storage full the page says so, and a download holds the changes and brings them back', async () => {
  const { page } = view;
  await view.follow(linkOf(await terrainId(), FROM_ABOVE));
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await view.button('Cut hole').click();
  await page.mouse.click(MIDDLE[0] + 40, MIDDLE[1] + 40);
  await eventually(view.notices).toContain("The browser's storage is full.");

  await view.button('Download…').click();
  await view.control('It holds').selectOption('changes');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    view.button('Download').click(),
  ]);
  const buffer = await readFile(await download.path());
  expect(decodeEditFile(new Uint8Array(buffer)).holes[0].values).toContain(1);

  await view.button('Discard').click();
  await eventually(status).toBe('No unsaved changes');
  await page.locator('#chooser').setInputFiles({
    name: download.suggestedFilename(),
    mimeType: 'application/octet-stream',
    buffer,
  });
  await eventually(status).toBe('Unsaved changes, only in this page');
});
