/** Longitude and latitude in the viewer's world, on a terrain of either shape that has a place on the Earth. */
import type { Terrain } from 'scarp';
import { localToLonLat, lonLatToLocal } from 'scarp/geo';
import { MathUtils, type Vector3 } from 'three';
import { addedColumnsOf } from '../../../shared/geo/span.ts';
import type { Place, Pose, Spot } from '../camera/pose.ts';
import type { Steerable } from '../camera/steerable.ts';
import { headingOf, travelled, type LonLat } from './sphere.ts';

/** A centimetre short of the pole, where a point still tells its longitude. */
const LAST_LATITUDE = 90 - 1e-7;

/** The world is the terrain's frame, exaggerated if it is flat. */
export function pointOf(terrain: Terrain, spot: Spot, exaggeration = terrain.scale.y): Vector3 {
  const lat = MathUtils.clamp(spot.lat, -LAST_LATITUDE, LAST_LATITUDE);
  const point = lonLatToLocal(terrain, spot.lon, lat, spot.height);
  if (terrain.shape === 'flat') point.y *= exaggeration;
  return point;
}

/** The heading that true north has there. The north of a flat map is that of its grid. */
function northAt(terrain: Terrain, { lon, lat }: LonLat): number {
  if (terrain.shape === 'globe') return 0;
  const [south, north] = [1, -1].map((metres) =>
    pointOf(terrain, { ...travelled({ lon, lat, heading: 0 }, 0, metres), height: 0 }),
  );
  return headingOf(north.sub(south));
}

/** Undefined where the terrain's projection has no such place. */
export function poseAt(terrain: Terrain, place: Place, exaggeration: number): Pose | undefined {
  const { x, y, z } = pointOf(terrain, place, exaggeration);
  const heading = place.heading + northAt(terrain, place);
  return Number.isFinite(x + z + heading) ? { x, y, z, heading, pitch: place.pitch } : undefined;
}

export function placeOf({ terrain, rig }: { terrain: Terrain; rig: Steerable }): Place | undefined {
  if (rig.place) return rig.place;
  const { heading, pitch } = rig.pose;
  const spot = localToLonLat(terrain, rig.position.divide(terrain.scale));
  if (!Number.isFinite(spot.lon + spot.lat)) return undefined;
  return { ...spot, heading: heading - northAt(terrain, spot), pitch };
}

/** Null off the terrain. */
export function sampleAt(terrain: Terrain, place: LonLat): { col: number; row: number } | null {
  const { width, height } = terrain.info;
  const { col, row } = terrain.localToSample(pointOf(terrain, { ...place, height: 0 }));
  const lastCol = width - 1 + addedColumnsOf(terrain);
  return col >= 0 && col <= lastCol && row >= 0 && row <= height - 1 ? { col, row } : null;
}

/**
 * The height of the ground, from samples about `metres` apart: a place needs no finer tiles than it
 * will be seen with. NaN off the terrain.
 */
export async function groundAt(terrain: Terrain, place: LonLat, metres = 0): Promise<number> {
  const { width, height, cellSize } = terrain.info;
  const sample = sampleAt(terrain, place);
  if (!sample) return NaN;
  const stride = 2 ** Math.max(Math.floor(Math.log2(metres / Math.max(...cellSize))), 0);
  const cellOf = (sample: number, last: number): [first: number, share: number] => {
    const first = stride * Math.min(Math.floor(sample / stride), Math.ceil(last / stride) - 1);
    return [first, (sample - first) / Math.min(stride, last - first)];
  };
  const [west, u] = cellOf(sample.col, width - 1 + addedColumnsOf(terrain));
  const [north, v] = cellOf(sample.row, height - 1);
  const block = { col: west, row: north, width: 2, height: 2, stride };
  const [a, b, c, d] = await terrain.readHeights(block);
  return MathUtils.lerp(MathUtils.lerp(a, b, u), MathUtils.lerp(c, d, u), v);
}

/** Looks at a spot from a distance: across the land from close by, and straight down from orbit. */
export function lookAtSpot(
  { terrain, rig }: { terrain: Terrain; rig: Steerable },
  spot: Spot,
  distance: number,
  { heading = 0, pitch: nearPitch = -30 } = {},
): void {
  const pitch = MathUtils.lerp(nearPitch, -90, MathUtils.smoothstep(Math.log10(distance), 5, 6.7));
  rig.lookAt(pointOf(terrain, spot), distance, {
    heading: heading + northAt(terrain, spot),
    pitch,
  });
}
