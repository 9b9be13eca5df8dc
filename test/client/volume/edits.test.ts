// A volume's edits: undoing, storing and refusing them.
import { crc32 } from 'node:zlib';
import { Terrain } from 'scarp';
import { heightArray } from 'scarp/sources';
import { Volume } from 'scarp/volume';
import { Box3, Sphere } from 'three';
import { describe, expect, onTestFinished, test } from 'vitest';
import { decodeVolume } from '../../../shared/volume-format.ts';
import { lookFrom, open, renderer, WINDOW } from './in-terrain.ts';
import { meshesOf } from './support.ts';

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
