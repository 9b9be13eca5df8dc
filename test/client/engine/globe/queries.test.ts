import { localToLonLat, lonLatToLocal } from 'scarp/geo';
import { BufferAttribute, BufferGeometry, Mesh, Raycaster, Vector3 } from 'three';
import { Terrain } from 'scarp';
import { expect, onTestFinished, test } from 'vitest';
import { Globe } from '../../../../client/engine/globe/globe.ts';
import {
  AXES,
  AXIS,
  CENTRE,
  enclose,
  HALF,
  ORIENTED_BOX,
} from '../../../../client/engine/globe/oriented-box.ts';
import { cameraAt, rendererOf } from '../../../support/headless.ts';
import { seededRandom } from '../../../support/random.ts';
import { standOver, world } from './worlds.ts';

async function load(name, options, heightAt) {
  const terrain = await Terrain.load(world(name, heightAt), { shape: 'globe', ...options });
  onTestFinished(() => terrain.dispose());
  return terrain;
}

test.each([
  ['degrees', { col: 330, row: 0, width: 31, height: 25 }],
  ['utm', { col: 240, row: 245, width: 30, height: 30 }],
])('over %s, a ray hits what three finds among all triangles', async (name, block) => {
  const terrain = await load(name);
  const [heights, { indices }] = [await terrain.readHeights(block), await terrain.readMesh(block)];
  const points = [...heights].map((height, n) =>
    terrain.sampleToLocal(
      block.col + (n % block.width),
      block.row + Math.floor(n / block.width),
      height,
    ),
  );
  const positions = new BufferAttribute(new Float64Array(points.flatMap((point) => [...point])), 3);
  const mesh = new Mesh(
    new BufferGeometry().setIndex([...indices]).setAttribute('position', positions),
  );
  for (const object of [terrain, mesh]) {
    object.scale.setScalar(0.5);
    object.rotation.set(1, 2, 3);
    object.updateMatrixWorld();
  }

  const random = seededRandom(3);
  const somewhere = (height) => {
    const [col, row] = [block.col + 8 + 14 * random(), block.row + 5 + 14 * random()];
    return terrain.localToWorld(terrain.sampleToLocal(col, row, height));
  };
  for (let n = 0; n < 60; n++) {
    const from = somewhere(3000 + 3000 * random());
    const raycaster = new Raycaster(from, somewhere(undefined).sub(from).normalize());
    const [[found], [expected]] = [terrain, mesh].map((object) =>
      raycaster.intersectObject(object),
    );
    expect(found.point.distanceTo(expected.point)).toBeLessThan(1e-3);
    expect(found.normal.distanceTo(expected.face.normal)).toBeLessThan(1e-6);
  }
});

test('a ray from under the ground, or past the limb, hits nothing', async () => {
  const terrain = await load('degrees');
  const hits = (from, direction) => new Raycaster(from, direction).intersectObject(terrain).length;
  expect(hits(new Vector3(0, -1e6, 0), new Vector3(0, 1, 0))).toBe(0);
  expect(hits(new Vector3(0, 5000, -1e7), new Vector3(0, 0, 1))).toBe(0);
  expect(hits(new Vector3(0, -5000, -1e7), new Vector3(0, 0, 1))).toBe(1);
});

test('a grid that is one cell short of a full turn keeps its last column, in its place', async () => {
  const terrain = await load('pixels', {}, (lon) => (lon > 179.5 ? 3000 : 100));
  const block = { col: 597, row: 150, width: 3, height: 1 };
  expect([...(await terrain.readHeights(block))]).toEqual([100, 100, 3000]);
  await terrain.settled(
    standOver(terrain, cameraAt({ position: [0, 0, 0] }), {
      col: 599,
      row: 150,
      metres: 1e5,
      pitch: -90,
    }),
    rendererOf(),
  );
  const groundAt = (lon) => localToLonLat(terrain, lonLatToLocal(terrain, lon, -0.3)).height;
  expect(groundAt(179.7)).toBeCloseTo(3000, 1);
  expect(groundAt(-179.7)).toBeCloseTo(100, 1);
  // Halfway, the flat cell lies 87 m under the curve.
  expect(groundAt(180)).toBeCloseTo(1550 - 87, -1);
});

test('a ray straight down at a sample, the seam or a pole does not slip through', async () => {
  const terrain = await load('pixels', {}, () => 100);
  for (const [col, row] of [
    [0, 0],
    [17, 299],
    [0, 40],
    [599, 40],
    [256, 256],
    [31, 7],
  ]) {
    const [from, ground] = [9000, 100].map((height) => terrain.sampleToLocal(col, row, height));
    const [hit] = new Raycaster(from, ground.sub(from).normalize()).intersectObject(terrain);
    expect(hit.distance).toBeCloseTo(8900, 3);
  }
});

