import { createHash } from 'node:crypto';
import { WGS84 } from '../../../shared/geo/ground.ts';
import { sampleToLonLat } from '../../../shared/geo/lon-lat.ts';
import type { Bounds, TileAddress } from '../../../shared/geo/mercator.ts';
import { Problem } from '../../../shared/problem.ts';
import type { Georeference, TerrainInfo } from '../../../shared/schema/terrain.ts';
import type { Datum } from './datum.ts';
import { degreesEast, tileDegrees, tilesAround } from './tiling.ts';

/** Browsers keep tiles for a year. Raise this with any change to what they hold. */
const MESHING_VERSION = 1;

export const METRES_PER_DEGREE = (WGS84.a * Math.PI) / 180;

/** CesiumJS chooses zooms as if zoom 0 had this error, 77 km, and each further one half as much. */
const ROOT_ERROR_METRES = (180 * METRES_PER_DEGREE) / 65 / 4;

/** The most cells along a tile of the finest zoom, and the most samples that a coarser one reads. */
const FINEST_TILE_CELLS = 128;
const MAX_TILE_SAMPLES = 512;

/** A tile is then about a metre wide. */
const DEEPEST_ZOOM = 24;

/** Which quantized-mesh tiles a terrain has, and how fine each zoom is. */
export class MeshLayer {
  readonly bounds: Bounds;
  readonly georeference: Georeference;
  readonly maxZoom: number;
  /** Changes whenever the tiles would, as with a new height scale. */
  readonly revision: string;
  /** The shortest way between two samples. */
  readonly cellDegrees: number;

  /** Throws a problem if the terrain is not on the Earth. */
  constructor(
    private readonly info: TerrainInfo,
    readonly datum: Datum,
  ) {
    const { id, bounds, georeference, tiles, width, height } = info;
    if (!bounds || !georeference) {
      // CesiumJS takes a 404 for a tileset of an older kind, and would go on without a word.
      throw new Problem(
        422,
        `Terrain ${id} has no place on the Earth, and so no quantized-mesh tiles. Import a ` +
          'georeferenced file, with a crs if it names none.',
      );
    }
    this.bounds = bounds;
    this.georeference = georeference;
    this.cellDegrees = shortestCell(georeference, width, height);
    const zoom = Math.ceil(Math.log2(this.tileCells(0) / FINEST_TILE_CELLS));
    this.maxZoom = Math.max(0, Math.min(zoom, DEEPEST_ZOOM));

    const inputs = [MESHING_VERSION, 'quantized-mesh', datum, tiles, width, height, georeference];
    this.revision = createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 16);
  }

  /** A zoom is cut from every so many of the terrain's samples. */
  stride(zoom: number): number {
    return 2 ** Math.max(0, Math.ceil(Math.log2(this.tileCells(zoom) / MAX_TILE_SAMPLES)));
  }

  /** How far those samples may lie from the mesh. Nothing follows the finest zoom, so it keeps all. */
  maxErrorMetres(zoom: number): number {
    if (zoom < this.maxZoom) return ROOT_ERROR_METRES / 2 ** zoom;
    return Math.min(0.5, (this.cellDegrees * METRES_PER_DEGREE) / 100);
  }

  has({ z, x, y }: TileAddress): boolean {
    return (
      z <= this.maxZoom &&
      tilesAround(this.bounds, z).some(
        ({ startX, startY, endX, endY }) => x >= startX && x <= endX && y >= startY && y <= endY,
      )
    );
  }

  *addresses(): Generator<TileAddress> {
    for (let z = 0; z <= this.maxZoom; z++) {
      for (const { startX, startY, endX, endY } of tilesAround(this.bounds, z)) {
        for (let x = startX; x <= endX; x++) for (let y = startY; y <= endY; y++) yield { z, x, y };
      }
    }
  }

  /** layer.json, for tiles at a template that is relative to it. */
  describe(template: string): object {
    const [west, south, east, north] = this.bounds;
    return {
      tilejson: '2.1.0',
      name: this.info.name,
      format: 'quantized-mesh-1.0',
      version: '1.0.0',
      scheme: 'tms',
      projection: 'EPSG:4326',
      tiles: [template],
      extensions: ['octvertexnormals'],
      minzoom: 0,
      maxzoom: this.maxZoom,
      bounds: west <= east ? this.bounds : [-180, south, 180, north],
      available: Array.from({ length: this.maxZoom + 1 }, (_, z) => tilesAround(this.bounds, z)),
    };
  }

  private tileCells(zoom: number): number {
    return tileDegrees(zoom) / this.cellDegrees;
  }
}

function shortestCell(georeference: Georeference, width: number, height: number): number {
  const lonLatOf = sampleToLonLat(georeference);
  let shortest = 180;
  for (const col of [0, (width - 2) / 2, width - 2]) {
    for (const row of [0, (height - 2) / 2, height - 2]) {
      const [lon, lat] = lonLatOf(col, row);
      for (const [nextLon, nextLat] of [lonLatOf(col + 1, row), lonLatOf(col, row + 1)]) {
        const degrees = Math.hypot(degreesEast(lon, nextLon), nextLat - lat);
        if (degrees > 0) shortest = Math.min(shortest, degrees);
      }
    }
  }
  return shortest;
}
