import { beforeAll, expect, test } from 'vitest';
import { RULES } from '../../../../shared/lod/settings.ts';
import { mountains } from '../../../quality/landscape.ts';
import { randomView } from '../../../quality/views.ts';
import { cameraAt, rendererOf, useHeadless } from '../../../support/headless.ts';
import { seededRandom } from '../../../support/random.ts';

const headless = useHeadless();
const renderer = rendererOf();
let kept;
let fresh;
beforeAll(async () => {
  const size = { width: 1013, height: 799, cellSize: 10 };
  const stored = await headless.server.addTerrain({ ...size, valueAt: mountains() });
  const lod = { maxError: 0.001, maxTriangles: 1e9 };
  [kept, fresh] = await Promise.all([0, 1].map(() => headless.load(stored, { lod })));
  const above = cameraAt({ position: [0, 12_000, 0], pitch: -90 });
  await Promise.all([kept, fresh].map((terrain) => terrain.settled(above, renderer)));
  for (const terrain of [kept, fresh]) terrain.children[0].control.tree.now = Infinity;
});

/** The records without their tiles' layers, which depend on the order of arrival. */
function recordsOf({ children: [{ control }], stats }) {
  const masks = [~0, ~0, 0xff, ~0, 0xffffff, 0xffffff, 0xffffff, 0xffffff];
  return control.patches.records.slice(0, 8 * stats.patches).map((word, n) => word & masks[n % 8]);
}

test.each(['error', 'screen'])(
  'a tree that is kept in flight gives the records of a new one, under the %s rule',
  (rule) => {
    const random = seededRandom(5);
    const camera = cameraAt({ position: [0, 0, 0] });
    kept.lod = { rule, maxError: 2, triangleSize: 2 };
    let [reused, merged] = [0, 0];
    for (let frame = 0; frame < 80; frame++) {
      if (frame % 20 === 0) camera.copy(cameraAt(randomView(kept, random)));
      camera.translateZ(-40 * random()).rotateY(0.05 * random());
      kept.update(camera, renderer);
      // Another kind of rule starts the tree anew.
      fresh.lod = { rule: rule === 'error' ? RULES.at(-1) : 'error', maxError: 1e3 };
      fresh.update(camera, renderer);
      fresh.lod = { ...kept.lod };
      fresh.update(camera, renderer);

      expect(Buffer.from(recordsOf(kept).buffer).equals(Buffer.from(recordsOf(fresh).buffer))).toBe(
        true,
      );
      expect(kept.stats.culled).toBe(fresh.stats.culled);
      reused += Number(kept.children[0].control.tree.nodes.merged > 0);
      merged += fresh.children[0].control.tree.nodes.merged;
    }
    expect(reused).toBeGreaterThan(20);
    expect(merged).toBe(0);
  },
);

test('a budget is spent alike whether or not a ridge hides some of the ground', async () => {
  const floor = Array.from({ length: 60 }, (_, n) => 100 * (n - 30))
    .map((x) => [x, kept.heightAt(x, 2000) + 20, 2000])
    .reduce((a, b) => (a[1] < b[1] ? a : b));
  const camera = cameraAt({ position: floor });
  const leaves = async (autoUpdate) => {
    kept.autoUpdate = autoUpdate;
    kept.lod = { rule: 'error', maxError: 0.1, maxTriangles: 20_000 };
    await kept.settled(camera, renderer);
    return kept.stats;
  };
  const [frozen, live] = [await leaves(false), await leaves(true)];
  expect(live.patches).toBeLessThan(frozen.patches);
  expect(live.patches + live.culled).toBe(frozen.patches + frozen.culled);
});
