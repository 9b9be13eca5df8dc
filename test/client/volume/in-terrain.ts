// A window of hills that a volume takes over.
import { heightArray } from 'scarp/sources';
import { Volume } from 'scarp/volume';
import { Raycaster } from 'three';
import { loadForTest, cameraAt, rendererOf } from '../../support/headless.ts';
import { hills } from './support.ts';

export const WINDOW = { col: 128, row: 64, width: 65, height: 65, depth: 100, voxelSize: 5 };
export const renderer = rendererOf(320, 180);

export async function open(options = WINDOW) {
  const terrain = await loadForTest(
    heightArray(hills(), { width: 301, height: 263, cellSize: 10 }),
  );
  const at = (col, row, height) => terrain.sampleToLocal(col, row, height);
  const tunnel = { start: at(135, 96, 1050), end: at(185, 96, 1050), radius: 15 };
  return { terrain, at, tunnel, volume: options && (await Volume.fromTerrain(terrain, options)) };
}

export const cast = (object, from, to) =>
  new Raycaster(from, to.clone().sub(from).normalize()).intersectObject(object, true);
export const camera = cameraAt({ position: [0, 0, 0], heading: 90 });
export const lookFrom = (point) => (camera.position.copy(point), camera);
