/** Decides what the settings leave to `auto`, from what is known of the terrain. */
import type { TerrainInfo } from 'scarp';
import type { Sea } from '../../../shared/sea.ts';
import { chooseLandscape, chooseLook, chooseSnowLine } from './looks/choose.ts';
import { PALETTES } from './looks/landscapes.ts';
import { isMapStyle, type Landscape, type LandscapeSettings, type Look } from './settings.ts';

/** What is drawn, with nothing left to `auto`. Heights are in metres. */
export interface Chosen {
  look: Look;
  snowLine: number;
  water: boolean;
  waterLevel: number;
  /** The range of heights that the look is spread over. */
  minHeight: number;
  maxHeight: number;
  /** @internal Whether woods can grow anywhere. */
  woods: boolean;
  /** @internal Whether voids are hatched, or pass as the ground that they were filled with. */
  marksVoids: boolean;
}

export interface Plan extends Chosen {
  /** What covers the ground, wherever no map or photograph does. Null if that is nowhere. */
  landscape: Landscape | null;
  /** Whether the water lies on a sea that is stored as level ground. */
  flatSea: boolean;
}

/** A map marks every void. The other looks let this share of all samples pass. */
const FEW_VOIDS = 0.01;
/** Water up to this many metres above a level sea has that sea's shore. */
const TIDE = 1;

export const rangeOf = (heights: Pick<TerrainInfo, 'minHeight' | 'maxHeight'>): number =>
  heights.maxHeight - heights.minHeight || 1;

export function planFor(
  info: TerrainInfo,
  settings: LandscapeSettings,
  sea: Sea,
  onGlobe = false,
): Plan {
  const { minHeight, maxHeight } = info;
  const asked = settings.look;
  const impossible = (asked === 'texture' && !info.texture) || (asked === 'earth' && !info.bounds);
  const look = asked === 'auto' || impossible ? chooseLook(info, onGlobe) : asked;
  const landscape = landscapeOf(look, info, settings.paint !== null);

  // A photograph shows its own sea, and hillshade and slope are asked about the sea bed too.
  const natural = look === 'height' || (look === landscape && look !== 'lunar');
  const wanted = settings.waterLevel !== 'auto' || (sea.present && natural);
  const level = or(settings.waterLevel, sea.present ? sea.level : minHeight + 0.12 * rangeOf(info));
  const flatSea = sea.flat && level >= 0 && level <= Math.min(TIDE, 4 * sea.level);
  return {
    look,
    snowLine: or(settings.snowLine, chooseSnowLine(info, landscape ?? 'forest')),
    water: or(settings.water, wanted),
    waterLevel: flatSea ? Math.max(level, sea.level) : level,
    minHeight,
    maxHeight,
    woods: landscape !== null && PALETTES[landscape].treeShape[0] > 0,
    marksVoids: info.nodataCount > (isMapStyle(look) ? 0 : FEW_VOIDS * info.width * info.height),
    landscape,
    flatSea,
  };
}

function landscapeOf(look: Look, info: TerrainInfo, painted: boolean): Landscape | null {
  if (look === 'texture') return info.texture?.coverage || painted ? chooseLandscape(info) : null;
  return isMapStyle(look) ? null : look;
}

const or = <T>(setting: T | 'auto', automatic: T): T => (setting === 'auto' ? automatic : setting);
