import { Ray, Vector3 } from 'three';
import { vector } from '../../../shared/geo/earth-frame.ts';
import { castRay, meetTriangle } from './globe-ray.ts';
import { Ground, type GroundHit, type Spot } from './ground.ts';
import { fallsSouthEast } from './height-field.ts';
import type { Openings } from './ray-march.ts';

/** Higher than any ground that a streamed source may still bring. */
const HEADROOM = 20_000;
/** Finer ground may move a point into another tile, and that one's into a third. */
const MOST_TILES = 8;

const DOWN = new Vector3(0, -1, 0);
const plumb = new Ray();
const scratch = vector();

export class GlobeGround extends Ground {
  /** The ground that is met first on the way down the frame's y axis. */
  at(x: number, z: number): Spot | null {
    if (!this.finder.tiles.heights.root.data || !Number.isFinite(x + z)) return null;
    const top = this.frame.bounds.max.y + HEADROOM;
    const isHole: Openings = (col, row) => this.finder.tiles.edits.holes.at(col, row);
    const hit = this.cast(new Ray(new Vector3(x, top, z), DOWN), 0, Infinity, isHole);
    return hit && { ...hit, y: top - hit.t };
  }

  async atFinest<T>(x: number, z: number, read: (spot: Spot) => T): Promise<T | null> {
    const { finder } = this;
    let spot = this.at(x, z);
    for (let tiles = 0; spot && tiles < MOST_TILES; tiles++) {
      const { data } = await finder.loadUnder(spot.col, spot.row);
      spot = this.at(x, z);
      if (spot && finder.under(spot.col, spot.row).data === data) break;
    }
    return spot && read(spot);
  }

  /** Between its samples, a cell's flat triangles lie a little under the curve. */
  heightOver(col: number, row: number): number {
    const { globe, info } = this.frame;
    col = Math.max(0, Math.min(col, globe!.lastCol));
    row = Math.max(0, Math.min(row, info.height - 1));
    const west = Math.min(Math.floor(col), globe!.lastCol - 1);
    const north = Math.min(Math.floor(row), info.height - 2);
    const across = fallsSouthEast(west, north) ? col - west : west + 1 - col;
    const half = Number(row - north > across);
    plumb.origin.fromArray(globe!.point(col, row, 0, scratch));
    plumb.direction.fromArray(globe!.upAt(col, row, scratch)).negate();
    const hit =
      meetTriangle(globe!, this.finder, plumb, [west, north, half]) ??
      meetTriangle(globe!, this.finder, plumb, [west, north, 1 - half]);
    return -(hit?.t ?? NaN);
  }

  protected cast(ray: Ray, near: number, far: number, isOpen: Openings): GroundHit | null {
    return castRay(this.frame.globe!, this.finder, ray, [near, far], isOpen);
  }
}
