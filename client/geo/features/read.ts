/** Checks GeoJSON (RFC 7946), and takes it apart into points, lines and polygons. */
import { isNumber, show } from '../../../shared/checks.ts';
import { lonStep } from '../../../shared/geo/ground.ts';
import type { Bounds } from '../../../shared/geo/mercator.ts';
import { wrapBounds } from '../../tile-service/options.ts';
import { boxOf } from '../clip.ts';
import { AREA, LINE, POINT } from '../worker/draw.ts';

/** A geometry, a Feature or a FeatureCollection. */
export interface GeoJson {
  type: string;
  // With `unknown`, the interfaces of @types/geojson would not fit.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  [member: string]: any;
}

export interface Feature extends GeoJson {
  id?: string | number;
  geometry: GeoJson | null;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  properties: Record<string, any>;
}

/** A polygon is an area, and then a line for its outline. */
export interface Part {
  feature: number;
  kind: number;
  /** Longitude and latitude in turn, with no jump at the antimeridian. A ring's last point is its first. */
  paths: number[][];
}

export interface Contents {
  features: Feature[];
  parts: Part[];
  bounds: Bounds | null;
}

const MAX_NESTING = 32;
/** Twice round, for tracks whose longitudes run on past the antimeridian. */
const MAX_LONGITUDE = 720;

type Node = Partial<Record<string, unknown>>;

export function readGeoJson(geoJson: unknown): Contents {
  const features: Feature[] = [];
  const parts: Part[] = [];
  const fault = (what: string): TypeError =>
    new TypeError(
      `${features.length > 0 ? `Feature ${features.length - 1} of the` : 'The'} GeoJSON ${what}.`,
    );
  const listOf = (value: unknown, name: string): unknown[] => {
    if (Array.isArray(value)) return value;
    throw fault(`needs a list for ${name}, but has ${show(value)}`);
  };

  function pathOf(positions: unknown): number[] {
    const path: number[] = [];
    for (const position of listOf(positions, 'coordinates') as number[][]) {
      if (!isNumber(position?.[0]) || !isNumber(position[1]))
        throw fault(`has ${show(position)} where a position belongs`);
      if (Math.abs(position[0]) > MAX_LONGITUDE || Math.abs(position[1]) > 90) {
        throw fault(
          `has the position ${show(position)}. Give longitude and then latitude, in degrees`,
        );
      }
      path.push(position[0], position[1]);
    }
    return path;
  }
  function add(kind: number, paths: number[][]): void {
    paths = paths.filter(({ length }) => length > (kind === POINT ? 0 : 2));
    if (paths.length > 0) parts.push({ feature: features.length - 1, kind, paths });
  }
  const adders: Partial<Record<string, (coordinates: unknown[]) => void>> = {
    Point: (position) => add(POINT, position.length > 0 ? [pathOf([position])] : []),
    LineString: (line) => add(LINE, [unwrap(pathOf(line))]),
    Polygon(polygon) {
      const rings = polygon.map((ring) => unwrap(closed(pathOf(ring))));
      add(AREA, rings.map(overPole));
      add(LINE, rings);
    },
  };

  function addGeometry(geometry: Node | null | undefined, depth: number): void {
    if (geometry === null || geometry === undefined) return;
    const type = String(geometry.type);
    if (type === 'GeometryCollection' && depth < MAX_NESTING) {
      return listOf(geometry.geometries, 'geometries').forEach((each) =>
        addGeometry(each as Node, depth + 1),
      );
    }
    const single = type.replace(/^Multi/, '');
    if (!Object.hasOwn(adders, single))
      throw fault(`has ${show(geometry.type)} where a type of geometry belongs`);
    const coordinates = listOf(geometry.coordinates, 'coordinates');
    for (const each of single === type ? [coordinates] : coordinates)
      adders[single]!(listOf(each, 'coordinates'));
  }

  const root = geoJson as Node | null;
  if (typeof root?.type !== 'string')
    throw fault('must be an object with a type, such as FeatureCollection');
  for (const node of (root.type === 'FeatureCollection'
    ? listOf(root.features, 'features')
    : [root]) as Node[]) {
    const feature = (node?.type === 'Feature'
      ? node
      : { type: 'Feature', geometry: node }) as unknown as Feature;
    features.push(feature.properties ? feature : { ...feature, properties: {} });
    addGeometry(feature.geometry as Node | null, 0);
  }
  return { features, parts, bounds: boundsOf(parts) };
}

const closed = (ring: number[]): number[] =>
  ring[0] === ring.at(-2) && ring[1] === ring.at(-1) ? ring : ring.concat(ring.slice(0, 2));

/** A segment goes the short way round. Only one from -180 to 180 that no path leads into and out of goes all the way. */
function unwrap(path: number[]): number[] {
  const given = path.slice();
  for (let n = 2, turns = 0; n < path.length; n += 2) {
    const step = given[n] - given[n - 2];
    const leadsOn =
      Math.abs(given[n - 2] - given[n - 4]) % 360 > 0 &&
      Math.abs(given[n + 2] - given[n]) % 360 > 0;
    if (Math.abs(step) > 180 && (Math.abs(step) !== 360 || leadsOn))
      turns += Math.round((lonStep(0, step) - step) / 360);
    path[n] += 360 * turns;
  }
  return path;
}

/** A ring that goes right round the Earth holds the nearer pole. */
function overPole(ring: number[]): number[] {
  if (ring[0] === ring.at(-2)) return ring;
  const [, south, , north] = boxOf(ring);
  const pole = south + north < 0 ? -90 : 90;
  return ring.concat([ring.at(-2)!, pole, ring[0], pole, ring[0], ring[1]]);
}

/** The narrower of those that are cut at the antimeridian, and at Greenwich. */
function boundsOf(parts: Part[]): Bounds | null {
  const corners: number[][] = [[], []];
  for (const path of parts.flatMap(({ paths }) => paths)) {
    const [west, south, east, north] = boxOf(path);
    for (const [n, cut] of [-180, 0].entries()) {
      const turn = 360 * Math.floor((west - cut) / 360);
      corners[n].push(west - turn, south, east - turn, north);
    }
  }
  const [one, other] = corners.map((points) => boxOf(points));
  return parts.length > 0
    ? wrapBounds(other[2] - other[0] < one[2] - one[0] - 1e-9 ? other : one)
    : null;
}
