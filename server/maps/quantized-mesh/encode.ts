/** The bytes of a tile: https://github.com/CesiumGS/quantized-mesh */
import { vec3 } from 'gl-matrix';
import {
  DEGREE,
  EarthFrame,
  fromCentre,
  normalAt,
  vector,
} from '../../../shared/geo/earth-frame.ts';
import { WGS84 } from '../../../shared/geo/ground.ts';
import { LAST } from './tiling.ts';

/** Of the WGS 84 ellipsoid, in metres. */
const RADII: vec3 = [WGS84.a, WGS84.a, WGS84.a * Math.sqrt(1 - WGS84.es)];

const frame = new EarthFrame();

const NORMALS_EXTENSION = 1;
const MAX_SHORT_VERTICES = 65536;

/** In Earth radii: as good as infinitely far. */
const FAR_AWAY = 1e6;

export interface Vertex {
  /** From the west edge, from the south edge, and from `minHeight` to `maxHeight`: each 0 to LAST. */
  u: number;
  v: number;
  h: number;
  /** Both in the Earth-centred frame. */
  position: vec3;
  normal: vec3;
}

export interface TileMesh {
  minHeight: number;
  maxHeight: number;
  /** In the order in which the indices first name them. */
  vertices: Vertex[];
  /** Counter-clockwise from above. */
  indices: Uint32Array;
}

/** The place and the normal of ground that rises so much for each metre east and north. */
export function onEllipsoid(
  lon: number,
  lat: number,
  metres: number,
  [eastward, northward]: number[],
): Pick<Vertex, 'position' | 'normal'> {
  const { east, up, south } = frame.touch(normalAt(lon * DEGREE, lat * DEGREE, vector()));
  const position = fromCentre(up, metres, vector());
  const normal = vec3.scaleAndAdd([0, 0, 0], up, east, -eastward);
  vec3.scaleAndAdd(normal, normal, south, northward);
  return { position, normal };
}

export function encodeTile({ minHeight, maxHeight, vertices, indices }: TileMesh): Buffer {
  const edges = edgesOf(vertices);
  // At exactly this count the specification has short indices, and CesiumJS long ones.
  if (vertices.length === MAX_SHORT_VERTICES) vertices = [...vertices, vertices[0]];
  const indexBytes = vertices.length > MAX_SHORT_VERTICES ? 4 : 2;
  const bytes = Buffer.alloc(
    128 + 8 * vertices.length + 4 * (indices.length + edges.flat().length),
  );
  let at = 0;
  const putDoubles = (...values: number[]): void =>
    values.forEach((value) => (at = bytes.writeDoubleLE(value, at)));
  const put = (value: number, size: number): number => (at = bytes.writeUIntLE(value, at, size));

  const { centre, radius } = boundingSphere(vertices);
  putDoubles(...centre);
  at = bytes.writeFloatLE(maxHeight, bytes.writeFloatLE(minHeight, at));
  putDoubles(...centre, radius, ...horizonPoint(vertices, centre));

  put(vertices.length, 4);
  for (const field of ['u', 'v', 'h'] as const) {
    vertices.forEach((vertex, n) => {
      const change = vertex[field] - (n > 0 ? vertices[n - 1][field] : 0);
      put((change << 1) ^ (change >> 31), 2);
    });
  }

  at = Math.ceil(at / indexBytes) * indexBytes;
  put(indices.length / 3, 4);
  let unused = 0;
  for (const index of indices) {
    put(unused - index, indexBytes);
    if (index === unused) unused++;
  }
  for (const edge of edges) {
    put(edge.length, 4);
    for (const index of edge) put(index, indexBytes);
  }

  put(NORMALS_EXTENSION, 1);
  put(2 * vertices.length, 4);
  for (const { normal } of vertices) for (const byte of octEncode(normal)) put(byte, 1);
  return bytes.subarray(0, at);
}

/** The vertices on the west, south, east and north edges, each in order along it. */
function edgesOf(vertices: Vertex[]): number[][] {
  const edge = (across: 'u' | 'v', side: number, along: 'u' | 'v'): number[] =>
    [...vertices.keys()]
      .filter((n) => vertices[n][across] === side)
      .sort((a, b) => vertices[a][along] - vertices[b][along]);
  return [edge('u', 0, 'v'), edge('v', 0, 'u'), edge('u', LAST, 'v'), edge('v', LAST, 'u')];
}

function boundingSphere(vertices: Vertex[]): { centre: vec3; radius: number } {
  const [low, high] = [Infinity, -Infinity].map((end): vec3 => [end, end, end]);
  for (const { position } of vertices) {
    vec3.min(low, low, position);
    vec3.max(high, high, position);
  }
  const centre = vec3.lerp(low, low, high, 0.5);
  const radius = vertices.reduce(
    (far, { position }) => Math.max(far, vec3.dist(centre, position)),
    0,
  );
  return { centre, radius };
}

/**
 * A point above the centre that is below the horizon only if every vertex is. It is in the frame that
 * makes the ellipsoid a unit sphere. There a vertex at length l is seen from an angle of acos(1 / l)
 * around it, and the point must be seen from all of that. No point does so for a whole hemisphere.
 */
function horizonPoint(vertices: Vertex[], centre: vec3): vec3 {
  const direction = vec3.divide([0, 0, 0], centre, RADII);
  vec3.normalize(direction, direction);
  const scaled: vec3 = [0, 0, 0];
  let widest = 0;
  for (const { position } of vertices) {
    const length = vec3.length(vec3.divide(scaled, position, RADII));
    widest = Math.max(widest, vec3.angle(scaled, direction) + Math.acos(Math.min(1 / length, 1)));
  }
  return vec3.scale(direction, direction, 1 / Math.max(Math.cos(widest), 1 / FAR_AWAY));
}

/** Cigolle and others, "A Survey of Efficient Representations for Independent Unit Vectors" (2014). */
function octEncode(normal: vec3): number[] {
  const sum = Math.abs(normal[0]) + Math.abs(normal[1]) + Math.abs(normal[2]);
  const [x, y] = [normal[0] / sum, normal[1] / sum];
  const fold = (own: number, other: number): number => (1 - Math.abs(other)) * (own < 0 ? -1 : 1);
  const square = normal[2] >= 0 ? [x, y] : [fold(x, y), fold(y, x)];
  return square.map((value) => Math.round(127.5 * (value + 1)));
}
