import type { SampleBlock } from 'scarp';
import {
  Object3D,
  Vector3,
  type Box3,
  type Camera,
  type Intersection,
  type Material,
  type Raycaster,
  type Vector3Like,
  type WebGLRenderer,
} from 'three';
import { check, POSITIVE } from '../../shared/checks.ts';
import { encodeVolume, type VolumeEdit } from '../../shared/volume-format.ts';
import type { AnyTerrain } from '../seams/terrain.ts';
import { AloneDisplay } from './drawing/alone.ts';
import type { Display, Look } from './drawing/display.ts';
import { TerrainDisplay } from './drawing/in-terrain.ts';
import { checkEdits, EditList, type VolumeShape } from './edits.ts';
import { DensityField, type Density } from './fields/density-field.ts';
import type { Field } from './fields/field.ts';
import { TerrainWindow } from './fields/terrain-window.ts';
import { openDensity, openSaved, openWindow } from './open.ts';
import {
  DENSITY_CHECKS,
  MESH_CHECKS,
  type DensityVolumeOptions,
  type TerrainVolumeOptions,
  type VolumeMeshOptions,
} from './options.ts';
import { Pipeline } from './pipeline.ts';
import { Queries } from './queries.ts';
import { readMesh, type VolumeMesh } from './read-mesh.ts';
import type { VolumeEventMap, VolumeStats } from './types.ts';

const CHANGE = { type: 'change' } as const;
const DISPOSED = 'The volume has been disposed. Make another.';

/** Rock of any shape, which can be dug and filled. docs/volumes.md has more. */
export class Volume extends Object3D<VolumeEventMap> {
  readonly isVolume = true;
  /** The terrain's samples that it has taken over. Null if it stands alone. */
  readonly window: Readonly<SampleBlock> | null;
  /** The height of a voxel, in metres. */
  readonly voxelSize: number;

  readonly #field: Field;
  readonly #ground: TerrainWindow | null;
  readonly #display: Display;
  readonly #pipeline: Pipeline;
  readonly #lifetime = new AbortController();
  readonly #edits: EditList;
  #maxError: number | null = null;

  /** Takes over a window of a terrain, and becomes its child. */
  static async fromTerrain(terrain: AnyTerrain, options: TerrainVolumeOptions): Promise<Volume> {
    return new Volume(await openWindow(terrain, options)).#start([]);
  }

  /** A volume that stands alone. The density is positive in rock, and is asked once for each voxel. */
  static async fromDensity(density: Density, options: DensityVolumeOptions): Promise<Volume> {
    const volume = new Volume(await openDensity(density, options));
    if (options.material) volume.material = options.material;
    return volume.#start([]);
  }

  /** Makes a volume again, of the terrain or the density that it was made of and the bytes of `serialize`. */
  static async restore(
    source: AnyTerrain | Density,
    bytes: Uint8Array | ArrayBuffer,
  ): Promise<Volume> {
    const [opened, edits] = await openSaved(source, bytes);
    return new Volume(opened).#start(edits);
  }

