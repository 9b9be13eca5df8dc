import type { SampleBlock, Terrain, TerrainEventMap } from 'scarp';
import {
  Matrix3,
  Matrix4,
  Object3D,
  Ray,
  Vector2,
  Vector3,
  type Box3,
  type Camera,
  type Intersection,
  type Material,
  type Object3DEventMap,
  type Raycaster,
  type Vector3Like,
  type WebGLRenderer,
} from 'three';
import { check, POSITIVE } from '../../shared/checks.ts';
import {
  decodeVolume,
  encodeVolume,
  type Triple,
  type VolumeEdit,
} from '../../shared/volume-format.ts';
import type { AnyTerrain } from '../seams/terrain.ts';
import { AloneDisplay } from './drawing/alone.ts';
import type { Display, Look } from './drawing/display.ts';
import { TerrainDisplay } from './drawing/in-terrain.ts';
import {
  boundsAround,
  checkEdits,
  differences,
  editOf,
  solidOf,
  type VolumeShape,
} from './edits.ts';
import { DensityField, type Density } from './fields/density-field.ts';
import type { Field } from './fields/field.ts';
import { TerrainWindow } from './fields/terrain-window.ts';
import type { Solid } from './mesher/solids.ts';
import {
  DENSITY_CHECKS,
  MESH_CHECKS,
  TERRAIN_CHECKS,
  type DensityVolumeOptions,
  type TerrainVolumeOptions,
  type VolumeMeshOptions,
} from './options.ts';
import { Pipeline } from './pipeline.ts';
import { Queries } from './queries.ts';
import { readMesh, type VolumeMesh } from './read-mesh.ts';

export interface VolumeStats {
  /** Chosen for the last view, whether in its frustum or not. */
  blocks: number;
  triangles: number;
  /** @internal Blocks that have been meshed for drawing since the volume was made. */
  meshed: number;
  /** Whether blocks are being meshed. */
  pending: boolean;
  /** @internal False while a terrain still draws the window itself. */
  drawn: boolean;
}

