import {
  Box3,
  MeshStandardMaterial,
  Object3D,
  Vector3,
  type Camera,
  type Intersection,
  type Material,
  type Object3DEventMap,
  type Raycaster,
  type Vector3Like,
} from 'three';
import { check } from '../../shared/checks.ts';
import { decodeAttachments } from '../../shared/edits/stored.ts';
import { DEFAULT_LOD, LOD_CHECKS, type LodSettings } from '../../shared/lod/settings.ts';
import type { TerrainInfo } from '../../shared/schema/terrain.ts';
import type { AnyRenderer, Backend, BackendFactory, Guest } from './backend.ts';
import { BOX } from './control/boxes.ts';
import { cutOut, type Lease } from './cut-out.ts';
import { Editor } from './edits/editor.ts';
import type { Edit } from './edits/edits.ts';
import type { LonLat } from './globe/globe.ts';
import { putOnGlobe } from './globe/open.ts';
import { GridFrame } from './grid-frame.ts';
import {
  DEBUG_CHECKS,
  LiveSettings,
  OPTION_CHECKS,
  type DebugSettings,
  type TerrainOptions,
} from './options.ts';
import { Overlays } from './overlays/overlays.ts';
import { Pipeline } from './pipeline.ts';
import { FlatGround } from './queries/flat-ground.ts';
import { GlobeGround } from './queries/globe-ground.ts';
import type { Ground } from './queries/ground.ts';
import type { BlockMesh } from './queries/read-mesh.ts';
import { TileFinder } from './queries/tile-finder.ts';
import type { HeightSource, SampleBlock } from './sources/height-source.ts';
import { openTerrain } from './tiles/open/index.ts';
import type { OpenTerrain } from './tiles/open/open-terrain.ts';
import { TileSet } from './tiles/tile-set.ts';

export interface TerrainStats {
  /** Drawn, and left out for lying outside the frustum or behind a ridge. */
  patches: number;
  culled: number;
  /** Submitted for one pass, collapsed ones included. */
  triangles: number;
  drawCalls: number;
  /** In memory, and the bytes that they take there. */
  tiles: number;
  bytes: number;
  /** Wanted, and not yet in. */
  pendingTiles: number;
}

export interface TerrainEventMap extends Object3DEventMap {
  /** The next frame would differ from the last, even with a still camera. A listener may render. */
  change: object;
  /** A tile has arrived. */
  progress: Pick<TerrainStats, 'tiles' | 'pendingTiles'>;
  /** A tile could not be loaded. It is asked for again while it is wanted. Or a WebGPURenderer has lost its GPU. */
  error: { error: Error };
  /** A block of heights or of holes has been written, to this terrain or to a clone. */
  edit: Edit;
}

const DEFAULT_TILE_BYTES = 256_000_000;
const SETTLE_POLL_MS = 10;
/** After about eight seconds of retries, `settled` stops waiting for a tile. */
const FAILURES_TO_GIVE_UP = 6;

const CHANGE = { type: 'change' } as const;

const DISPOSED =
  'The terrain has been disposed. Load another. In React, load and dispose in the same effect, since StrictMode runs it twice.';

/** All of a terrain that is the same for every renderer. */
export abstract class TerrainBase<
  M extends Material,
  Renderer extends AnyRenderer,
