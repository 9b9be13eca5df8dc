import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { useStage } from '../../../support/stage.ts';

const stage = useStage({ entry: fileURLToPath(new URL('page.ts', import.meta.url)) });

/** Runs `use(rig, argument)` in the page, on one of the worlds. */
const onGlobe = (name, use, argument = {}, heightAt = undefined) =>
  stage.page.evaluate(
    `Rig.with(world('${name}', ${heightAt}), { shape: 'globe', size: [160, 120] },
      (rig) => (${use})(rig, ${JSON.stringify(argument)}))`,
  );

test.each(['degrees', 'pixels', 'full', 'mercator'])(
  'the whole Earth as %s is closed at the antimeridian and the poles, for every rule and spacing',
  async (name) => {
    const open = await onGlobe(name, async (rig) => {
      const { terrain } = rig;
      const [random, open] = [seededRandom(5), []];
      const rules = ['error', 'distance', 'screen', 'range', 'uniform', 'error'];
      terrain.frustumCulled = false;
      for (const [n, rule] of rules.entries()) {
        const spacing = ['equal', 'fractional_odd', 'fractional_even'][n % 3];
        terrain.lod = { ...randomLod(rule, spacing, random), maxTriangles: 12_000 };
        // To one side of the seam, so that the patches across it are larger.
        const col = (n % 2 ? 0.02 : 0.98) * terrain.info.width;
        const row = (0.03 + 0.19 * n) * terrain.info.height;
        await rig.settle(standOver(terrain, rig.camera, { col, row, metres: 30_000, pitch: -50 }));
        open.push(openEdges(rig.capture()));
      }
      return open;
    });
    expect(open).toEqual([0, 0, 0, 0, 0, 0]);
  },
);

test('the check of edges finds a seam that is not closed', async () => {
  const open = await onGlobe('degrees', async (rig) => {
    rig.rewriteShader(
      /if ?\(whole\.x ?== ?scarpLastSample\.x\)/,
      'if (whole.x == 0) rise += 9.0; $&',
    );
    rig.terrain.frustumCulled = false;
    await rig.settle(standOver(rig.terrain, rig.camera, { col: 2, row: 60, metres: 1e6 }));
    return openEdges(rig.capture());
  });
  expect(open).toBeGreaterThan(10);
});

test.each([
  ['zoom15', 9e6, 5e6],
  ['mercator', 300.5, 5.5],
  ['tile', 17.3, 580.5],
  ['utm', 390.5, 12.2],
])('2 m over %s at (%d, %d), vertices are where doubles put them', async (name, col, row) => {
  const { vertices, worst } = await onGlobe(
    name,
    async (rig, place) => {
      const pose = { ...place, metres: 2, pitch: -10, heading: place.col > 300 ? 250 : 70 };
      rig.terrain.lod.maxError = 4;
      // The first round brings the ground that the camera is to stand on.
      for (let n = 0; n < 2; n++) await rig.settle(standOver(rig.terrain, rig.camera, pose));
      return jitterOnGlobe(rig);
    },
    { col, row },
  );
  expect(vertices).toBeGreaterThan(100);
  expect(worst).toBeLessThan(0.02);
});

test.each([
  ['degrees', 9e6],
  ['pixels', 1.5e6],
  ['antarctic', 2e6],
])('the error rule allows for the curve of %s from %d m', async (name, metres) => {
  const gap = await onGlobe(
    name,
    async (rig, { metres }) => {
      await rig.settle(
        standOver(rig.terrain, rig.camera, { col: 40, row: 50, metres, pitch: -80 }),
      );
      return gapToSamples(rig, 150);
    },
    { metres },
  );
  expect(gap).toBeGreaterThan(0.1);
  expect(gap).toBeLessThan(1);
});

test('culling by the frustum and the horizon changes no pixel', async () => {
  const views = await onGlobe('pixels', async (rig) => {
    const views = [];
    for (const [metres, pitch] of [
      [5e6, -80],
      [2e5, -20],
      [3000, -3],
    ]) {
      await rig.settle(
        standOver(rig.terrain, rig.camera, { col: 590, row: 40, metres, pitch, heading: 40 }),
      );
      const [culled, { patches }] = [rig.pixels(), rig.terrain.stats];
      rig.terrain.frustumCulled = false;
      views.push({
        different: countDifferent(culled, rig.pixels()),
        share: patches / rig.terrain.stats.patches,
      });
      rig.terrain.frustumCulled = true;
    }
    return views;
  });
  expect(views.map(({ different }) => different)).toEqual([0, 0, 0]);
  expect(Math.max(...views.map(({ share }) => share))).toBeLessThan(0.85);
});

test.each([
  ['zoom15', 2 ** 24 - 0.3, 1.5e6],
  ['utm', 100, 100],
])(
  'on %s at (%d, %d), the light has the slope of the ground, and no seam',
  async (name, col, row) => {
    const { degrees, slope, seam } = await onGlobe(
      name,
      async (rig, place) => {
        const { terrain, camera } = rig;
        terrain.material = new THREE.MeshNormalMaterial();
        const pose = { ...place, metres: 1500, pitch: -90, heading: 30 };
        for (let n = 0; n < 2; n++) await rig.settle(standOver(terrain, camera, pose));
        const image = rig.pixels();
        const at = 4 * (60 * image.width + 80);
        const lit = new THREE.Vector3(...image.data.subarray(at, at + 3)).subScalar(127.5);
        const raycaster = new THREE.Raycaster();
        raycaster.setFromCamera({ x: 0, y: 0 }, camera);
        const { normal } = raycaster.intersectObject(terrain)[0];
        return {
          degrees: (lit.transformDirection(camera.matrixWorld).angleTo(normal) * 180) / Math.PI,
          slope: (normal.angleTo(camera.up) * 180) / Math.PI,
          seam: strongestSeam(image),
        };
      },
      { col, row },
      '(lon, lat) => 2000 * Math.sin(lon * Math.PI * 4) + 3000 * Math.sin(lat * 16)',
    );
    expect(slope).toBeGreaterThan(10);
    expect(degrees).toBeLessThan(1.5);
    expect(seam).toBeLessThan(3);
  },
);
