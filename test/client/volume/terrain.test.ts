// A volume in a terrain, up to the GPU.
import { crc32 } from 'node:zlib';
import { Terrain } from 'scarp';
import { heightArray } from 'scarp/sources';
import { Volume } from 'scarp/volume';
import { Box3, Raycaster, Sphere, Vector3 } from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeVolume } from '../../../shared/volume-format.ts';
import { loadForTest, cameraAt, rendererOf } from '../../support/headless.ts';
import { seededRandom } from '../../support/random.ts';
import { edgesOf, hillAt, hills, levelsOf, meshesOf } from './support.ts';

const WINDOW = { col: 128, row: 64, width: 65, height: 65, depth: 100, voxelSize: 5 };
const renderer = rendererOf(320, 180);

async function open(options = WINDOW) {
  const terrain = await loadForTest(
    heightArray(hills(), { width: 301, height: 263, cellSize: 10 }),
  );
  const at = (col, row, height) => terrain.sampleToLocal(col, row, height);
  const tunnel = { start: at(135, 96, 1050), end: at(185, 96, 1050), radius: 15 };
  return { terrain, at, tunnel, volume: options && (await Volume.fromTerrain(terrain, options)) };
}

const cast = (object, from, to) =>
  new Raycaster(from, to.clone().sub(from).normalize()).intersectObject(object, true);
const camera = cameraAt({ position: [0, 0, 0], heading: 90 });
const lookFrom = (point) => (camera.position.copy(point), camera);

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

