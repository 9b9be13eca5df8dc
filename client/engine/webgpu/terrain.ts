import { REVISION, type Material } from 'three';
import type { WebGPURenderer } from 'three/webgpu';
import { load } from '../load.ts';
import type { TerrainOptions } from '../options.ts';
import type { HeightSource } from '../sources/height-source.ts';
import { TerrainBase } from '../terrain-base.ts';
import type { OpenTerrain } from '../tiles/open/open-terrain.ts';
import { WebGPUBackend } from './backend.ts';

/** Before this, a node material could not be given its attributes by other nodes. */
const OLDEST_THREE = 187;

/** A heightmap in a scene that WebGPURenderer draws. docs/webgpu.md has more. */
export class Terrain<M extends Material = Material> extends TerrainBase<M, WebGPURenderer> {
  /** Takes a source, a terrain's address on a Scarp server, or that of a published `.pmtiles` file. */
  static async load<M extends Material = Material>(
    source: string | URL | HeightSource,
    options: TerrainOptions<M> = {},
  ): Promise<Terrain<M>> {
    if (parseInt(REVISION) < OLDEST_THREE) {
      throw new Error(
        `scarp/webgpu needs three r${OLDEST_THREE} or later, but this is r${REVISION}. Update three, or import Terrain from 'scarp' and draw with WebGLRenderer.`,
      );
    }
    return new Terrain(await load(source, options), options);
  }

  private constructor(opened: OpenTerrain, options: TerrainOptions<M>) {
    super(opened, options, WebGPUBackend);
  }
}
