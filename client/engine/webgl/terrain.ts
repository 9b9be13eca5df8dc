import type { Material, WebGLRenderer } from 'three';
import { load } from '../load.ts';
import type { TerrainOptions } from '../options.ts';
import type { HeightSource } from '../sources/height-source.ts';
import { TerrainBase } from '../terrain-base.ts';
import type { OpenTerrain } from '../tiles/open/open-terrain.ts';
import { WebGLBackend } from './backend.ts';

/** A heightmap in a three.js scene. Rendering the scene is all that it needs. docs/library.md has more. */
export class Terrain<M extends Material = Material> extends TerrainBase<M, WebGLRenderer> {
  /** Takes a source, a terrain's address on a Scarp server, or that of a published `.pmtiles` file. */
  static async load<M extends Material = Material>(
    source: string | URL | HeightSource,
    options: TerrainOptions<M> = {},
  ): Promise<Terrain<M>> {
    return new Terrain(await load(source, options), options);
  }

  private constructor(opened: OpenTerrain, options: TerrainOptions<M>) {
    super(opened, options, WebGLBackend);
  }
}
