// The built viewer in a real browser, used as a person would: by labels, keys and the pointer.
import sharp from 'sharp';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser, watchErrors } from '../../../support/browser.ts';
import { startServer } from '../../../support/server.ts';

export const eventually = (read) => expect.poll(read, { timeout: 120_000 });

/** The plainest picture, which is the cheapest to draw in software. */
export const PLAIN = 'quality=low&look=hillshade&shadows=false&clouds=0';

export const START = { x: 0, y: 4000, z: 3000, heading: 0, pitch: -30 };
export const linkTo = (terrain, camera = START, more = '') =>
  `terrain=${terrain.id}&camera=${Object.values(camera)}&${PLAIN}${more}`;

/** The page keeps a desktop's layout, but the canvas is shrunk to a free part of it. */
export const CANVAS = { x: 216, y: 200, width: 240, height: 160 };
export const MIDDLE = [CANVAS.x + CANVAS.width / 2, CANVAS.y + CANVAS.height / 2];

/** Putting the page together on an emulated GPU costs more than the terrain does. */
const COMPOSITING = ['--disable-gpu-compositing'];

function instrument({ x, y, width, height }) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`#view { left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px }`);
  document.adoptedStyleSheets = [sheet];
  globalThis.announced = '';
  new MutationObserver((changes) => {
    for (const { target, addedNodes } of changes) {
      if (target.id === 'notices') globalThis.announced += addedNodes[0]?.textContent ?? '';
    }
  }).observe(document, { childList: true, subtree: true });
  // three begins every frame by clearing.
  const { prototype } = globalThis.WebGL2RenderingContext;
  const { clear } = prototype;
  globalThis.clears = 0;
  prototype.clear = function (mask) {
    globalThis.clears++;
    clear.call(this, mask);
  };
}

/** A server and a browser for a file's tests. Any error in the console that a test leaves fails it. */
export function useViewer(serverOptions = {}) {
  const world = { watched: [] };
  beforeAll(async () => {
    [world.server, world.browser] = await Promise.all([
      startServer(serverOptions),
      launchBrowser('swiftshader', COMPOSITING),
    ]);
  });
  afterEach(() => expect(world.takeErrors()).toEqual([]));
  afterAll(() => Promise.all([world.browser?.close(), world.server?.close()]));

  world.takeErrors = () => world.watched.flatMap((errors) => errors.splice(0));
  world.newPage = async ({ canvas = CANVAS, ...options } = {}) => {
    const page = await world.browser.newPage({ viewport: { width: 800, height: 680 }, ...options });
    page.setDefaultTimeout(120_000);
    await page.addInitScript(instrument, canvas);
    world.watched.push(watchErrors(page));
    return handleOf(page, canvas, world.server.origin);
  };
  return world;
}

function handleOf(page, canvas, origin) {
  const view = {
    page,
    button: (name) => page.getByRole('button', { name, exact: typeof name === 'string' }),
    control: (label) => page.getByLabel(label, { exact: true }),
    tab: (name) => page.getByRole('tab', { name }).click(),
    notices: () => page.locator('#notices').innerText(),

    /** Every notice so far, since good news may have left before a busy machine gets to look. */
    announced: () => page.evaluate('announced'),

    async goto(query, base = origin) {
      await page.goto(`${base}/?${query}`);
      await view.rest();
    },

    /** Follows a link within the page, which spares loading it again. */
    async follow(query) {
      await page.evaluate((search) => {
        history.pushState(null, '', search);
        dispatchEvent(new PopStateEvent('popstate'));
        document.activeElement.blur();
      }, `?${query}`);
      await view.rest();
    },

    rest: () => page.locator('#view[aria-busy=false]').waitFor(),

    /** The address, as someone finds it who leaves the page for the address bar. */
    async link() {
      await view.rest();
      const search = await page.evaluate(() => dispatchEvent(new Event('blur')) && location.search);
      return new URLSearchParams(search);
    },

    async camera() {
      const [x, y, z, heading, pitch] = (await view.link()).get('camera').split(',').map(Number);
      return { x, y, z, heading, pitch };
    },

    async figure(name) {
      await view.rest();
      const text = await page.locator(`#figures dt:text-is("${name}") + dd`).innerText();
      return parseFloat(text.replaceAll(',', ''));
    },

    /** The canvas as it is on the screen. */
    async pixels() {
      await view.rest();
      const style = '#interface, #notices { visibility: hidden }';
      return pixelsOf(await page.screenshot({ clip: canvas, style }));
    },

    /** Moves some fingers along a row. Places are pixels right of the canvas's middle, and `below` it. */
    async swipe(from, to, below = 0) {
      const session = await page.context().newCDPSession(page);
      const [x, y] = [canvas.x + canvas.width / 2, canvas.y + canvas.height / 2 + below];
      for (const [type, places] of Object.entries({
        touchStart: from,
        touchMove: to,
        touchEnd: [],
      })) {
        const touchPoints = places.map((right, id) => ({ x: x + right, y, id }));
        const timestamp = Date.now() / 1000;
        await session.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp });
      }
    },

    async drag([x, y], [right, down], options) {
      await page.mouse.move(x, y);
      await page.mouse.down(options);
      await page.mouse.move(x + right, y + down, { steps: 2 });
      await page.mouse.up(options);
    },
  };
  return view;
}

/** `[red, green, blue]` for each pixel. */
export async function pixelsOf(png) {
  const bytes = await sharp(png).removeAlpha().raw().toBuffer();
  return Array.from({ length: bytes.length / 3 }, (_, n) => [...bytes.subarray(3 * n, 3 * n + 3)]);
}

export const shareOf = (pixels, test) => pixels.filter(test).length / pixels.length;

/** The share of pixels in which two pictures plainly differ. */
export const difference = (a, b) =>
  shareOf(a, (pixel, n) => pixel.some((value, channel) => Math.abs(value - b[n][channel]) > 12));
