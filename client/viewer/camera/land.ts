import type { Terrain, TerrainInfo } from 'scarp';
import { MathUtils, type Vector3Like } from 'three';
import { cavesOf, type Caves } from '../caves.ts';

export type Shape = Pick<TerrainInfo, 'width' | 'height' | 'cellSize' | 'minHeight' | 'maxHeight'>;

/** Metres from west to east, and from north to south. */
export function extentOf({ width, height, cellSize }: Shape): [number, number] {
  return [(width - 1) * cellSize[0], (height - 1) * cellSize[1]];
}

/** The ground as a camera meets it: exaggerated, and with an answer beyond the border too. */
export class Land {
  readonly extent: [number, number];

  constructor(
    private readonly terrain: Pick<Terrain, 'heightAt' | 'scale'> & { info: Shape },
    private readonly waterSurface: () => number | null = () => null,
    /** On a globe, the ground may go on by this many cells in the east. */
    private readonly addedColumns = 0,
  ) {
    this.extent = extentOf(terrain.info);
  }

  get low(): number {
    return this.terrain.info.minHeight * this.terrain.scale.y;
  }

  get high(): number {
    return this.terrain.info.maxHeight * this.terrain.scale.y;
  }

  get caves(): Caves | undefined {
    return cavesOf.get(this.terrain.info);
  }

  /** The longest side of the terrain's box. */
  get size(): number {
    return Math.max(...this.extent, this.high - this.low);
  }

  /** How near the eye may come: a person's height, but less on a model and more on a planet. */
  get clearance(): number {
    const cell = Math.min(...this.terrain.info.cellSize);
    return Math.max(Math.min(2, 2 * cell, this.size / 100), cell / 50);
  }

  /** The height at the nearest place on the terrain, and how far off that is. */
  nearest(x: number, z: number): { height: number; outside: number } {
    const [east, south] = this.extent;
    const onX = MathUtils.clamp(
      x,
      -east / 2,
      east / 2 + this.addedColumns * this.terrain.info.cellSize[0],
    );
    const onZ = MathUtils.clamp(z, -south / 2, south / 2);
    const metres = this.terrain.heightAt(onX, onZ) ?? this.terrain.info.minHeight;
    return { height: metres * this.terrain.scale.y, outside: Math.hypot(x - onX, z - onZ) };
  }

  /**
   * The lowest that the eye may be: clear of the ground beside it as well as under it, or a cliff
   * would cut the near plane. Beyond the border it slopes away, so the camera never jumps.
   */
  floor(x: number, z: number): number {
    const water = (this.waterSurface() ?? -Infinity) * this.terrain.scale.y;
    let highest = this.low;
    for (const east of this.stopsAround(x, 0)) {
      for (const south of this.stopsAround(z, 1)) {
        const { height, outside } = this.nearest(east, south);
        highest = Math.max(highest, Math.max(height, water) - outside);
      }
    }
    return highest + this.clearance;
  }

  /** The nearest place where the eye may be. Where the ground has been dug, that need not be above `floor`. */
  admit(eye: Vector3Like): Vector3Like {
    const { x, y, z } = eye;
    const free = this.caves?.admit(eye, this.clearance);
    if (!free) return { x, y: Math.max(y, this.floor(x, z)), z };
    // Water lies on the ground, and not in the caves under it.
    const water = (this.waterSurface() ?? -Infinity) * this.terrain.scale.y + this.clearance;
    const isWet = free.y < water && free.y > this.nearest(free.x, free.z).height;
    return { x: free.x, y: isWet ? water : free.y, z: free.z };
  }

  distanceTo({ x, y, z }: Vector3Like): number {
    const gap = this.caves?.gapAt({ x, y, z }) ?? null;
    if (gap !== null) return Math.abs(gap);
    const { height, outside } = this.nearest(x, z);
    return Math.hypot(outside, y - height);
  }

  /** How far off a point of the sky counts as being, for one who zooms at it or circles it. */
  skyDistance(eye: Vector3Like): number {
    const toMiddle = Math.hypot(eye.x, eye.y - (this.low + this.high) / 2, eye.z);
    return Math.min(toMiddle, 4 * this.distanceTo(eye));
  }

  /** Along one axis, where the ground within the clearance can peak: at its ends, and at samples. */
  private stopsAround(middle: number, axis: 0 | 1): number[] {
    const [cell, first] = [this.terrain.info.cellSize[axis], -this.extent[axis] / 2];
    const [from, to] = [middle - this.clearance, middle + this.clearance];
    const stops = [from, middle, to];
    for (let n = Math.ceil((from - first) / cell); first + n * cell < to; n++) {
      stops.push(first + n * cell);
    }
    return stops;
  }
}