export interface VolumeEventMap extends Object3DEventMap {
  /** The next frame would differ from the last. Its terrain fires `change` too. */
  change: object;
  /** The edits have changed the rock within this box of the volume's own frame. */
  edit: { box: Box3 };
  /** Blocks could not be made for a new view or new ground. The last ones stay. */
  error: { error: Error };
}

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
  readonly #solids = new WeakMap<VolumeEdit, Solid>();
  #edits: readonly VolumeEdit[] = Object.freeze([]);
  #maxError: number | null = null;

  /** Takes over a window of a terrain, and becomes its child. */
  static async fromTerrain(terrain: AnyTerrain, options: TerrainVolumeOptions): Promise<Volume> {
    if (!terrain?.isTerrain) {
      throw new TypeError(
        'Give a loaded terrain first, as in Volume.fromTerrain(terrain, { col, row, width, height, depth }).',
      );
    }
    const { col, row, width, height, depth, voxelSize } = options ?? {};
    const required = { col, row, width, height, depth };
    check('', TERRAIN_CHECKS, { ...options, ...required }, Object.keys(required));
    const layout = await TerrainWindow.layOut(terrain as Terrain, required, depth, voxelSize);
    return new Volume(new TerrainWindow(terrain as Terrain, layout)).#start([]);
  }

  /** A volume that stands alone. The density is positive in rock, and is asked once for each voxel. */
  static async fromDensity(density: Density, options: DensityVolumeOptions): Promise<Volume> {
    if (typeof density !== 'function') {
      throw new TypeError(
        'Give a function first, as in Volume.fromDensity((x, y, z) => density, { size, voxelSize }).',
      );
    }
    const { size, voxelSize, material, signal } = options ?? {};
    check('', DENSITY_CHECKS, { ...options, size, voxelSize }, ['size', 'voxelSize']);
    const max = (typeof size === 'number' ? [size, size, size] : size).map((side) => side / 2);
    const min = max.map((half) => -half);
    const layout = { onTerrain: false, min: min as Triple, max: max as Triple, voxelSize };
    const volume = new Volume(await DensityField.open(density, layout, signal));
    if (material) volume.material = material;
    return volume.#start([]);
  }

  /** Makes a volume again, of the terrain or the density that it was made of and the bytes of `serialize`. */
  static async restore(
    source: AnyTerrain | Density,
    bytes: Uint8Array | ArrayBuffer,
  ): Promise<Volume> {
    const { edits, ...layout } = decodeVolume(
      ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes),
    );
    checkEdits(edits);
    if (layout.onTerrain && typeof source !== 'function' && source?.isTerrain)
      return new Volume(new TerrainWindow(source as Terrain, layout)).#start(edits);
    if (!layout.onTerrain && typeof source === 'function')
      return new Volume(await DensityField.open(source, layout)).#start(edits);
    throw new TypeError(
      `This volume was made of a ${layout.onTerrain ? 'terrain' : 'density function'}. Give that first.`,
    );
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

    const look: Look = (camera, renderer) => {
      if (this.#pipeline.viewpoints.see(this, camera, renderer, this.maxError)) this.#update();
    };
    this.#display = ground
      ? new TerrainDisplay(lattice, this, look, ground)
      : new AloneDisplay(lattice, this, look);
    this.add(this.#display.group);
    this.#pipeline = new Pipeline(field, this.#display, this.#lifetime.signal, {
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
    return this.#edits;
  }

  /** Takes the rock out of a shape in the volume's own frame. Queries see it at once, and the promise waits for the mesh. */
  async dig(shape: VolumeShape): Promise<void> {
    return this.#apply([...this.#edits, editOf(shape, false, this.#field.lattice)]);
  }

  async fill(shape: VolumeShape): Promise<void> {
    return this.#apply([...this.#edits, editOf(shape, true, this.#field.lattice)]);
  }

  /** Replaces all edits. They may come from other volumes of the same terrain. */
  async setEdits(edits: readonly VolumeEdit[]): Promise<void> {
    checkEdits(edits);
    return this.#apply([...edits]);
  }

  /** The window and the edits, for `Volume.restore`. It holds nothing of the terrain or the density. */
  serialize(): Uint8Array {
    return encodeVolume({ ...this.#field.lattice.layout, edits: this.#edits });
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
  override raycast({ ray, near, far }: Raycaster, intersects: Intersection[]): void {
    if (this.#lifetime.signal.aborted) return;
    const toLocal = new Matrix4().copy(this.matrixWorld).invert();
    const direction = ray.direction.clone().applyMatrix3(new Matrix3().setFromMatrix4(toLocal));
    const scale = direction.length();
    const local = new Ray(ray.origin.clone().applyMatrix4(toLocal), direction.normalize());
    const metres = this.#queries.cast(local, near * scale, far * scale, this.#pipeline.bounds);
    if (metres === null) return;

    const point = local.at(metres, new Vector3());
    const normal = this.#queries.normalAt(point, new Vector3());
    const face = { a: 0, b: 0, c: 0, normal: normal.clone(), materialIndex: 0 };
    const distance = metres / scale;
    const hit = { object: this, distance, point: ray.at(distance, new Vector3()), normal, face };
    if (!this.#ground) return void intersects.push(hit);
    const { terrain } = this.#ground;
    const { col, row } = terrain.localToSample(point);
    const uv = new Vector2(col / (terrain.info.width - 1), 1 - row / (terrain.info.height - 1));
    intersects.push({ ...hit, uv });
  }

  /** A window belongs to one terrain, so in a terrain's clone an empty object stands in for its volume. */
  override clone(): this {
    if (!(this.#field instanceof DensityField)) return new Object3D() as unknown as this;
    const copy = new Volume(this.#field).copy(this, false);
    Object.assign(copy, { material: this.material, maxError: this.maxError });
    copy.#keep(this.#edits);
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
    return new Queries(this.#field, this.#pipeline.solids);
  }

  async #start(edits: readonly VolumeEdit[]): Promise<this> {
    try {
      if (this.#ground) this.#follow(this.#ground);
      await this.#apply(edits);
      this.#lifetime.signal.throwIfAborted();
      this.#ground?.terrain.add(this);
      return this;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  #follow(ground: TerrainWindow): void {
    const { terrain } = ground;
    let { wireframe } = terrain.debug;
    const listeners = {
      dispose: () => this.dispose(),
      edit: (edit: TerrainEventMap['edit']) => ground.note(edit) && this.#update(),
      change: () => {
        if (wireframe === terrain.debug.wireframe) return;
        wireframe = terrain.debug.wireframe;
        this.#pipeline.discard();
        this.#update();
      },
    };
    for (const [type, listener] of Object.entries(listeners) as ['change', () => void][]) {
      terrain.addEventListener(type, listener);
      this.addEventListener('dispose', () => terrain.removeEventListener(type, listener));
    }
  }

  #apply(edits: readonly VolumeEdit[]): Promise<void> {
    this.#lifetime.signal.throwIfAborted();
    const { lattice } = this.#field;
    const before = this.#pipeline.solids;
    this.#keep(edits);
    const shown = this.#pipeline.update();
    const changed = boundsAround(differences(before, this.#pipeline.solids), lattice);
    if (changed)
      this.dispatchEvent({ type: 'edit', box: lattice.boxAround(changed.min, changed.max) });
    return shown;
  }

  #keep(edits: readonly VolumeEdit[]): void {
    const solids = this.#solids;
    this.#edits = Object.freeze(edits);
    this.#pipeline.solids = edits.map(
      (edit) => solids.get(edit) ?? solids.set(edit, solidOf(edit, this.#field)).get(edit)!,
    );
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
