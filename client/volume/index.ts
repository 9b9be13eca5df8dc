export { Volume } from './volume.ts';
export type { VolumeEventMap, VolumeStats } from './types.ts';
export type { VolumeShape } from './edits.ts';
export type { DensityVolumeOptions, TerrainVolumeOptions } from './options.ts';
export type { VolumeEdit } from '../../shared/volume-format.ts';
