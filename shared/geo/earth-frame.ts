/**
 * An upright frame that touches the WGS 84 ellipsoid at one place, with x east, y up and z south.
 *
 * A place is given by the ellipsoid's *normal* there, in Earth-centred axes: x towards longitude 0,
 * y towards 90° east, and z towards the north pole. Unlike a longitude, that has no seam and no pole.
 */
import { vec3, type ReadonlyVec3 } from 'gl-matrix';
import { WGS84 } from './ground.ts';

export const DEGREE = Math.PI / 180;

/** In doubles, which gl-matrix's own arrays are not. */
export const vector = (): Float64Array => new Float64Array(3);

const centred = /* @__PURE__ */ vector();

export function normalAt(lon: number, lat: number, out: Float64Array): Float64Array {
  out[0] = Math.cos(lat) * Math.cos(lon);
  out[1] = Math.cos(lat) * Math.sin(lon);
  out[2] = Math.sin(lat);
  return out;
}

export class EarthFrame {
  readonly east = vector();
  readonly up = vector();
  readonly south = vector();
  private readonly origin = vector();

  touch(normal: ReadonlyVec3): this {
    const lon = Math.atan2(normal[1], normal[0]);
    vec3.set(this.east, -Math.sin(lon), Math.cos(lon), 0);
    vec3.copy(this.up, normal);
    vec3.cross(this.south, this.east, normal);
    fromCentre(normal, 0, this.origin);
    return this;
  }

  /** An Earth-centred direction, in this frame. */
  direction(direction: ReadonlyVec3, out: Float64Array): Float64Array {
    const x = vec3.dot(direction, this.east);
    const y = vec3.dot(direction, this.up);
    out[2] = vec3.dot(direction, this.south);
    out[1] = y;
    out[0] = x;
    return out;
  }

  /** The point at some metres above a place. */
  point(normal: ReadonlyVec3, height: number, out: Float64Array): Float64Array {
    vec3.subtract(centred, fromCentre(normal, height, centred), this.origin);
    return this.direction(centred, out);
  }

  /** The inverse of `point`: longitude and latitude in radians, and the height. */
  geodetic(x: number, y: number, z: number, out: Float64Array): Float64Array {
    const { a, es } = WGS84;
    vec3.scaleAndAdd(centred, this.origin, this.east, x);
    vec3.scaleAndAdd(centred, centred, this.up, y);
    vec3.scaleAndAdd(centred, centred, this.south, z);
    // Math.hypot would make garbage in every frame.
    const squared = centred[0] ** 2 + centred[1] ** 2;
    // A normal meets the axis this far below the centre. Each round makes the error 150 times smaller.
    let drop = (centred[2] * es) / (1 - es);
    let radius = a;
    for (let round = 0; round < 5; round++) {
      const sine = (centred[2] + drop) / Math.sqrt(squared + (centred[2] + drop) ** 2) || 0;
      radius = a / Math.sqrt(1 - es * sine * sine);
      drop = es * radius * sine;
    }
    out[0] = Math.atan2(centred[1], centred[0]);
    out[1] = Math.atan2(centred[2] + drop, Math.sqrt(squared));
    out[2] = Math.sqrt(squared + (centred[2] + drop) ** 2) - radius;
    return out;
  }
}

/** The point at some metres above a place, in Earth-centred axes. */
export function fromCentre(normal: ReadonlyVec3, height: number, out: Float64Array): Float64Array {
  const sine = normal[2];
  const radius = WGS84.a / Math.sqrt(1 - WGS84.es * sine * sine);
  vec3.scale(out, normal, radius + height);
  out[2] -= WGS84.es * radius * sine;
  return out;
}
