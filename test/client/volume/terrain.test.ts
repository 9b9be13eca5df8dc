// How a volume is meshed in a terrain, and takes its window over, up to the GPU.
import { Volume } from 'scarp/volume';
import { Box3, Sphere, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { loadForTest, cameraAt } from '../../support/headless.ts';
import { seededRandom } from '../../support/random.ts';
import { camera, cast, lookFrom, open, renderer, WINDOW } from './in-terrain.ts';
import { edgesOf, hillAt, levelsOf, meshesOf } from './support.ts';

/** The shown blocks' only open edges must join each sample of the rim to the next. */
function expectEndsOnRim(volume) {
  const { width, height } = volume.window;
  const perCell = Math.round(10 / volume.voxelSize);
  const { open } = edgesOf(meshesOf(volume));
  const strays = open.filter((edge) => {
    const [[x, , z], [nextX, , nextZ]] = edge.map((end) => end.map((value) => value / perCell));
    const onSide =
      (x === nextX && x % (width - 1) === 0) || (z === nextZ && z % (height - 1) === 0);
    return !onSide || !Number.isInteger(x + z) || Math.abs(x - nextX + z - nextZ) !== 1;
  });
  expect(strays).toEqual([]);
  expect(open).toHaveLength(2 * (width + height - 2));
}

describe('the mesh', () => {
  test('is closed but for the samples of the rim, at every distance', async () => {
    const { volume, at, tunnel } = await open({ ...WINDOW, width: 129 });
    await volume.dig(tunnel);
    await volume.dig(new Sphere(at(128, 64), 60));
    await volume.fill(new Sphere(at(192, 100), 40));
    const levels = new Set();
    for (const away of [0, 9000]) {
      await volume.settled(lookFrom(at(130 - away / 10, 96, 1100)), renderer);
      expectEndsOnRim(volume);
      levels.add(levelsOf(volume).join());
    }
    expect([...levels].some((shown) => shown.includes(','))).toBe(true);
    expect(levels.size).toBeGreaterThan(1);
  });

  test("ends on the terrain's border, where that cuts its blocks short", async () => {
    const { volume, at } = await open({
      col: 250,
      row: 250,
      width: 51,
      height: 13,
      depth: 20,
      voxelSize: 5,
    });
    expect(volume.window).toEqual({ col: 192, row: 192, width: 109, height: 71 });
    await volume.dig(new Sphere(at(298, 260), 50));
    for (const height of [1100, 4000, 20_000]) {
      await volume.settled(lookFrom(at(290, 250, height)), renderer);
      expectEndsOnRim(volume);
    }
  });

  test('is closed whenever a frame could be drawn, while digs and moves overtake each other', async () => {
    const { volume, at } = await open({ ...WINDOW, voxelSize: 10 });
    const random = seededRandom(5);
    let swaps = 0;
    volume.addEventListener('change', () => (swaps++, expectEndsOnRim(volume)));
    const waits = [];
    for (let n = 0; n < 8; n++) {
      const sphere = new Sphere(at(128 + 64 * random(), 64 + 64 * random()), 20 + 30 * random());
      waits.push(n % 3 ? volume.dig(sphere) : volume.fill(sphere));
      waits.push(volume.settled(lookFrom(at(160, 96, 1200 + 9000 * random() ** 2)), renderer));
      for (let turn = 30 * random(); turn > 0; turn--) await null;
    }
    await Promise.all(waits);
    expect(swaps).toBeGreaterThan(2);
  });

  test('keeps within the pixel error, with fewer triangles from further away', async () => {
    const { terrain, volume, at } = await open({ ...WINDOW, col: 0, width: 129, height: 129 });
    const triangles = [];
    for (const height of [3000, 30_000]) {
      await volume.settled(lookFrom(at(64, 128, height)), renderer);
      volume.updateMatrixWorld();
      let worst = 0;
      volume.traverse((block) => {
        const { index, attributes } = block.geometry ?? {};
        for (let n = 0; n < index?.count; n += 3 * 7) {
          const centre = new Vector3();
          for (const k of [0, 1, 2])
            centre.add(new Vector3().fromBufferAttribute(attributes.position, index.getX(n + k)));
          block.localToWorld(centre.divideScalar(3));
          const pixel = (centre.distanceTo(camera.position) * 2 * Math.tan(Math.PI / 6)) / 180;
          worst = Math.max(
            worst,
            Math.abs(centre.y - terrain.heightAt(centre.x, centre.z)) / pixel,
          );
        }
      });
      expect(worst).toBeGreaterThan(0.01);
      expect(worst).toBeLessThan(volume.maxError);
      triangles.push(volume.stats.triangles);
    }
    expect(triangles[1]).toBeLessThan(triangles[0] / 3);
  });

  test('is made again only where a dig touches it, and once for many digs', async () => {
    const { volume, at } = await open();
    volume.maxError = 1e-3;
    await volume.settled(lookFrom(at(160, 96, 1200)), renderer);
    const { meshed, blocks } = volume.stats;
    await Promise.all([0, 1, 2].map((n) => volume.dig(new Sphere(at(135 + n, 72), 12))));
    expect(blocks).toBeGreaterThanOrEqual(16);
    expect(volume.stats.meshed - meshed).toBeGreaterThan(0);
    expect(volume.stats.meshed - meshed).toBeLessThanOrEqual(2);
  });

  test('for physics is one sheet, which a tunnel goes through', async () => {
    const { volume, tunnel } = await open();
    const handles = async () => {
      const mesh = await volume.readMesh();
      const { indices } = mesh;
      const { open } = edgesOf([mesh]);
      expect(open).toHaveLength(256);
      // Euler's formula, for a sheet with one border.
      return (
        (1 - (new Set(indices).size - (indices.length + open.length) / 2 + indices.length / 3)) / 2
      );
    };
    expect(await handles()).toBe(0);
    await volume.dig(tunnel);
    expect(await handles()).toBe(1);

    const part = await volume.readMesh({
      box: new Box3().setFromPoints([tunnel.start]),
      maxError: 0,
    });
    const points = Array.from({ length: part.positions.length / 3 }, (_, n) =>
      new Vector3().fromArray(part.positions, 3 * n),
    );
    expect(new Box3().setFromPoints(points).getSize(new Vector3()).x).toBeLessThan(321);
    expect(
      Math.max(...points.map((point) => Math.abs(volume.distanceAt(point) ?? 0))),
    ).toBeLessThan(2.5);
  });
});

describe('the terrain', () => {
  const patchesIn = (terrain, point) => {
    let count = 0;
    terrain.forEachPatch(
      (box, culled) =>
        (count += !culled && box.distanceToPoint(point.clone().setY(box.min.y)) === 0),
    );
    return count;
  };

  test('leaves the window to the volume, and takes it back', async () => {
    const { terrain, volume, at } = await open();
    const camera = cameraAt({ position: at(160, 96, 2000).toArray(), pitch: -90 });
    await volume.settled(camera, renderer);
    expect([
      volume.stats.drawn,
      patchesIn(terrain, at(161, 97)),
      patchesIn(terrain, at(127, 97)),
    ]).toEqual([true, 0, 1]);
    volume.dispose();
    await terrain.settled(camera, renderer);
    expect([volume.parent, patchesIn(terrain, at(161, 97))]).toEqual([null, 1]);
    expect(cast(terrain, at(161, 97, 2000), at(161, 97, 0))[0].object).toBe(terrain);
    await expect(volume.dig(new Sphere(at(161, 97), 9))).rejects.toThrow(/disposed/);
  });

  test("keeps drawing the window until the rim's finest tiles are in", async () => {
    let [held, release] = [null, null];
    const read = async ({ col, row, width, height, stride }) => {
      if (stride === 1 && col > 200) await held;
      const at = (n) => hillAt(col + (n % width) * stride, row + Math.floor(n / width) * stride);
      return Float32Array.from({ length: width * height }, (_, n) => at(n));
    };
    const source = { open: () => ({ width: 513, height: 200, cellSize: 10, read }) };
    const terrain = await loadForTest(source);
    const volume = await Volume.fromTerrain(terrain, { ...WINDOW, width: 129 });
    held = new Promise((resolve) => (release = resolve));
    const arrived = new Promise((resolve) => terrain.addEventListener('progress', resolve));
    const settled = volume.settled(lookFrom(terrain.sampleToLocal(160, 96, 1300)), renderer);
    await arrived;
    terrain.update(camera, renderer);
    expect(volume.stats.drawn).toBe(false);
    release();
    await settled;
    expect(volume.stats.drawn).toBe(true);
  });

  test('draws the window itself from so far that the edits are under a pixel', async () => {
    const { volume, at } = await open();
    await volume.dig(new Sphere(at(160, 96), 10));
    await volume.settled(lookFrom(at(160, 96, 30_000)), renderer);
    expect(volume.stats.drawn).toBe(false);
    await volume.settled(lookFrom(at(160, 96, 3000)), renderer);
    expect(volume.stats.drawn).toBe(true);
  });

  test('is followed as its heights and holes are written', async () => {
    const { terrain, volume, at, tunnel } = await open();
    await volume.dig(tunnel);
    await volume.settled(lookFrom(at(130, 96, 1100)), renderer);
    // Across the rim, and higher than the volume reached.
    await terrain.writeHeights({ col: 120, row: 70, width: 20, height: 4 }, Array(80).fill(2500));
    await terrain.writeHoles({ col: 180, row: 120, width: 1, height: 1 }, [1]);
    const { positions } = await volume.readMesh();
    expectEndsOnRim(volume);
    expect(
      positions.reduce((most, value, n) => (n % 3 === 1 ? Math.max(most, value) : most), 0),
    ).toBeCloseTo(2500, 1);
    expect(volume.distanceAt(at(135, 71.5, 2490))).toBeCloseTo(-10);
    expect(cast(terrain, at(180.5, 120.5, 3000), at(180.5, 120.5, 0))).toEqual([]);
  });

  test('takes its volumes with it when it is disposed, and leaves them out of a clone', async () => {
    const { terrain, volume } = await open();
    const copy = terrain.clone();
    expect(copy.children.some((child) => child.isVolume)).toBe(false);
    copy.dispose();
    terrain.dispose();
    expect([volume.parent, volume.stats.blocks]).toEqual([null, 0]);
  });
});
