/** Guesses what suits a terrain from where it lies and how high. */
import type { TerrainInfo } from 'scarp';
import { MathUtils } from 'three';
import { centreOf } from '../../../../shared/geo/mercator.ts';
import { spansContinent } from '../../../../shared/geo/span.ts';
import type { Landscape, Look } from '../settings.ts';
import { isDryLand, MIDDLE_SNOW_LINE } from './climate.ts';
import { PALETTES } from './landscapes.ts';

/** With cells larger than this, a terrain is a map of countries rather than a view. */
const MAP_CELL_METRES = 2000;
/** Where nothing else is known, less relief than this makes hills rather than mountains. */
const MOUNTAIN_METRES = 500;

/** About where snow lies in early summer, in metres. */
function climateSnowLine(lat: number): number {
  return MathUtils.clamp(2050 + 120 * (45 - Math.abs(lat)), 700, 5000);
}

export function chooseLook(info: TerrainInfo, onGlobe = false): Look {
  if (info.texture) return 'texture';
  if (Math.min(...info.cellSize) > MAP_CELL_METRES && !onGlobe) return 'height';
  return chooseLandscape(info);
}

export function chooseLandscape(info: TerrainInfo): Landscape {
  const centre = info.bounds && centreOf(info.bounds);
  if (!centre) return info.maxHeight - info.minHeight < MOUNTAIN_METRES ? 'forest' : 'alpine';
  if (spansContinent(info.bounds!)) return 'earth';
  const [lon, lat] = centre;
  if (lat > 68 || lat < -60) return 'arctic';
  if (isDryLand(lon, lat)) return 'desert';
  return info.maxHeight > climateSnowLine(lat) + 200 ? 'alpine' : 'forest';
}

/** In metres. Alpine snow follows the latitude, as far as that leaves both snow and valleys in view. */
export function chooseSnowLine(info: TerrainInfo, landscape: Landscape): number {
  const at = (share: number): number => MathUtils.lerp(info.minHeight, info.maxHeight, share);
  const centre = info.bounds && centreOf(info.bounds);
  if (landscape === 'earth') return MIDDLE_SNOW_LINE;
  const { snowLine } = PALETTES[landscape];
  // A landscape without snow has none on level ground either, nor on a hill that is being raised there.
  if (snowLine > 1) return Math.max(at(snowLine), info.maxHeight + MOUNTAIN_METRES);
  if (landscape !== 'alpine' || !centre) return at(snowLine);
  return MathUtils.clamp(climateSnowLine(centre[1]), at(0.35), at(0.85));
}
