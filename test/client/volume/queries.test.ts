// Rays and distances, in a volume in a terrain.
import { Volume } from 'scarp/volume';
import { Box3, Sphere } from 'three';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { cast, open, WINDOW } from './in-terrain.ts';
import { hillAt } from './support.ts';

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