test('a shape that lies wholly outside is refused, and one that just reaches in is not', async () => {
  const { volume, at } = await open();
  const outside = [
    new Sphere(at(100, 96), 50),
    new Sphere(at(160, 96, -5000), 50),
    new Box3(at(195, 70, 0), at(220, 90, 2000)),
    // These pass a corner of the window, which their boxes hold.
    new Sphere(at(124, 60), 60),
    { start: at(100, 80), end: at(140, 40), radius: 30 },
  ];
  for (const shape of outside) {
    await expect(volume.dig(shape)).rejects.toThrow(/dig lies wholly outside.*volume.window/);
    await expect(volume.fill(shape)).rejects.toThrow(RangeError);
  }
  expect(volume.edits).toEqual([]);
  await volume.dig(new Sphere(at(124, 60), 75));
  await volume.dig({ start: at(100, 96), end: at(220, 96), radius: 10 });
  expect(volume.edits).toHaveLength(2);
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

describe('queries', () => {
  test('a ray meets untouched ground where the terrain had it, and only once', async () => {
    const { terrain, at } = await open(null);
    terrain.scale.set(2, 3, 2);
    terrain.rotation.y = 1;
    terrain.updateMatrixWorld();
    await terrain.readHeights({ col: 0, row: 0, width: 301, height: 263 });
    const random = seededRandom(1);
    const rays = Array.from({ length: 40 }, () =>
      [1500, 1000].map((height) =>
        terrain.localToWorld(at(120 + 80 * random(), 56 + 80 * random(), height)),
      ),
    );
    const before = rays.map((ray) => cast(terrain, ...ray)[0]);
    const volume = await Volume.fromTerrain(terrain, WINDOW);
    terrain.updateMatrixWorld();
    const after = rays.map((ray) => cast(terrain, ...ray)[0]);
    after.forEach((hit, n) => {
      expect(hit.distance).toBeCloseTo(before[n].distance, 1);
      expect(hit.uv.distanceTo(before[n].uv)).toBeLessThan(1e-4);
    });
    expect(new Set(after.map(({ object }) => object))).toEqual(new Set([terrain, volume]));
    const down = [9000, 0].map((height) => terrain.localToWorld(at(160.2, 96.3, height)));
    expect(cast(terrain, ...down)).toHaveLength(1);
  });

  test('a ray goes through a tunnel to the ground beyond, and meets its walls from inside', async () => {
    const { terrain, volume, at, tunnel } = await open();
    const through = [at(130, 96, 1056), at(190, 96, 1046)];
    expect(cast(terrain, ...through)[0].object).toBe(volume);
    void volume.dig(tunnel);
    expect(cast(terrain, at(130, 96, 1060), at(190, 96, 1038)).map(({ object }) => object)).toEqual(
      [terrain],
    );

    const [roof] = cast(terrain, at(160, 96, 1050), at(160, 96, 2000));
    expect([roof.object, roof.distance, roof.normal.y]).toEqual([
      volume,
      expect.closeTo(15),
      expect.closeTo(-1),
    ]);
  });

  test('distanceAt is positive in a cave, negative in rock, and null beside the window', async () => {
    const { volume, at, tunnel } = await open();
    await volume.dig(tunnel);
    await volume.fill(new Box3(at(158, 95, 1030), at(162, 97, 1040)));
    const distances = [1060, 1075, 1043].map((height) => volume.distanceAt(at(160, 96, height)));
    expect(distances).toEqual([5, -10, 3].map((metres) => expect.closeTo(metres)));
    expect(volume.normalAt(at(160, 96, 1060)).y).toBeCloseTo(-1);
    expect(volume.distanceAt(at(100, 96, 900))).toBeNull();
  });

  test('a dig stops at the depth, and a cell short of the rim', async () => {
    const { volume, at } = await open();
    await volume.dig(new Sphere(at(160, 96, 1000), 5000));
    const lowest = Math.min(
      ...Array.from({ length: 65 * 65 }, (_, n) => hillAt(128 + (n % 65), 64 + Math.floor(n / 65))),
    );
    expect(volume.distanceAt(at(160, 96, lowest - 101))).toBeCloseTo(-1);
    expect(volume.distanceAt(at(128.5, 96, 950))).toBeCloseTo(-5);
  });
});

describe('edits', () => {
  test('are undone by setting the earlier list', async () => {
    const { volume, at, tunnel } = await open();
    await volume.settled(lookFrom(at(130, 96, 1100)), renderer);
    const shape = () =>
      meshesOf(volume)
        .map(({ positions }) => crc32(positions))
        .sort()
        .join();
    const [before, edits, boxes] = [shape(), volume.edits, []];
    volume.addEventListener('edit', ({ box }) => boxes.push(box));
    await volume.dig(tunnel);
    expect(shape()).not.toBe(before);
    await volume.setEdits(edits);
    expect(shape()).toBe(before);
    expect(boxes.map((box) => box.containsPoint(tunnel.end))).toEqual([true, true]);
  });

  test('come back from a few bytes, and keep their places in a larger window', async () => {
    const { terrain, volume, at, tunnel } = await open();
    await volume.dig(tunnel);
    await volume.fill(new Sphere(at(150.123, 80.7, 1100.01), 17.3));
    const [bytes, { edits, window }, mesh] = [volume.serialize(), volume, await volume.readMesh()];
    expect(bytes).toHaveLength(66 + 29 + 17);
    volume.dispose();

    const restored = await Volume.restore(terrain, bytes);
    expect([restored.edits, restored.window]).toEqual([edits, window]);
    expect(
      Buffer.from((await restored.readMesh()).positions.buffer).equals(
        Buffer.from(mesh.positions.buffer),
      ),
    ).toBe(true);
    restored.dispose();

    const larger = await Volume.fromTerrain(terrain, { ...WINDOW, col: 64, width: 129 });
    await larger.setEdits(edits);
    expect(larger.distanceAt(at(160, 96, 1050))).toBeCloseTo(15);
  });

  test('of format 1 are read as they were written, and refused if cut short or newer', () => {
    const frozen = `53564f4c 01 01
      0000000000006040 0000000000308b40 0000000000005040
      0000000000006840 0000000000209c40 0000000000006040 000000000000e03f 02000000
      04 00007041 0000e040 00408344 00000042 00006442 00408344 00000042
      01 0000a041 0000803f 00007a44 00000040`;
    const saved = Uint8Array.from(Buffer.from(frozen.replace(/\s/g, ''), 'hex'));
    expect(decodeVolume(saved)).toEqual({
      onTerrain: true,
      min: [128, 870, 64],
      max: [192, 1800, 128],
      voxelSize: 0.5,
      edits: [
        { fill: false, box: false, from: [135, 1050, 96], to: [185, 1050, 96], radius: 15 },
        { fill: true, box: false, from: [129, 1000, 66], to: [129, 1000, 66], radius: 20 },
      ],
    });
    for (let length = 0; length < saved.length; length++)
      expect(() => decodeVolume(saved.subarray(0, length))).toThrow(/not a saved volume|cut short/);
    expect(() => decodeVolume(saved.with(4, 2))).toThrow(/format 2/);
  });
});

test('bad windows and shapes are refused, and leave all as it was', async () => {
  const { terrain, volume, at } = await open();
  const make = (changes) => expect(Volume.fromTerrain(terrain, { ...WINDOW, ...changes })).rejects;
  await make({ col: 100, width: 30 }).toThrow(/overlaps another volume's: {"col":128/);
  await make({ col: 280 }).toThrow(/of the terrain's 301×263 samples/);
  await make({ col: 0, depth: undefined }).toThrow(
    'depth must be a number from 0 up, but is undefined.',
  );
  await make({ col: 0, voxelSize: 0.001 }).toThrow(/Give a larger voxelSize/);
  await expect(volume.dig(new Sphere(at(160, 96), NaN))).rejects.toThrow(
    /dig takes a THREE.Sphere/,
  );
  await expect(volume.setEdits([{}])).rejects.toThrow(/array of edits/);
  await expect(Volume.restore(() => 0, volume.serialize())).rejects.toThrow(/made of a terrain/);
  expect([volume.edits, terrain.children.length]).toEqual([[], 2]);
  // Windows may share a side.
  await Volume.fromTerrain(terrain, { ...WINDOW, col: 64 });

  const wide = await Terrain.load(
    heightArray(new Float32Array(2200), { width: 1100, height: 2, cellSize: 1 }),
  );
  onTestFinished(() => wide.dispose());
  await expect(
    Volume.fromTerrain(wide, { col: 0, row: 0, width: 1100, height: 2, depth: 1 }),
  ).rejects.toThrow(/1025 samples a side/);
});
