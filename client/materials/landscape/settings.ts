import {
  anObject,
  between,
  check,
  isNumber,
  oneOf,
  type Check,
  type Checks,
} from '../../../shared/checks.ts';
import { PAINT, type Paint } from '../paint/paint.ts';

export const LANDSCAPES = ['alpine', 'forest', 'desert', 'arctic', 'lunar', 'earth'] as const;
export const MAP_STYLES = ['height', 'hillshade', 'slope'] as const;
export const DETAILS = ['low', 'medium', 'high'] as const;

export type Landscape = (typeof LANDSCAPES)[number];
export type MapStyle = (typeof MAP_STYLES)[number];
export type Look = Landscape | MapStyle | 'texture';

export const isMapStyle = (look: Look): look is MapStyle => MAP_STYLES.includes(look as MapStyle);

export interface LandscapeSettings {
  /** A landscape, a map style, or the terrain's own texture. `auto` goes by its place and heights. */
  look: Look | 'auto';
  /** Contour lines over any look. */
  contours: boolean;
  /** In metres. The tree line follows it. */
  snowLine: number | 'auto';
  /** With `auto` there is water if `waterLevel` is given, or if the terrain reaches the sea. */
  water: boolean | 'auto';
  /** In metres. `auto` is sea level, or without a sea 12% up the range of heights. */
  waterLevel: number | 'auto';
  /** Whether the whole terrain shades itself from the brightest directional light. It needs no shadow map. */
  shadows: boolean;
  /** The most cells along a side of the grid on which those shadows are found. */
  shadowResolution: number;
  /** The share of the sky whose clouds shade the ground, from 0 to 1. */
  clouds: number;
  /** How many maps a pixel reads. Changing it compiles nothing. */
  detail: (typeof DETAILS)[number];
  /** As on a texture. 8 keeps ground steady at a glancing angle, but is very slow without a GPU. */
  anisotropy: number;
  /** Where the broad masks and the sun's highlight are computed. */
  shadingRate: 'pixel' | 'vertex';
  /** Its layers are grass, rock, snow, soil, sand, woods, dry grass and gravel. Map styles leave it out. */
  paint: Paint | null;
}

export const DEFAULT_SETTINGS: Readonly<LandscapeSettings> = {
  look: 'auto',
  contours: false,
  snowLine: 'auto',
  water: 'auto',
  waterLevel: 'auto',
  shadows: true,
  shadowResolution: 1024,
  clouds: 0,
  detail: 'high',
  anisotropy: 1,
  shadingRate: 'pixel',
  paint: null,
};

const HEIGHT: Check = [
  (value) => value === 'auto' || isNumber(value),
  'a number of metres, or auto',
];

export const CHECKS: Checks<LandscapeSettings> = {
  look: oneOf(['auto', ...LANDSCAPES, 'texture', ...MAP_STYLES]),
  contours: oneOf([true, false]),
  snowLine: HEIGHT,
  water: oneOf(['auto', true, false]),
  waterLevel: HEIGHT,
  shadows: oneOf([true, false]),
  shadowResolution: between(256, 4096, 'a number from 256 to 4096'),
  clouds: between(0, 1, 'a number from 0 to 1'),
  detail: oneOf(DETAILS),
  anisotropy: between(1, 16, 'a number from 1 to 16'),
  shadingRate: oneOf(['pixel', 'vertex']),
  paint: PAINT,
};

/** Returns the settings that are given, or throws a message that names the first wrong one. */
export function checked(settings: Partial<LandscapeSettings>): Partial<LandscapeSettings> {
  check('', { settings: anObject("an object, such as { look: 'desert' }") }, { settings });
  return check('', CHECKS, settings);
}
