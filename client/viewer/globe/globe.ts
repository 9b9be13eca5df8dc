import type { Terrain } from 'scarp';
import { localToLonLat, lonLatToLocal } from 'scarp/geo';
import { Matrix4, Quaternion, Vector3, type Vector3Like } from 'three';
import { addedColumnsOf } from '../../../shared/geo/span.ts';
import { Land } from '../camera/land.ts';
import type { Spot } from '../camera/pose.ts';
import { mapOf, onMap } from '../flat-map.ts';
import { RADIUS, standingAt, type LonLat } from './sphere.ts';

/** On the globe the eye comes down to a person's height, however wide the cells are. */
class MapLand extends Land {
  override get clearance(): number {
    return Math.min(super.clearance, 2);
  }
}

/** The ground of a terrain on the globe, as a camera meets it. Points are in the terrain's frame. */
export class Globe {
  /** The same terrain as a flat map, which is where its heights are looked up. */
  readonly map: Land;
  /** From the Earth's axes to the terrain's. */
  readonly axes: Quaternion;
  readonly centre: Vector3;

  constructor(
    readonly terrain: Terrain,
    private readonly waterSurface: () => number | null = () => null,
  ) {
    this.map = new MapLand(mapOf(terrain), waterSurface, addedColumnsOf(terrain));
    const up = (lon: number, lat: number): Vector3 =>
      this.pointAt({ lon, lat, height: RADIUS })
        .sub(this.pointAt({ lon, lat, height: 0 }))
        .normalize();
    const basis = new Matrix4().makeBasis(up(90, 0), up(0, 0), up(0, -90));
    this.axes = new Quaternion().setFromRotationMatrix(basis);
    this.centre = this.pointAt({ lon: 0, lat: 0, height: -RADIUS });
  }

  get clearance(): number {
    return this.map.clearance;
  }

  get size(): number {
    return this.map.size;
  }

  pointAt({ lon, lat, height }: Spot): Vector3 {
    return lonLatToLocal(this.terrain, lon, lat, height);
  }

  spotOf(point: Vector3Like): Spot {
    return localToLonLat(this.terrain, point);
  }

  /** From east, up and south at a place to the terrain's axes. */
  uprightAt(place: LonLat): Quaternion {
    return standingAt(place).premultiply(this.axes);
  }

  /** Where a point lies over the flat map. What the projection cannot show lies far off it. */
  onMap(point: Vector3Like): Vector3 {
    const place = onMap(this.terrain, point);
    return Number.isFinite(place.x + place.z)
      ? place
      : place.set(RADIUS, this.spotOf(point).height, RADIUS);
  }

  fromMap({ x, y, z }: Vector3Like): Vector3 {
    const { width, height, cellSize } = this.terrain.info;
    const [col, row] = [x / cellSize[0] + (width - 1) / 2, z / cellSize[1] + (height - 1) / 2];
    return this.terrain.sampleToLocal(col, row, y);
  }

  /** The nearest spot where the eye may be. */
  admit({ lon, lat, height }: Spot): Spot {
    const place = this.onMap(this.pointAt({ lon, lat, height })).setY(height);
    const free = this.map.admit(place);
    if (free.x !== place.x || free.z !== place.z) return this.spotOf(this.fromMap(free));
    const isInCave = this.map.caves && free.y < this.map.nearest(place.x, place.z).height;
    return { lon, lat, height: isInCave ? free.y : Math.max(free.y, this.water + this.clearance) };
  }

  /** The height of the ground under a point, or of the water on it. */
  surfaceUnder(point: Vector3Like): number {
    const { x, z } = this.onMap(point);
    return Math.max(this.map.nearest(x, z).height, this.water);
  }

  distanceTo(point: Vector3Like): number {
    const { x, y, z } = this.onMap(point);
    const gap = this.map.caves?.gapAt({ x, y, z }) ?? null;
    if (gap !== null) return Math.abs(gap);
    const { height, outside } = this.map.nearest(x, z);
    const above = y - (y < this.water ? height : Math.max(height, this.water));
    return Math.hypot(Math.min(outside, this.size), above);
  }

  skyDistance(eye: Vector3Like): number {
    return Math.min(this.centre.distanceTo(eye), 4 * this.distanceTo(eye));
  }

  private get water(): number {
    return this.waterSurface() ?? -Infinity;
  }
}
