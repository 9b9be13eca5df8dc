import type { Material } from 'three';
import { anObject, between, isNumber, oneOf, type Checks } from '../../shared/checks.ts';
import type { LodSettings } from '../../shared/lod/settings.ts';
import type { LonLat } from './globe/globe.ts';

export interface TerrainOptions<M extends Material = Material> {
  /** `globe` puts a georeferenced terrain on the WGS 84 ellipsoid. `flat` by default. */
  shape?: 'flat' | 'globe';
  /** Where a globe's frame touches the ellipsoid, in degrees. The terrain's centre by default. */
  origin?: LonLat;
  lod?: Partial<LodSettings>;
  /** Any of three's mesh materials. It is not changed, and not disposed. */
  material?: M;
  /** What the tiles may take, on the GPU and beside it. 256 MB by default. */
  maxTileBytes?: number;
  /** Passed to every `fetch`, for headers and credentials. */
  fetchOptions?: Omit<RequestInit, 'signal'>;
  /** Cancels the loading. */
  signal?: AbortSignal;
}

export interface DebugSettings {
  /** Draws triangle edges thin and dark, and patch edges in orange. */
  wireframe: boolean;
  /** Replaces the material's colour: by tessellation level, quadtree depth or facet normal. */
  colorBy: 'none' | 'level' | 'depth' | 'facet';
}

const MIN_TILE_BYTES = 4_000_000;

export const OPTION_CHECKS: Checks<TerrainOptions> = {
  lod: anObject('an object'),
  shape: oneOf(['flat', 'globe']),
  origin: anObject<LonLat>(
    '{ lon, lat } in degrees, with lat from -90 to 90',
    ({ lon, lat }) => isNumber(lon) && isNumber(lat) && Math.abs(lat) <= 90,
  ),
  material: anObject<Material>('a three.js material', (value) => value.isMaterial),
  maxTileBytes: between(MIN_TILE_BYTES, Infinity, `a number from ${MIN_TILE_BYTES} up`),
  fetchOptions: anObject('an object'),
  signal: anObject<AbortSignal>('an AbortSignal', (value) => value.throwIfAborted),
};

export const DEBUG_CHECKS: Checks<DebugSettings> = {
  wireframe: [(value) => typeof value === 'boolean', 'true or false'],
  colorBy: oneOf(['none', 'level', 'depth', 'facet']),
};
