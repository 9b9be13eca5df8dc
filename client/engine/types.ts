/** The types that both `scarp` and `scarp/webgpu` export. */
export type { TerrainEventMap, TerrainStats } from './events.ts';
export type { DebugSettings, TerrainOptions } from './options.ts';
export type { Overlay } from './overlays/overlay.ts';
export type { HeightSource, SampleBlock } from './sources/height-source.ts';
export type { LodSettings } from '../../shared/lod/settings.ts';
export type { TerrainInfo } from '../../shared/schema/terrain.ts';
