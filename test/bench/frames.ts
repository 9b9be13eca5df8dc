// What a frame costs: triangles, draw calls, the whole time and the main thread's.
import { join } from 'node:path';
import { OUT, SIZE } from './arena.ts';
import { limitRow, median, ratioRow } from './table.ts';

const PEERS = { cesium: 'CesiumJS', maplibre: 'MapLibre' };
const ALLOWED_PIXELS = 2;
const ROUNDS = 5;
const FRAMES_A_ROUND = 6;

/** The coarsest setting whose measured error is allowed in a view, and that error. */
export async function calibrate(arena, view) {
  const page = await arena.toolPage();
  const found = await page.evaluate(
    ([{ url, size }, view, allowed]) =>
      Rig.with(url, { size }, async (rig) => {
        const source = await fetchFloats('/source.f32');
        for (let maxError = 1.75 * allowed; ; maxError *= 0.96) {
          rig.terrain.lod = { maxError };
          await rig.aim(view).settle();
          const { p999 } = surfaceError(rig, source);
          if (p999 <= allowed) return { maxError, p999 };
        }
      }),
    [arena.setup(), view, ALLOWED_PIXELS],
  );
  await page.close();
  return found;
}

/** Loads a flight's tiles, and flies it until the JavaScript is warm. */
export function warmUp(page, views) {
  return page.evaluate(async (views) => {
    await withoutDrawing(contender, async () => {
      for (const view of views.filter((_, n) => n % 30 === 0).reverse()) {
        contender.aim(view);
        await contender.settle();
      }
      for (let pass = 0; pass < 5; pass++) fly(contender, views);
      contender.aim(views[0]);
      await contender.settle();
    });
    contender.repaint?.();
    await timeFrames(contender, [views[0], views[0]]);
    await contender.settle();
  }, views);
}

/** The pages take turns, so that a busy moment of the machine slows all alike. */
export async function race(pages, views) {
  const frames = Object.fromEntries(Object.keys(pages).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    const start = Math.floor((round * views.length) / ROUNDS);
    const stretch = Array.from(
      { length: FRAMES_A_ROUND + 1 },
      (_, n) => views[(start + n) % views.length],
    );
    for (const [name, page] of Object.entries(pages)) {
      await page.bringToFront();
      const times = await page.evaluate(async (stretch) => {
        const times = await timeFrames(contender, stretch);
        // What a map still has queued must not run in another page's turn.
        await withoutDrawing(contender, contender.settle);
        return times;
      }, stretch);
      frames[name].push(...times.slice(1));
    }
  }
  return (name, part) => median(frames[name].map((frame) => frame[part]));
}

async function enterStaticMesh(arena, maxError) {
  const page = await arena.enter('scarp', { maxError });
  await page.evaluate(async ({ url, size, view, maxError }) => {
    const capture = async (rig) => (await rig.aim(view).settle(), rig.capture());
    useStaticMesh(contender, await Rig.with(url, { size, lod: { maxError } }, capture));
  }, arena.setup({ maxError }));
  return page;
}

function beside(figureOf) {
  return Object.entries(PEERS).map(([name, title]) => [title, figureOf(name)]);
}

/** The better peer sets the target, and the other is shown too. */
function rowsBeside(figureOf, rowOf) {
  const [better, other] = beside(figureOf).sort((a, b) => a[1] - b[1]);
  const row = rowOf(figureOf('scarp'), better);
  return [row, ratioRow('', row.unit, row.scarp, other)];
}

async function countRows(pages, where, mostTriangles) {
  const counts = {};
  for (const [name, page] of Object.entries(pages)) {
    await page.bringToFront();
    await page.evaluate('contender.render()');
    const path = join(OUT, `${where.replace(' ', '-')}-${name}.png`);
    await page.screenshot({
      path,
      clip: { x: 0, y: 0, width: SIZE[0], height: SIZE[1] },
      timeout: 0,
    });
    counts[name] = await page.evaluate('countDraws(contender)');
  }
  return [
    ...rowsBeside(
      (name) => counts[name].triangles,
      (own, peer) =>
        mostTriangles
          ? limitRow(`Triangles, ${where}`, '', own, peer, mostTriangles)
          : ratioRow(`Triangles, ${where}`, '', own, peer),
    ),
    ...rowsBeside(
      (name) => counts[name].drawCalls,
      (own, peer) => limitRow(`Draw calls, ${where}`, '', own, peer, 24),
    ),
  ];
}

function timeRows(what, times, part, most) {
  return rowsBeside(
    (name) => times(name, part),
    (own, peer) => ratioRow(what, 'ms', own, peer, most),
  );
}

export async function* benchFrames(arena) {
  const { forward, valley } = arena.place;
  for (const [where, views] of [
    ['reference view', forward],
    ['valley', valley],
  ]) {
    const { maxError, p999 } = await calibrate(arena, views[0]);
    const error = `99.9th percentile error, ${where}, at \`maxError: ${+maxError.toFixed(2)}\``;
    yield limitRow(error, 'px', p999, null, ALLOWED_PIXELS);

    const pages = {};
    for (const name of ['scarp', ...Object.keys(PEERS)]) {
      pages[name] = await arena.enter(name, { maxError, view: views[0] });
      await warmUp(pages[name], views);
    }
    if (views === forward) {
      pages.mesh = await enterStaticMesh(arena, maxError);
      yield* await countRows(pages, where, 150_000);
      const still = await race(pages, [views[0]]);
      const mesh = ['one static mesh', still('mesh', 'whole')];
      yield* timeRows(`Whole frame, ${where}`, still, 'whole', 1 / 3);
      yield ratioRow('The same frame', 'ms', still('scarp', 'whole'), mesh, 1.3);
      await pages.mesh.close();
      delete pages.mesh;
    } else {
      yield* await countRows(pages, where);
    }

    const flying = await race(pages, views);
    if (views === valley) yield* timeRows('Whole frame, valley flight', flying, 'whole', 1 / 3);
    yield* timeRows(`Main thread, flying on from the ${where}`, flying, 'mainThread', 1 / 4);
    await Promise.all(Object.values(pages).map((page) => page.close()));
  }
}