test("heightAt gives the ground's y in the terrain's frame, which falls away with the curve", async () => {
  const terrain = await load('tile', {}, () => 100);
  // The ellipsoid's radius from east to west at 42.5° is 6,387,904 m.
  const radius = 6_387_904 + 100;
  const y = 100 - radius + Math.sqrt(radius ** 2 - 30_000 ** 2);
  expect(await terrain.heightAtAsync(30_000, 0)).toBeCloseTo(y, 2);
  expect(terrain.heightAt(30_000, 0)).toBeCloseTo(y, 2);
  expect(terrain.normalAt(30_000, 0).x).toBeCloseTo(30_000 / radius, 4);
  expect([terrain.hasDataAt(30_000, 0), terrain.hasDataAt(60_000, 0)]).toEqual([true, false]);
  expect(terrain.heightAt(60_000, 0)).toBeNull();
});

test('heightAtAsync finds the finest ground of a whole world, and a hole has none', async () => {
  const origin = { lon: 8, lat: 46 };
  const terrain = await load(
    'zoom15',
    { origin },
    (lon) => 3000 + 50 * Math.sin((lon - 8) * 1000 + 1),
  );
  expect(await terrain.heightAtAsync(0, 0)).toBeCloseTo(3000 + 50 * Math.sin(1), 1);
  const { col, row } = terrain.localToSample(new Vector3());
  await terrain.writeHoles(
    { col: Math.floor(col), row: Math.floor(row), width: 1, height: 1 },
    [1],
  );
  expect(terrain.heightAt(0, 0)).toBeNull();
});

test('a point that is put on the ground lies on its triangles, though a cell is 111 km wide', async () => {
  const terrain = await load('degrees');
  await terrain.readHeights({ col: 0, row: 0, width: 361, height: 181 });
  const random = seededRandom(4);
  for (let n = 0; n < 30; n++) {
    const point = terrain.sampleToLocal(150 + 60 * random(), 60 + 60 * random());
    expect(Math.abs(terrain.heightAt(point.x, point.z) - point.y)).toBeLessThan(2);
  }
});

test.each(['pixels', 'mercator', 'antarctic'])(
  'the oriented box of a piece of %s holds all of it',
  (name) => {
    const info = { ...world(name, () => 0).open(), tiles: { offset: 0 } };
    const globe = new Globe({ ...info, cellSize: [info.cellSize, info.cellSize] });
    const [random, box, point] = [
      seededRandom(6),
      new Float64Array(ORIENTED_BOX),
      new Float64Array(3),
    ];
    let outside = -Infinity;
    for (let piece = 0; piece < 300; piece++) {
      const size = 2 ** (piece % 11);
      const [[west, east], [north, south]] = [info.width - 1, info.height - 1].map((cells) => {
        const start = size * Math.floor((random() * cells) / size);
        return [start, Math.min(start + size, cells)];
      });
      enclose(globe, [west, east, -9000, 9000, north, south], 0, box, 0);
      for (let n = 0; n < 50; n++) {
        const [u, v] = [0, 1].map(() => Math.round(12 * random()) / 12);
        globe.point(
          west + u * (east - west),
          north + v * (south - north),
          n % 2 ? 9000 : -9000,
          point,
        );
        for (let at = 0; at < AXES; at += AXIS) {
          const along = point.reduce((sum, value, k) => sum + value * box[at + k], 0);
          outside = Math.max(outside, Math.abs(along - box[at + CENTRE]) - box[at + HALF]);
        }
      }
    }
    expect(outside).toBeLessThan(0.01);
  },
);

test('2 m over a pole, a world of zoom 15 settles on few tiles', async () => {
  const terrain = await load('zoom15', {}, (lon, lat) => 20 * lat + 300 * Math.sin(lon / 57.3));
  const camera = cameraAt({ position: [0, 0, 0] });
  await terrain.settled(
    standOver(terrain, camera, { col: 5e6, row: 50, metres: 2 }),
    rendererOf(320, 180),
  );
  expect(terrain.stats.patches).toBeGreaterThan(0);
  expect(terrain.stats.tiles).toBeLessThan(80);
});

test('from 2 m over a calm sea, nothing is drawn that lies past the horizon', async () => {
  const terrain = await load('tile', { lod: { maxError: 0.05 } }, () => 0);
  const camera = standOver(terrain, cameraAt({ position: [0, 0, 0] }), {
    col: 300,
    row: 590,
    metres: 2,
  });
  await terrain.settled(camera, rendererOf());
  const distances = [[], []];
  terrain.forEachPatch((box, culled) =>
    distances[+culled].push(box.distanceToPoint(camera.position)),
  );
  // The horizon is 5,050 m away.
  expect(Math.max(...distances[0])).toBeGreaterThan(3000);
  expect(Math.max(...distances[0])).toBeLessThan(5300);
  expect(Math.max(...distances[1])).toBeGreaterThan(20_000);
});
