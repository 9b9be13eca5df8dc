// From opening a page to its settled view, over a throttled line and with an empty cache.
import { cached, hashOfFiles } from './cache.ts';
import { calibrate } from './calibrate.ts';
import { compare } from './compare.ts';
import { inputsOf } from './contenders.ts';
import { PAINTS } from './page/timing.ts';
import { limitRow, median } from './table.ts';

const LINE = { bitsPerSecond: 20e6, delayMs: 40 };

/** Each page names all its code at once, so that none waits for a chain of imports. */
const LIBRARIES = { cesium: '/cesium/index.js', maplibre: '/maplibre/maplibre-gl.mjs' };
const DATA = /^\/(api|quantized-mesh)\//;

function pageBody(name, setup) {
  const code = [`/${name}/shipped.js`, LIBRARIES[name]].filter(Boolean);
  return `${code.map((path) => `<link rel="modulepreload" href="${path}">`).join('')}
  <script type="module">
    import { open } from '${code[0]}';
    const { gl, settle } = await open(${JSON.stringify(setup)}, (at) => (window.groundAt = at));
    await settle();
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    window.settledAt = performance.now();
  </script>`;
}

/** Leaves the line and the main thread, as a fast GPU would. */
function drawNothing(calls) {
  for (const name of calls) WebGL2RenderingContext.prototype[name] = () => {};
}

async function load(arena, name, detail) {
  const { site } = arena;
  const path = `/${name}.html`;
  arena.addPage(path, pageBody(name, arena.setup({ detail })));
  // The site bundles and zips code when it is first asked for it.
  for (const code of [`/${name}/shipped.js`, LIBRARIES[name]].filter(Boolean)) {
    await (await fetch(site.origin + code)).arrayBuffer();
  }
  const page = await arena.newPage();
  await page.addInitScript(drawNothing, PAINTS);
  site.log.length = 0;
  site.line = LINE;
  const failure = new Promise((_, reject) => page.once('pageerror', reject));
  const settled = page
    .goto(site.origin + path, { timeout: 0 })
    .then(() => page.waitForFunction('window.settledAt', null, { polling: 200, timeout: 0 }));
  await Promise.race([settled, failure]);
  const result = await page.evaluate(() => ({
    seconds: window.settledAt / 1000,
    roundTrips: performance
      .getEntriesByType('resource')
      .filter(({ name, startTime }) => name.includes('/api/') && startTime < window.groundAt)
      .length,
  }));
  await page.close();
  site.line = null;
  const kilobytes = (entries) => entries.reduce((sum, { bytes }) => sum + bytes, 0) / 1000;
  const data = site.log.filter(({ url }) => DATA.test(url));
  return { ...result, kilobytes: kilobytes(site.log), dataKilobytes: kilobytes(data) };
}

export async function benchBytes(arena, options) {
  const { contenders } = options;
  const found = await calibrate(arena, 'forward', options);
  const three = hashOfFiles('node_modules/three/package.json');
  const loads = {};
  for (const name of contenders) {
    const { detail } = found[name];
    const inputs = [...inputsOf(name, arena.place), 'bytes', three, detail, arena.place.forward[0]];
    loads[name] = await cached(inputs, () => load(arena, name, detail));
  }
  const rows = (what, part, most) =>
    compare(what, 'kB', contenders, (name) => loads[name][part], most);
  return [
    ...rows('Bytes to a settled view', 'kilobytes', { release: 0.75 }),
    ...rows('The same without code', 'dataKilobytes'),
    limitRow('Requests for data before the first ground', '', loads.scarp.roundTrips, null, 2),
  ];
}

export async function benchLoading(arena, options) {
  const { timed, rounds } = options;
  const found = await calibrate(arena, 'forward', options);
  const seconds = Object.fromEntries(timed.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const name of timed) {
      seconds[name].push((await load(arena, name, found[name].detail)).seconds);
    }
  }
  return compare('Time to a settled view', 's', timed, (name) => median(seconds[name]));
}
