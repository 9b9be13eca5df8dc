/** What a volume is made of, from each of the three things that a user may give. */
import type { Terrain } from 'scarp';
import { check } from '../../shared/checks.ts';
import { decodeVolume, type Triple, type VolumeEdit } from '../../shared/volume-format.ts';
import type { AnyTerrain } from '../seams/terrain.ts';
import { checkEdits } from './edits.ts';
import { DensityField, type Density } from './fields/density-field.ts';
import { TerrainWindow } from './fields/terrain-window.ts';
import {
  DENSITY_CHECKS,
  TERRAIN_CHECKS,
  type DensityVolumeOptions,
  type TerrainVolumeOptions,
} from './options.ts';

export async function openWindow(
  terrain: AnyTerrain,
  options: TerrainVolumeOptions,
): Promise<TerrainWindow> {
  if (!terrain?.isTerrain) {
    throw new TypeError(
      'Give a loaded terrain first, as in Volume.fromTerrain(terrain, { col, row, width, height, depth }).',
    );
  }
  const { col, row, width, height, depth, voxelSize } = options ?? {};
  const required = { col, row, width, height, depth };
  check('', TERRAIN_CHECKS, { ...options, ...required }, Object.keys(required));
  const layout = await TerrainWindow.layOut(terrain as Terrain, required, depth, voxelSize);
  return new TerrainWindow(terrain as Terrain, layout);
}

export function openDensity(
  density: Density,
  options: DensityVolumeOptions,
): Promise<DensityField> {
  if (typeof density !== 'function') {
    throw new TypeError(
      'Give a function first, as in Volume.fromDensity((x, y, z) => density, { size, voxelSize }).',
    );
  }
  const { size, voxelSize, signal } = options ?? {};
  check('', DENSITY_CHECKS, { ...options, size, voxelSize }, ['size', 'voxelSize']);
  const max = (typeof size === 'number' ? [size, size, size] : size).map((side) => side / 2);
  const min = max.map((half) => -half);
  const layout = { onTerrain: false, min: min as Triple, max: max as Triple, voxelSize };
  return DensityField.open(density, layout, signal);
}

export async function openSaved(
  source: AnyTerrain | Density,
  bytes: Uint8Array | ArrayBuffer,
): Promise<[TerrainWindow | DensityField, readonly VolumeEdit[]]> {
  const { edits, ...layout } = decodeVolume(
    ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes),
  );
  checkEdits(edits);
  if (layout.onTerrain && typeof source !== 'function' && source?.isTerrain)
    return [new TerrainWindow(source as Terrain, layout), edits];
  if (!layout.onTerrain && typeof source === 'function')
    return [await DensityField.open(source, layout), edits];
  throw new TypeError(
    `This volume was made of a ${layout.onTerrain ? 'terrain' : 'density function'}. Give that first.`,
  );
}
