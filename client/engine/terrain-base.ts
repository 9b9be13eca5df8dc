import {
  Box3,
  MeshStandardMaterial,
  Object3D,
  Vector3,
  type Camera,
  type Intersection,
  type Material,
  type Raycaster,
  type Vector3Like,
} from 'three';
import { check } from '../../shared/checks.ts';
import { decodeAttachments } from '../../shared/edits/stored.ts';
import { LiveSettings } from '../../shared/live-settings.ts';
import { DEFAULT_LOD, LOD_CHECKS, type LodSettings } from '../../shared/lod/settings.ts';
import type { TerrainInfo } from '../../shared/schema/terrain.ts';
import { Announcer, DISPOSED } from './announcer.ts';
import type { AnyRenderer, Backend, BackendFactory, Guest } from './backend.ts';
import { BOX } from './control/boxes.ts';
import { cutOut, type Lease } from './cut-out.ts';
import { Driver } from './driver.ts';
import { Editor } from './edits/editor.ts';
import type { Edit } from './edits/edits.ts';
import type { TerrainEventMap, TerrainStats } from './events.ts';
import type { LonLat } from './globe/globe.ts';
import { GridFrame } from './grid-frame.ts';
import { DEBUG_CHECKS, OPTION_CHECKS, type DebugSettings, type TerrainOptions } from './options.ts';
import { Overlays } from './overlays/overlays.ts';
import { Pipeline } from './pipeline.ts';
import { FlatGround } from './queries/flat-ground.ts';
import { GlobeGround } from './queries/globe-ground.ts';
import type { Ground } from './queries/ground.ts';
import type { BlockMesh } from './queries/read-mesh.ts';
import { TileFinder } from './queries/tile-finder.ts';
import type { SampleBlock } from './sources/height-source.ts';
import type { OpenTerrain } from './tiles/open/open-terrain.ts';
import { TileSet } from './tiles/tile-set.ts';

const DEFAULT_TILE_BYTES = 256_000_000;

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
  readonly #driver: Driver<Renderer>;
  readonly #ground: Ground;
  readonly #editor: Editor;
  readonly #lod = new LiveSettings('lod.', LOD_CHECKS, DEFAULT_LOD);
  readonly #debug = new LiveSettings<DebugSettings>('debug.', DEBUG_CHECKS, {
    wireframe: false,
    colorBy: 'none',
  });
  readonly #lifetime = new AbortController();
  readonly #announcer: Announcer = new Announcer(this, this.#lifetime.signal);
  #material: Material = new MeshStandardMaterial({ color: 0x9a958a });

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
    const { signal } = this.#lifetime;
    this.#lod.assign(options.lod ?? {});
    this.#frame = new GridFrame(this.info, opened.globe);
    this.#tiles = new TileSet(opened, options.maxTileBytes ?? DEFAULT_TILE_BYTES, {
      arrived: () => {
        const { tiles, pendingTiles } = this.stats;
        this.dispatchEvent({ type: 'progress', tiles, pendingTiles });
        this.#announcer.change();
      },
      failed: (error, failures) => {
        this.#driver.noteFailure(error, failures);
        this.#announcer.error(error, opened.streamed || this.overlays.length > 0);
      },
    });
    const finder = new TileFinder(this.#tiles, signal);
    this.#ground = new (opened.globe ? GlobeGround : FlatGround)(this.#frame, finder);
    this.#pipeline = new Pipeline(this.#frame, this.#tiles, this.#lod.values, Backend);
    this.#backend = this.#pipeline.backend;
    this.#driver = new Driver(this, this.#pipeline, this.#lod, this.#announcer, signal);
    this.#editor = new Editor(this.#tiles, finder, signal, (edit) => {
      this.#followEdits();
      if (edit) this.dispatchEvent({ type: 'edit', ...edit });
      this.#announcer.changeSoon();
    });
    const context = { info: this.info, shape: this.shape, signal };
    this.overlays = new Overlays(this.#tiles, context, () => {
      this.#backend.setOverlays(this.#tiles);
      this.#announcer.changeSoon();
    });
    this.#followEdits();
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
    this.#announcer.change();
  }

  /** As on THREE.LOD: while this is false the patches stay as they are, whichever camera draws. */
  get autoUpdate(): boolean {
    return this.#driver.autoUpdate;
  }

  set autoUpdate(value: boolean) {
    if (value === this.#driver.autoUpdate) return;
    this.#driver.autoUpdate = value;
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
    this.#driver.update(camera, renderer);
  }

  /** Updates until every tile that this view wants, and has room for, is in and fully shown. */
  settled(camera: Camera, renderer: Renderer): Promise<void> {
    return this.#driver.settle(camera, renderer);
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
      this.#driver.fitTemplates();
      this.#announcer.changeSoon();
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
    this.#announcer.warnIfDisposed();
  }

  #followEdits(): void {
    const { edits } = this.#tiles;
    this.#frame.fitBounds();
    this.#pipeline.control.culler.holes = edits.holes.exist ? edits.holes : undefined;
    this.#backend.setEdits(edits);
  }

  #applySettings(): void {
    this.#backend.setDebug(this.#debug.values);
    this.#driver.fitTemplates();
    this.#announcer.change();
  }
}
