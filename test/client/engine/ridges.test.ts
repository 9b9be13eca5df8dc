import { describe, expect, test } from 'vitest';
import { useStage } from '../../support/stage.ts';

const stage = useStage();

/** A plain, a flat-topped wall across it from z = 500 to 900, and rough hills beyond that. */
const walled = () =>
  stage.terrain({
    width: 513,
    height: 513,
    valueAt: (col, row) => {
      const wall = 400 * Math.max(0, Math.min(1, (row - 296) / 10, (356 - row) / 10));
      return row < 250 ? 200 + 190 * Math.sin(col / 5) * Math.sin(row / 4) : 10 + wall;
    },
  });
const BEFORE_THE_WALL = { position: [0, 60, 1400], pitch: 5 };

const measure = async (change) =>
  stage.withRig(
    await walled(),
    { size: [192, 108] },
    `async (rig, view) => {
      await (${change})(rig.aim(view), rig.terrain.material);
      await rig.settle();
      rig.render();
      return cullingDifference(rig);
    }`,
    BEFORE_THE_WALL,
  );

describe('what ridges hide', () => {
  test('is left out from seeded cameras near the ground, and no pixel changes', async () => {
    const results = await stage.withRig(await stage.terrain(), { size: [192, 108] }, (rig) =>
      cullingNearTheGround(rig, { seed: 1, cameras: 24 }),
    );
    expect(results.filter(({ different }) => different > 0)).toEqual([]);
    expect(results.filter(({ hidden }) => hidden > 0).length).toBeGreaterThan(8);
  });

  test.each([
    ['a plain material', () => {}],
    ['odd spacing', ({ terrain }) => (terrain.lod.spacing = 'fractional_odd')],
    [
      'GLSL that is said to be solid',
      (_, material) =>
        Object.assign(material, { onBeforeCompile() {}, userData: { scarpSolid: true } }),
    ],
    [
      'variance shadows, which a receiver casts too',
      ({ renderer, scene, sun, terrain }) => {
        Object.assign(renderer.shadowMap, { enabled: true, type: THREE.VSMShadowMap });
        const [left, right, bottom, top] = [-3000, 3000, -1000, 1000];
        Object.assign(sun.shadow.camera, { left, right, bottom, top, far: 9000 });
        sun.position.set(0, 150, -4000);
        const board = new THREE.Mesh(new THREE.PlaneGeometry(4000, 600), terrain.material.clone());
        board.position.set(0, 700, 500);
        board.material.side = THREE.DoubleSide;
        board.rotateX(1.5);
        sun.castShadow = terrain.receiveShadow = board.receiveShadow = true;
        scene.add(board);
      },
    ],
    [
      "WebGPU's range of depths",
      ({ camera }) => {
        camera.coordinateSystem = THREE.WebGPUCoordinateSystem;
        camera.updateProjectionMatrix();
      },
    ],
    [
      'a terrain that is turned and stretched',
      (rig) => rig.terrain.rotateZ(0.1).scale.set(2, 1, 1),
    ],
  ])('is left out with %s', async (_, change) => {
    const { hidden, different } = await measure(change);
    expect(hidden).toBeGreaterThan(100);
    expect(different).toBe(0);
  });

  test.each([
    ['glass', (_, material) => Object.assign(material, { transparent: true, opacity: 0.5 })],
    ['a wireframe', (_, material) => (material.wireframe = true)],
    ['no depth test', (_, material) => (material.depthTest = false)],
    ['hashed alpha', (_, material) => Object.assign(material, { alphaHash: true, opacity: 0.5 })],
    [
      'GLSL that discards',
      (_, material) =>
        (material.onBeforeCompile = (shader) => {
          const holes = 'if (scarpPosition().z > 0.0) discard;\n$&';
          shader.fragmentShader = shader.fragmentShader.replace('#include <fog_fragment>', holes);
        }),
    ],
    [
      'GLSL that flattens the ridge',
      (_, material) =>
        (material.onBeforeCompile = (shader) => {
          const cut = '$&\nif (position.z + scarpOffset.z > 0.0) transformed.y = -scarpOffset.y;';
          shader.vertexShader = shader.vertexShader.replace('#include <begin_vertex>', cut);
        }),
    ],
    [
      "a scene's override",
      (rig) => (rig.scene.overrideMaterial = new THREE.MeshBasicMaterial({ wireframe: true })),
    ],
    [
      'a clipping plane',
      (rig) => rig.renderer.clippingPlanes.push(new THREE.Plane(new THREE.Vector3(0, 0, -1), 0)),
    ],
    [
      'a near plane beyond the ridge',
      ({ camera }) => Object.assign(camera, { near: 1200 }).updateProjectionMatrix(),
    ],
    [
      "a mirror's projection, whose near plane is not the camera's",
      ({ camera }) => {
        Object.assign(camera, { near: 1200 }).updateProjectionMatrix();
        camera.near = 1;
      },
    ],
    ['the eye under the ground', (rig) => rig.aim({ position: [0, 250, 880] })],
  ])('is still seen with %s', async (_, change) => {
    expect(await measure(change)).toMatchObject({ hidden: 0, different: 0 });
  });

  test('is still seen from outside, under the border', async () => {
    const outside = (rig) => rig.aim({ position: [3000, 200, 1000], heading: 320 });
    expect(await measure(outside)).toMatchObject({ hidden: 0, different: 0 });
  });

  test('is there for another camera once the patches are frozen', async () => {
    const [live, frozen] = await stage.withRig(
      await walled(),
      {},
      async (rig, view) => {
        await rig.aim(view).settle();
        const { patches } = rig.terrain.stats;
        rig.terrain.autoUpdate = false;
        const loud = countLoud(rig.pixels(rig.overhead(0.2, [0, -1500])));
        return [{ patches }, { patches: rig.terrain.stats.patches, loud }];
      },
      BEFORE_THE_WALL,
    );
    expect(frozen.loud).toBe(0);
    expect(frozen.patches).toBeGreaterThan(2 * live.patches);
  });
});

test('freezing takes in no tile that has arrived since the last frame', async () => {
  const leaves = await stage.withRig(await walled(), {}, async (rig) => {
    const { terrain } = rig.aim({ position: [0, 900, 1400], pitch: -20 });
    const leavesDrawn = () => (rig.render(), terrain.stats.patches + terrain.stats.culled);
    const live = leavesDrawn();
    terrain.autoUpdate = false;
    await until(() => terrain.stats.tiles > 1 && terrain.stats.pendingTiles === 0);
    clock.skip(10_000);
    const frozen = leavesDrawn();
    terrain.autoUpdate = true;
    return { live, frozen, thawed: leavesDrawn() };
  });
  expect(leaves.frozen).toBe(leaves.live);
  expect(leaves.thawed).toBeGreaterThan(leaves.live);
});
