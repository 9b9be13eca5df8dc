/** Answers questions from the densities, so the answers do not depend on what is drawn. */
import {
  Matrix3,
  Matrix4,
  Ray,
  Vector3,
  type Box3,
  type Intersection,
  type Object3D,
  type Raycaster,
  type Vector3Like,
} from 'three';
import type { Triple } from '../../shared/volume-format.ts';
import type { Field } from './fields/field.ts';
import { densityWith, distanceTo, type Solid } from './mesher/solids.ts';

/** In voxels: the shortest step of a ray, and the span of a gradient. */
const LEAST_STEP = 1 / 4;
const GRADIENT_SPAN = 1 / 256;
const BISECTIONS = 24;
/** A ray is gone through in this many stretches, each among only the solids that are near it. */
const STRETCHES = 16;

export class Queries {
  constructor(
    private readonly field: Field,
    private readonly solids: readonly Solid[],
  ) {}

  /** Whether a point is over, under or in the volume. Around one that stands alone, all are. */
  covers(point: Vector3Like): boolean {
    const { lattice } = this.field;
    const [x, , z] = lattice.fromLocal(point);
    const [east, , south] = lattice.extent;
    return lattice.layout.onTerrain
      ? x >= 0 && z >= 0 && x <= east && z <= south
      : x + z < Infinity;
  }

  /** Ground gives the metres to its surface straight up, so a slope's are scaled down. */
  distanceAt(point: Vector3Like): number {
    return -this.densityAt(point) / Math.max(this.fallAt(point, new Vector3()).length(), 1);
  }

  normalAt(point: Vector3Like, target: Vector3): Vector3 {
    return this.fallAt(point, target).lengthSq() > 0 ? target.normalize() : target.set(0, 1, 0);
  }

  /** `bounds` are in the frame of `object`. */
  intersect({ ray, near, far }: Raycaster, object: Object3D, bounds: Box3): Intersection | null {
    const toLocal = new Matrix4().copy(object.matrixWorld).invert();
    const direction = ray.direction.clone().applyMatrix3(new Matrix3().setFromMatrix4(toLocal));
    const scale = direction.length();
    const local = new Ray(ray.origin.clone().applyMatrix4(toLocal), direction.normalize());
    const metres = this.cast(local, near * scale, far * scale, bounds);
    if (metres === null) return null;

    const normal = this.normalAt(local.at(metres, new Vector3()), new Vector3());
    const face = { a: 0, b: 0, c: 0, normal: normal.clone(), materialIndex: 0 };
    const distance = metres / scale;
    return { object, distance, point: ray.at(distance, new Vector3()), normal, face };
  }

  /** Where a ray with a unit direction first goes from the air into rock, by sphere tracing (Hart 1996). */
  private cast(ray: Ray, near: number, far: number, bounds: Box3): number | null {
    const { lattice } = this.field;
    const centre = bounds.getCenter(new Vector3());
    const middle = centre.clone().sub(ray.origin).dot(ray.direction);
    const radius = centre.distanceTo(bounds.max);
    [near, far] = [Math.max(near, middle - radius), Math.min(far, middle + radius)];
    if (!(near < far && ray.intersectsBox(bounds))) return null;

    const length = (far - near) / STRETCHES;
    for (let n = 0; n < STRETCHES; n++) {
      const from = near + n * length;
      const halfway = lattice.toMetres(lattice.fromLocal(ray.at(from + length / 2, centre)));
      const solids = this.solids.filter((solid) => distanceTo(solid, ...halfway) < length);
      const hit = new Queries(this.field, solids).trace(ray, from, from + length);
      if (hit !== null) return hit;
    }
    return null;
  }

  private trace(ray: Ray, near: number, far: number): number | null {
    const { lattice, steepness } = this.field;
    const point = new Vector3();
    const densityAt = (t: number): number => this.densityAt(ray.at(t, point));
    for (let t = near, density = densityAt(t); t < far;) {
      const [from, wasInAir] = [t, density <= 0];
      t = Math.min(t + Math.max(Math.abs(density) / steepness, LEAST_STEP * lattice.voxel[1]), far);
      density = densityAt(t);
      if (!wasInAir || density <= 0) continue;

      let [air, rock] = [from, t];
      for (let n = 0; n < BISECTIONS; n++) {
        const between = (air + rock) / 2;
        if (densityAt(between) > 0) rock = between;
        else air = between;
      }
      if (this.covers(point) && this.field.isSolidAt(lattice.fromLocal(point))) return air;
    }
    return null;
  }

  private densityAt(point: Vector3Like): number {
    const { lattice } = this.field;
    const at: Triple = lattice.fromLocal(point);
    return densityWith(this.solids, this.field.densityAt(at), lattice.toMetres(at));
  }

  private fallAt(point: Vector3Like, target: Vector3): Vector3 {
    const span = GRADIENT_SPAN * this.field.lattice.voxel[1];
    const falls = [0, 1, 2].map((axis) => {
      const half = new Vector3().setComponent(axis, span / 2);
      const [before, after] = [new Vector3().subVectors(point, half), half.clone().add(point)];
      return (this.densityAt(before) - this.densityAt(after)) / span;
    });
    return target.fromArray(falls);
  }
}
