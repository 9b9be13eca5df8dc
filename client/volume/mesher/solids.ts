/**
 * Edits as signed distances. A dig takes the lesser of the density and the distance to its shape, and
 * a fill the greater of the density and the depth in its shape. So a volume stores no voxels, and is
 * exact at every level.
 */
import type { Triple, VolumeEdit } from '../../../shared/volume-format.ts';
import type { Samples } from './samples.ts';

/** Metres along the lattice's axes, from its origin. */
export interface Bounds {
  min: Triple;
  max: Triple;
}

/** An edit in those metres, and the box that it is cut to. */
export interface Solid extends VolumeEdit {
  limits: Bounds;
}

/** A solid changes samples this many steps away: the far end of an edge, and one more for its normal. */
export const REACH_STEPS = 2;

/** Negative inside. It never overstates the distance. */
export function distanceTo(solid: Solid, x: number, y: number, z: number): number {
  const { from, to, limits } = solid;
  const cut = pastBox(limits.min, limits.max, x, y, z);
  if (solid.box) return Math.max(pastBox(from, to, x, y, z), cut);

  const ax = to[0] - from[0];
  const ay = to[1] - from[1];
  const az = to[2] - from[2];
  let dx = x - from[0];
  let dy = y - from[1];
  let dz = z - from[2];
  const along = dx * ax + dy * ay + dz * az;
  if (along > 0) {
    const t = Math.min(along / (ax * ax + ay * ay + az * az), 1);
    dx -= t * ax;
    dy -= t * ay;
    dz -= t * az;
  }
  return Math.max(Math.sqrt(dx * dx + dy * dy + dz * dz) - solid.radius, cut);
}

function pastBox(
  min: Readonly<Triple>,
  max: Readonly<Triple>,
  x: number,
  y: number,
  z: number,
): number {
  return Math.max(min[0] - x, x - max[0], min[1] - y, y - max[1], min[2] - z, z - max[2]);
}

/** Its least corner is past its greatest if all of it is cut away. */
export function boundsOf({ from, to, radius, limits }: Solid): Bounds {
  return {
    min: limits.min.map((cut, k) => Math.max(Math.min(from[k], to[k]) - radius, cut)) as Triple,
    max: limits.max.map((cut, k) => Math.min(Math.max(from[k], to[k]) + radius, cut)) as Triple,
  };
}

/** Whether any of it is left after the cut. */
export function reachesLimits(solid: Solid): boolean {
  const { from, to, radius, limits } = solid;
  const { min, max } = boundsOf(solid);
  if (min.some((least, k) => least >= max[k])) return false;
  if (solid.box) return true;

  const gapAt = (t: number): number =>
    Math.hypot(
      ...from.map((start, k) => {
        const place = start + t * (to[k] - start);
        return Math.max(limits.min[k] - place, place - limits.max[k], 0);
      }),
    );
  // The distance to a box is convex along a line, so a ternary search finds its least.
  let [low, high] = [0, 1];
  while (high - low > 1e-12) {
    const third = (high - low) / 3;
    if (gapAt(low + third) < gapAt(high - third)) high -= third;
    else low += third;
  }
  return gapAt(low) < radius;
}

export function densityWith(solids: readonly Solid[], density: number, [x, y, z]: Triple): number {
  for (const solid of solids) {
    const distance = distanceTo(solid, x, y, z);
    density = solid.fill ? Math.max(density, -distance) : Math.min(density, distance);
  }
  return density;
}

/** What becomes of a sample depends on its place and step alone, so all blocks of a level agree on it. */
export function applySolids(samples: Samples, solids: Solid[], voxel: Triple): void {
  if (solids.length === 0) return;
  const { origin, step, counts } = samples;
  const values = (samples.values = samples.base.slice());
  const reach = REACH_STEPS * step * Math.max(...voxel);
  for (const solid of solids) {
    const { min, max } = boundsOf(solid);
    const indexOf = (metres: number, k: number): number => (metres / voxel[k] - origin[k]) / step;
    const first = min.map((metres, k) => Math.max(Math.floor(indexOf(metres - reach, k)), 0));
    const last = max.map((metres, k) =>
      Math.min(Math.ceil(indexOf(metres + reach, k)), counts[k] - 1),
    );
    const sign = solid.fill ? -1 : 1;
    for (let k = first[2]; k <= last[2]; k++) {
      const z = (origin[2] + k * step) * voxel[2];
      for (let j = first[1]; j <= last[1]; j++) {
        const y = (origin[1] + j * step) * voxel[1];
        const row = (k * counts[1] + j) * counts[0];
        for (let i = first[0]; i <= last[0]; i++) {
          const before = sign * values[row + i];
          // Strokes mostly overlap, so this skips most of the samples of most.
          if (before < -reach) continue;
          const distance = distanceTo(solid, (origin[0] + i * step) * voxel[0], y, z);
          if (distance < reach && distance < before) values[row + i] = sign * distance;
        }
      }
    }
  }
}