> extends Object3D<TerrainEventMap> {
  readonly isTerrain = true;
  readonly info: Readonly<TerrainInfo>;
  readonly shape: 'flat' | 'globe';
  /** Where a globe's frame touches the ellipsoid. Null on a flat terrain. */
  readonly origin: Readonly<LonLat> | null;
  /** The imagery and features that are draped on it. */
  readonly overlays: Overlays;

  readonly #options: TerrainOptions;
  readonly #frame: GridFrame;
  readonly #tiles: TileSet;
  readonly #pipeline: Pipeline<Renderer>;
  readonly #backend: Backend<Renderer>;
  readonly #ground: Ground;
  readonly #editor: Editor;
  readonly #lod = new LiveSettings('lod.', LOD_CHECKS, DEFAULT_LOD);
  readonly #debug = new LiveSettings<DebugSettings>('debug.', DEBUG_CHECKS, {
    wireframe: false,
    colorBy: 'none',
  });
  readonly #lifetime = new AbortController();
  readonly #renderers = new WeakSet<Renderer>();
  #material: Material = new MeshStandardMaterial({ color: 0x9a958a });
  #autoUpdate = true;
  #lastingFailure: Error | null = null;
  #announcing = false;
  #warnedOfDisposal = false;
  #warnedOfFailure = false;

  /** @internal */
  protected static async open(
    source: string | URL | HeightSource,
    options: TerrainOptions,
  ): Promise<OpenTerrain> {
    check('', OPTION_CHECKS, options);
    check('lod.', LOD_CHECKS, options.lod ?? {});
    if (options.origin && options.shape !== 'globe')
      throw new TypeError("origin is for the globe. Add shape: 'globe', or leave it out.");
    const opened = await openTerrain(source, options);
    return options.shape === 'globe' ? putOnGlobe(opened, options.origin) : opened;
  }

  /** @internal */
  protected constructor(
    opened: OpenTerrain,
    options: TerrainOptions,
    Backend: BackendFactory<Renderer>,
  ) {
    super();
    if (!opened?.root)
      throw new TypeError('Make a terrain with await Terrain.load(source), not with new.');
    this.info = opened.info;
    this.shape = opened.globe ? 'globe' : 'flat';
    this.origin = opened.globe?.origin ?? null;
    this.name = this.info.name;
    this.#options = options;
    this.#lod.assign(options.lod ?? {});
    this.#frame = new GridFrame(this.info, opened.globe);
    this.#tiles = new TileSet(opened, options.maxTileBytes ?? DEFAULT_TILE_BYTES, {
      arrived: () => {
        const { tiles, pendingTiles } = this.stats;
        this.dispatchEvent({ type: 'progress', tiles, pendingTiles });
        this.dispatchEvent(CHANGE);
      },
      failed: (error, failures) => {
        if (failures >= FAILURES_TO_GIVE_UP) this.#lastingFailure = error;
        if (opened.streamed || this.overlays.length > 0) this.#warnIfUnheard(error);
        this.dispatchEvent({ type: 'error', error });
      },
    });
    const finder = new TileFinder(this.#tiles, this.#lifetime.signal);
    this.#ground = new (opened.globe ? GlobeGround : FlatGround)(this.#frame, finder);
    this.#pipeline = new Pipeline(this.#frame, this.#tiles, this.#lod.values, Backend);
    this.#backend = this.#pipeline.backend;
    this.#editor = new Editor(this.#tiles, finder, this.#lifetime.signal, (edit) => {
      this.#followEdits();
      if (edit) this.dispatchEvent({ type: 'edit', ...edit });
      this.#announceChange();
    });
    const context = { info: this.info, shape: this.shape, signal: this.#lifetime.signal };
    this.overlays = new Overlays(this.#tiles, context, () => {
      this.#backend.setOverlays(this.#tiles);
      this.#announceChange();
    });
    this.#followEdits();
    this.#adoptMesh();
    this.material = options.material ?? this.#material;
    this.#lod.onChange = this.#debug.onChange = () => this.#applySettings();
  }

  /** Set one at a time, or assign an object to change several. */
  get lod(): LodSettings {
    return this.#lod.live;
  }

  set lod(changes: Partial<LodSettings>) {
    this.#lod.assign(changes);
  }

  get debug(): DebugSettings {
    return this.#debug.live;
  }

  set debug(changes: Partial<DebugSettings>) {
    this.#debug.assign(changes);
  }

  /** Its type is that of the material that it was loaded with. Any other may be set. */
  get material(): M {
    return this.#material as M;
  }

  set material(material: Material) {
    check('', OPTION_CHECKS, { material }, ['material']);
    this.#backend.setMaterial(material);
    this.#material = material;
    this.dispatchEvent(CHANGE);
  }

  /** As on THREE.LOD: while this is false the patches stay as they are, whichever camera draws. */
  get autoUpdate(): boolean {
    return this.#autoUpdate;
  }

  set autoUpdate(value: boolean) {
    if (value === this.#autoUpdate) return;
    this.#autoUpdate = value;
    this.#applySettings();
  }

  /** The figures of the last update. */
  get stats(): TerrainStats {
    const { patches, culled, triangles, drawCalls } = this.#pipeline.control.patches;
    const { resident: tiles, bytes, pending: pendingTiles } = this.#tiles;
    return { patches, culled, triangles, drawCalls, tiles, bytes, pendingTiles };
  }

  /** Chooses the patches and their levels for a camera, and asks for the tiles that it wants. */
  update(camera: Camera, renderer: Renderer): void {
    this.#lifetime.signal.throwIfAborted();
    if (!camera?.isCamera)
      throw new TypeError('Give the camera first, as in update(camera, renderer).');
    this.#meet(renderer);
    camera.updateWorldMatrix(true, false);
    this.updateWorldMatrix(true, false);
    this.#backend.setTemplates(this.#pipeline.control.templatesFor(this.#lod.values));
    this.#updateFor(camera, renderer, this.#backend.mesh.drawnMaterial);
    if (this.#pipeline.changing) this.#announceChange();
  }

  /** Updates until every tile that this view wants, and has room for, is in and fully shown. */
  async settled(camera: Camera, renderer: Renderer): Promise<void> {
    this.#lastingFailure = null;
    for (this.update(camera, renderer); !this.#pipeline.settled; this.update(camera, renderer)) {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_POLL_MS));
      if (this.#lastingFailure) throw this.#lastingFailure;
    }
  }

  /** From the finest tile in memory, in the terrain's own frame. Null off the terrain and over a hole. */
  heightAt(x: number, z: number): number | null {
    return this.#ground.at(x, z)?.y ?? null;
  }

  normalAt(x: number, z: number, target = new Vector3()): Vector3 | null {
    const spot = this.#ground.at(x, z);
    return spot && target.copy(spot.normal);
  }

  /** False off the terrain, and where the heightmap had a void that `heightAt` fills in. */
  hasDataAt(x: number, z: number): boolean {
    return this.#ground.hasDataAt(x, z);
  }

  /** At full resolution, fetching the tile if need be. */
  async heightAtAsync(x: number, z: number): Promise<number | null> {
    this.#lifetime.signal.throwIfAborted();
    return this.#ground.atFinest(x, z, ({ y }) => y);
  }

  async normalAtAsync(x: number, z: number, target = new Vector3()): Promise<Vector3 | null> {
    this.#lifetime.signal.throwIfAborted();
    return this.#ground.atFinest(x, z, ({ normal }) => target.copy(normal));
  }

  /** The point of the terrain's own frame at a height over a sample. Without a height, it is on the ground. */
  sampleToLocal(col: number, row: number, height?: number, target = new Vector3()): Vector3 {
    if (height === undefined) this.#lifetime.signal.throwIfAborted();
    return this.#frame.point(col, row, height ?? this.#ground.heightOver(col, row), target);
  }

  /** The inverse of `sampleToLocal`. The sample is fractional, and may lie off the terrain. */
  localToSample(point: Vector3Like): { col: number; row: number; height: number } {
    return this.#frame.sampleOf(point);
  }

  /** Heights in metres, row after row from the north-west, as for a physics engine. */
  async readHeights(block: SampleBlock): Promise<Float32Array> {
    this.#lifetime.signal.throwIfAborted();
    return this.#ground.readHeights(block);
  }

  /** The triangles that are drawn of a block at full detail, or at its stride, in the terrain's own frame. */
  async readMesh(block: SampleBlock): Promise<BlockMesh> {
    this.#lifetime.signal.throwIfAborted();
    return this.#ground.readMesh(block);
  }

  /** The inverse of `readHeights`. The ground has changed by the time that this returns. */
  async writeHeights(block: Edit['block'], heights: ArrayLike<number>): Promise<void> {
    this.#lifetime.signal.throwIfAborted();
    this.#editor.writeHeights(block, heights);
  }

  /** Takes a block of cells, and for each of them 1 to cut it out or 0 to make it whole. */
  async writeHoles(block: Edit['block'], flags: ArrayLike<number>): Promise<void> {
    this.#lifetime.signal.throwIfAborted();
    this.#editor.writeHoles(block, flags);
  }

  async readHoles(block: Edit['block']): Promise<Uint8Array> {
    this.#lifetime.signal.throwIfAborted();
    return this.#editor.readHoles(block);
  }

  /** The named bytes that were saved with the terrain, such as the viewer's paint. */
  async readAttachments(): Promise<Map<string, Uint8Array>> {
    this.#lifetime.signal.throwIfAborted();
    const bytes = await this.#tiles.opened.attachments?.(this.#lifetime.signal);
    return bytes ? decodeAttachments(bytes) : new Map();
  }

  /** Reports the nearest point where the ray goes into the ground of `heightAt`. */
  override raycast(raycaster: Raycaster, intersects: Intersection[]): void {
    const hit = this.#ground.intersect(raycaster, this, this.#pipeline.control.cutouts);
    if (hit) intersects.push(hit);
  }

  /** @internal Leaves a window to scarp/volume, which draws it. */
  cutOut(window: SampleBlock, draw: Guest<Renderer>): Lease {
    this.#lifetime.signal.throwIfAborted();
    return cutOut(this.#pipeline, this.#tiles, window, draw, () => {
      if (this.#lifetime.signal.aborted) return;
      this.#fitTemplates();
      this.#announceChange();
    });
  }

  /** Visits the patches of the last update. The box is in the terrain's own frame, and is reused. */
  forEachPatch(visit: (box: Box3, culled: boolean) => void): void {
    const { tree, culler } = this.#pipeline.control;
    const { bounds } = tree.nodes.boxes;
    const box = new Box3();
    for (let node = 0, at = 0; node < tree.nodes.count; node++, at += BOX) {
      if (tree.nodes.isLeaf(node)) visit(this.#frame.box(bounds, at, box), !culler.isShown[node]);
    }
  }

  /** The copy shares the material, as a mesh's would, and the edits. It streams its own tiles. */
  override clone(recursive = true): this {
    const options = { ...this.#options, lod: this.#lod.values, material: this.#material };
    const Terrain = this.constructor as new (opened: OpenTerrain, options: TerrainOptions) => this;
    const copy = new Terrain(this.#tiles.opened, options).copy(this, false);
    copy.debug = this.#debug.values;
    for (const overlay of this.overlays) copy.overlays.add(overlay);
    for (const child of recursive ? this.children : []) {
      if (child !== this.#backend.mesh) copy.add(child.clone());
    }
    return copy;
  }

  /** Frees everything on the GPU and cancels every request. The terrain draws nothing afterwards. */
  override dispose(): void {
    if (this.#lifetime.signal.aborted) return;
    this.#lifetime.abort(new Error(DISPOSED));
    this.overlays.clear();
    this.#tiles.dispose();
    this.#backend.dispose();
    this.#backend.mesh.removeFromParent();
    this.dispatchEvent({ type: 'dispose' });
  }

  /** A renderer calls this for all that is in its scene, so here a disposed terrain can speak up. */
  override updateMatrixWorld(force?: boolean): void {
    super.updateMatrixWorld(force);
    if (!this.#lifetime.signal.aborted || this.#warnedOfDisposal || !this.parent || !this.visible)
      return;
    this.#warnedOfDisposal = true;
    console.warn(`Scarp: a terrain in the scene draws nothing. ${DISPOSED}`);
  }

  #followEdits(): void {
    const { edits } = this.#tiles;
    this.#frame.fitBounds();
    this.#pipeline.control.culler.holes = edits.holes.exist ? edits.holes : undefined;
    this.#backend.setEdits(edits);
  }

  /** A browser logs a failed request by itself, but what a source throws would vanish. */
  #warnIfUnheard(error: Error): void {
    const { _listeners } = this as { _listeners?: { error?: unknown[] } };
    if (this.#warnedOfFailure || _listeners?.error?.length) return;
    this.#warnedOfFailure = true;
    console.warn('Scarp: some ground stays coarse.', error);
  }

  /** Makes the back end's mesh a child that has the terrain's flags, and updates before it is drawn. */
  #adoptMesh(): void {
    const { mesh } = this.#backend;
    for (const flag of ['castShadow', 'receiveShadow', 'renderOrder', 'layers'] as const) {
      Object.defineProperty(mesh, flag, {
        get: () => this[flag],
        set: (value) => Object.assign(this, { [flag]: value }),
      });
    }
    mesh.onPass = this.#beforePass.bind(this);
    this.add(mesh);
  }

  #beforePass(renderer: Renderer, camera: Camera, material: Material): void {
    const pipeline = this.#pipeline;
    this.#meet(renderer);
    if (this.#autoUpdate) this.#updateFor(camera, renderer, material);
    else pipeline.hold(renderer);
    if (this.#autoUpdate ? pipeline.changing : pipeline.fading) this.#announceChange();
  }

  #meet(renderer: Renderer): void {
    if (this.#renderers.has(renderer)) return;
    this.#backend.checkRenderer(renderer);
    const follow = (error?: Error): void =>
      error ? this.dispatchEvent({ type: 'error', error }) : this.#announceChange();
    this.#backend.watchGpu(renderer, follow, this.#lifetime.signal);
    this.#renderers.add(renderer);
  }

  #updateFor(camera: Camera, renderer: Renderer, material: Material): void {
    // Ridges are sighted along straight lines of the grid, which a globe bends.
    const ridgesHide =
      this.#autoUpdate && !this.origin && this.#backend.isSolid(material, renderer);
    const culling = !this.frustumCulled ? 'off' : ridgesHide ? 'horizon' : 'frustum';
    this.#pipeline.update(this, camera, renderer, this.#lod.values, culling);
  }

  #applySettings(): void {
    this.#backend.setDebug(this.#debug.values);
    this.#fitTemplates();
    this.dispatchEvent(CHANGE);
  }

  #fitTemplates(): void {
    const { control, settings } = this.#pipeline;
    this.#backend.setTemplates(
      control.templatesFor(this.#autoUpdate ? this.#lod.values : settings),
    );
  }

  /** In a task of its own, since it was found in a render or an update, and a listener may start one. */
  #announceChange(): void {
    if (this.#announcing) return;
    this.#announcing = true;
    setTimeout(() => {
      this.#announcing = false;
      if (!this.#lifetime.signal.aborted) this.dispatchEvent(CHANGE);
    });
  }
}