  private constructor(source: TerrainWindow | DensityField) {
    super();
    if (!(source instanceof TerrainWindow || source instanceof DensityField))
      throw new TypeError(
        'Make a volume with await Volume.fromTerrain or Volume.fromDensity, not with new.',
      );
    const ground = (this.#ground = source instanceof TerrainWindow ? source : null);
    const field = (this.#field = source instanceof TerrainWindow ? source.field : source);
    const { lattice } = field;
    this.name = 'Volume';
    this.window = ground && Object.freeze({ ...ground.block });
    this.voxelSize = lattice.voxel[1];
    this.#edits = new EditList(field);

    const look: Look = (camera, renderer) => {
      if (this.#pipeline.viewpoints.see(this, camera, renderer, this.maxError)) this.#update();
    };
    this.#display = ground
      ? new TerrainDisplay(lattice, this, look, ground)
      : new AloneDisplay(lattice, this, look);
    this.add(this.#display.group);
    this.#pipeline = new Pipeline(field, this.#edits, this.#display, this.#lifetime.signal, {
      catchUp: async () => ground?.catchUp() ?? null,
      shown: () => this.#announce(),
    });
  }

  /** On a terrain, this is the terrain's. */
  get material(): Material {
    return this.#display.material;
  }

  set material(material: Material) {
    check('', DENSITY_CHECKS, { material }, ['material']);
    this.#display.material = material;
    this.dispatchEvent(CHANGE);
  }

  /** The pixels that a block may be off by. Until it is set, it is the terrain's `lod.maxError`, or else 1. */
  get maxError(): number {
    return this.#maxError ?? this.#ground?.terrain.lod.maxError ?? 1;
  }

  set maxError(maxError: number) {
    check('', { maxError: POSITIVE }, { maxError }, ['maxError']);
    this.#maxError = maxError;
    this.#announce();
  }

  /** Turn these off to see the cracks that they close. */
  get transitionCells(): boolean {
    return this.#pipeline.transitionCells;
  }

  set transitionCells(value: boolean) {
    this.#pipeline.transitionCells = Boolean(value);
    this.#update();
  }

  get stats(): VolumeStats {
    const { objects, isDrawn: drawn } = this.#display;
    const { meshed, busy: pending } = this.#pipeline;
    const triangles = objects.reduce((sum, object) => sum + object.triangles, 0);
    return { blocks: objects.length, triangles, meshed, pending, drawn };
  }

  /** Every dig and fill, in order. The array never changes, so one that is kept can be set again to undo. */
  get edits(): readonly VolumeEdit[] {
    return this.#edits.all;
  }

  /** Takes the rock out of a shape in the volume's own frame. Queries see it at once, and the promise waits for the mesh. */
  async dig(shape: VolumeShape): Promise<void> {
    return this.#apply(this.#edits.plus(shape, false));
  }

  async fill(shape: VolumeShape): Promise<void> {
    return this.#apply(this.#edits.plus(shape, true));
  }

  /** Replaces all edits. They may come from other volumes of the same terrain. */
  async setEdits(edits: readonly VolumeEdit[]): Promise<void> {
    checkEdits(edits);
    return this.#apply([...edits]);
  }

  /** The window and the edits, for `Volume.restore`. It holds nothing of the terrain or the density. */
  serialize(): Uint8Array {
    return encodeVolume({ ...this.#field.lattice.layout, edits: this.edits });
  }

  /** Resolves once the blocks for a view are shown, and on a terrain the tiles too. */
  async settled(camera: Camera, renderer: Parameters<AnyTerrain['settled']>[1]): Promise<void> {
    this.#lifetime.signal.throwIfAborted();
    if (!camera?.isCamera || !renderer?.getViewport)
      throw new TypeError('Give the camera and the renderer, as in settled(camera, renderer).');
    camera.updateWorldMatrix(true, false);
    this.updateWorldMatrix(true, false);
    this.#pipeline.viewpoints.see(this, camera, renderer, this.maxError);
    await this.#pipeline.update();
    await this.#ground?.terrain.settled(camera, renderer as WebGLRenderer);
  }

  /** About the metres to the nearest surface, and negative in rock. Null beside a terrain's window. */
  distanceAt(point: Vector3Like): number | null {
    const queries = this.#queries;
    return queries.covers(point) ? queries.distanceAt(point) : null;
  }

  /** The way out of the rock, or away from it. Null beside a terrain's window. */
  normalAt(point: Vector3Like, target = new Vector3()): Vector3 | null {
    const queries = this.#queries;
    return queries.covers(point) ? queries.normalAt(point, target) : null;
  }

  /** One mesh without cracks, as for a physics engine. No camera affects it. */
  async readMesh(options: VolumeMeshOptions = {}): Promise<VolumeMesh> {
    const { signal } = this.#lifetime;
    const pipeline = this.#pipeline;
    signal.throwIfAborted();
    const { box, maxError = this.voxelSize / 4 } = check('', MESH_CHECKS, options);
    const within = box?.clone();
    await pipeline.update();
    return pipeline.inTurn(() =>
      readMesh(pipeline.octree, within ?? pipeline.bounds, maxError, signal),
    );
  }

  /** Visits the blocks that are shown. The finest have level 0. The box is in the volume's own frame. */
  forEachBlock(visit: (box: Box3, level: number) => void): void {
    for (const { block } of this.#display.objects) visit(block.box.clone(), Math.log2(block.step));
  }

  /** Reports the nearest point where the ray goes from the air into rock. */
  override raycast(raycaster: Raycaster, intersects: Intersection[]): void {
    if (this.#lifetime.signal.aborted) return;
    const hit = this.#queries.intersect(raycaster, this, this.#pipeline.bounds);
    if (!hit) return;
    if (this.#ground) hit.uv = this.#ground.uvAt(hit.point);
    intersects.push(hit);
  }

  /** A window belongs to one terrain, so in a terrain's clone an empty object stands in for its volume. */
  override clone(): this {
    if (!(this.#field instanceof DensityField)) return new Object3D() as unknown as this;
    const copy = new Volume(this.#field).copy(this, false);
    Object.assign(copy, { material: this.material, maxError: this.maxError });
    copy.#edits.replace(this.edits);
    copy.#update();
    return copy as this;
  }

  /** Frees everything on the GPU, and gives the window back to the terrain. */
  override dispose(): void {
    if (this.#lifetime.signal.aborted) return;
    this.#lifetime.abort(new Error(DISPOSED));
    this.#display.dispose();
    this.removeFromParent();
    this.dispatchEvent({ type: 'dispose' });
  }

  get #queries(): Queries {
    return new Queries(this.#field, this.#edits.solids);
  }

  async #start(edits: readonly VolumeEdit[]): Promise<this> {
    try {
      this.#ground?.watch(this.#lifetime.signal, {
        disposed: () => this.dispose(),
        written: () => this.#update(),
        restyled: () => {
          this.#pipeline.discard();
          this.#update();
        },
      });
      await this.#apply(edits);
      this.#lifetime.signal.throwIfAborted();
      this.#ground?.terrain.add(this);
      return this;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  #apply(edits: readonly VolumeEdit[]): Promise<void> {
    this.#lifetime.signal.throwIfAborted();
    const box = this.#edits.replace(edits);
    const shown = this.#pipeline.update();
    if (box) this.dispatchEvent({ type: 'edit', box });
    return shown;
  }

  /** For changes that no caller waits for. */
  #update(): void {
    this.#pipeline.update().catch((error: Error) => this.dispatchEvent({ type: 'error', error }));
  }

  #announce(): void {
    this.dispatchEvent(CHANGE);
    this.#ground?.terrain.dispatchEvent(CHANGE);
  }
}
