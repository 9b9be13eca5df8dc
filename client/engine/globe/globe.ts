/** The function from a sample and its height to a point of the terrain's frame, on the ellipsoid. */
import { vec3 } from 'gl-matrix';
import { Cylinder, knownAxes } from '../../../shared/geo/cylinder.ts';
import { DEGREE, EarthFrame, normalAt, vector } from '../../../shared/geo/earth-frame.ts';
import { PLACE_ANY_GRID, registry, type Placement } from '../../../shared/geo/placement.ts';
import type { TerrainInfo } from '../../../shared/schema/terrain.ts';

/** In degrees. */
export interface LonLat {
  lon: number;
  lat: number;
}

const normal = vector();

export class Globe {
  readonly placement: Placement;
  readonly origin: Readonly<LonLat>;
  readonly frame: EarthFrame;
  /** The last column that is drawn. */
  readonly lastCol: number;

  constructor(
    readonly info: TerrainInfo,
    origin?: LonLat,
  ) {
    this.placement = place(info);
    this.lastCol = info.width - (this.placement.addsColumn ? 0 : 1);
    const [col, row] = [(info.width - 1) / 2, (info.height - 1) / 2];
    const [x, y, z] = this.placement.normalAt(col, row, vector());
    const { lon, lat } = origin ?? {
      lon: Math.atan2(y, x) / DEGREE,
      lat: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
    };
    this.origin = Object.freeze({ lon, lat });
    this.frame = new EarthFrame().touch(normalAt(lon * DEGREE, lat * DEGREE, normal));

    const east = this.placement.normalAt(col + 0.25, row, vector());
    const south = this.placement.normalAt(col, row + 0.25, vector());
    if (!(vec3.dot(vec3.cross(normal, south, east), [x, y, z]) > 0)) {
      throw new RangeError(
        "This terrain's georeference is mirrored. Its columns must run east, and its rows south.",
      );
    }
  }

  point(col: number, row: number, height: number, out: Float64Array): Float64Array {
    return this.frame.point(this.placement.normalAt(col, row, normal), height, out);
  }

  upAt(col: number, row: number, out: Float64Array): Float64Array {
    return this.frame.direction(this.placement.normalAt(col, row, normal), out);
  }

  /** The column, row and height of a point. */
  sampleOf(x: number, y: number, z: number, out: Float64Array): Float64Array {
    this.frame.geodetic(x, y, z, out);
    return this.placement.sampleAt(out[0], out[1], out);
  }
}

function place({ georeference, ...info }: TerrainInfo): Placement {
  if (!georeference) {
    throw new TypeError(
      `"${info.name}" has no place on the Earth, so it cannot be a globe. Use a heightmap that has a georeference, such as a GeoTIFF.`,
    );
  }
  const grid = { ...info, georeference };
  const axes = knownAxes(grid);
  const placement = axes ? new Cylinder(axes, grid) : registry[PLACE_ANY_GRID]?.(grid);
  if (placement) return placement;
  throw new TypeError(
    `"${info.name}" is in a projection of its own. To put it on the globe, add import 'scarp/geo', which has the projections.`,
  );
}
