import { check } from '../../shared/checks.ts';
import { LOD_CHECKS } from '../../shared/lod/settings.ts';
import { putOnGlobe } from './globe/open.ts';
import { OPTION_CHECKS, type TerrainOptions } from './options.ts';
import type { HeightSource } from './sources/height-source.ts';
import { openTerrain } from './tiles/open/index.ts';
import type { OpenTerrain } from './tiles/open/open-terrain.ts';

/** The part of `Terrain.load` that waits. Wrong options are refused before anything is fetched. */
export async function load(
  source: string | URL | HeightSource,
  options: TerrainOptions,
): Promise<OpenTerrain> {
  check('', OPTION_CHECKS, options);
  check('lod.', LOD_CHECKS, options.lod ?? {});
  if (options.origin && options.shape !== 'globe')
    throw new TypeError("origin is for the globe. Add shape: 'globe', or leave it out.");
  const opened = await openTerrain(source, options);
  return options.shape === 'globe' ? putOnGlobe(opened, options.origin) : opened;
}
