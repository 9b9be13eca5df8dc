// proj4 throws, strings among other things, at whatever it cannot read or project. Hence each `attempt`.
import proj4 from 'proj4';
import { attempt } from '../errors.ts';
import type { GeoKeys } from './types.ts';
import { shiftAt } from './datums.ts';
import { fromText } from './definitions.ts';
import { fromGeoKeys } from './geokeys.ts';
import { WGS84, type Ellipsoid, type Point } from './ground.ts';
import { toParameters, toText, UNKNOWN_SHIFT, type Definition } from './parameters.ts';

/** A datum's shift that may be further off than this, in metres, is worth a warning. */
const FAIR_ACCURACY = 5;

/** Projections that stretch the ground by latitude, far past what a survey's grid does. */
const STRETCHED = /^(mercator|equirectangular|miller|cea$|lambert.cylindrical)/i;

/** A coordinate system, as far as it is understood. */
export interface Crs extends Omit<Definition, 'text' | 'datum'> {
  /** Its x runs west and its y south, as in South Africa. */
  turned?: boolean;
  geographic: boolean;
  ellipsoid: Ellipsoid;
  /** For a stretched projection: the longitude and latitude of a point, on whichever body. */
  unproject?(point: Point): Point;
  /** For a system that proj4 reads and that lies on the Earth. */
  earth?: {
    definition: string;
    toLonLat(point: Point): Point;
    fromLonLat(point: Point): Point;
  };
  /** The system is sound, but of another body. */
  foreign?: boolean;
}

/** The fields that proj4 sets on a projection, and leaves out of its type. */
interface Projection {
  a: number;
  es: number;
  names: string[];
  to_meter?: number;
  datum?: { datum_params?: number[] };
  inverse(point: { x: number; y: number }): { x: number; y: number };
}

/** `near` is a point of the data, in its own coordinates. It picks among a datum's shifts. */
export function resolveCrs(given: string | GeoKeys, near?: Point): Crs {
  const definition = typeof given === 'string' ? fromText(given) : fromGeoKeys(given);
  const { text, ...units } = withShift(forProj4(definition), near);
  const projection = attempt(() => new proj4.Proj(text ?? '') as unknown as Projection);
  if (!text || !projection || !(projection.a > 0 && projection.es >= 0 && projection.es < 1)) {
    return { ...units, geographic: units.mapUnitDegrees !== undefined, ellipsoid: WGS84 };
  }

  const geographic = projection.names.includes('longlat');
  const foreign = Math.abs(projection.a / WGS84.a - 1) > 0.01;
  const mapUnitMetres = geographic ? undefined : Math.abs(projection.to_meter ?? 1);
  const crs: Crs = {
    ...units,
    mapUnitMetres,
    geographic,
    foreign,
    turned: projection.to_meter! < 0,
    ellipsoid: foreign ? projection : WGS84,
  };
  if (mapUnitMetres && projection.names.some((name) => STRETCHED.test(name))) {
    crs.unproject = guarded(([x, y]) => {
      const radians = projection.inverse({ x: x * mapUnitMetres, y: y * mapUnitMetres });
      return [(radians.x * 180) / Math.PI, (radians.y * 180) / Math.PI];
    });
  }
  const converter = foreign ? undefined : attempt(() => proj4('WGS84', text));
  if (!converter) return crs;
  const isOld = Math.abs(projection.a - WGS84.a) > 3 && projection.es > 0;
  const isUnshifted = isOld && !projection.datum?.datum_params?.some(Boolean);
  return {
    ...crs,
    doubt: crs.doubt ?? (isUnshifted ? UNKNOWN_SHIFT : undefined),
    earth: {
      definition: text,
      toLonLat: guarded((point) => converter.inverse([...point])),
      fromLonLat: guarded((point) => converter.forward([...point])),
    },
  };
}

/** Rewrites what proj4 would read otherwise than GDAL does. */
function forProj4(definition: Definition): Definition {
  if (!definition.text?.startsWith('+')) return definition;
  const { axis = 'enu', ...parameters } = toParameters(definition.text);
  // proj4 heeds `axis` only when its caller asks. A negative unit turns the map for every caller.
  if (/^ws/.test(String(axis))) parameters.to_meter = -(definition.mapUnitMetres ?? 1);
  else if (!/^[en]{2}/.test(String(axis))) return { ...definition, text: undefined };
  if (parameters.proj === 'eqc') {
    const radius = attempt(() => new proj4.Proj(definition.text!) as unknown as Projection)?.a;
    if (radius) parameters.R = radius;
    for (const key of ['a', 'b', 'rf', 'ellps', 'datum']) delete parameters[key];
  }
  return { ...definition, text: toText(parameters) };
}

function withShift({ datum, ...definition }: Definition, near?: Point): Definition {
  const { text, mapUnitDegrees = 1 } = definition;
  if (!datum || !text) return definition;
  if (!text.startsWith('+')) return { ...definition, doubt: UNKNOWN_SHIFT };
  const roughly = guarded(([x, y]) =>
    proj4(text, 'WGS84', [x * mapUnitDegrees, y * mapUnitDegrees]),
  );
  const { towgs84, accuracy } = shiftAt(datum, roughly(near ?? [NaN, NaN]));
  const off = accuracy < 100 ? `about ${accuracy} m` : 'a few hundred metres';
  return {
    ...definition,
    text: toText({ ...toParameters(text), towgs84 }),
    doubt:
      accuracy > FAIR_ACCURACY
        ? `The datum ${datum.names[0]} has only a rough shift here, so the position may be ${off} off.`
        : definition.doubt,
  };
}

const guarded =
  (convert: (point: Point) => Point) =>
  (point: Point): Point =>
    attempt(() => convert(point)) ?? [NaN, NaN];
