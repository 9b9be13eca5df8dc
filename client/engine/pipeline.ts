import { VSMShadowMap, type Camera, type Object3D } from 'three';
import type { LodSettings } from '../../shared/lod/settings.ts';
import type { AnyRenderer, Backend, BackendFactory } from './backend.ts';
import { Cameras, type CameraState } from './control/cameras.ts';
import { ControlStage } from './control/control-stage.ts';
import type { Culling } from './control/culler.ts';
import { ColourDemand, HeightDemand } from './control/demand.ts';
import { View } from './control/view.ts';
import { GlobeView } from './globe/view.ts';
import type { GridFrame } from './grid-frame.ts';
import { OverlayDemand } from './overlays/demand.ts';
import { STREAMED_BLEND_MS } from './tiles/tile-cache.ts';
import type { TileSet } from './tiles/tile-set.ts';

/** Each depth of the quadtree waits for the one above, and no terrain has this many. */
const LONGEST_BLEND_MS = 24 * STREAMED_BLEND_MS;

/** One update, in order: camera -> quadtree -> instance records -> back end, then requests for what was missing. */
export class Pipeline<Renderer extends AnyRenderer> {
  readonly control: ControlStage;
  readonly backend: Backend<Renderer>;

  private readonly view: View;
  private readonly cameras = new Cameras();
  private readonly heightDemand: HeightDemand;
  private readonly colourDemand?: ColourDemand;
  private readonly overlayDemand: OverlayDemand;

  // What the present patches were chosen from. While all of it holds, an update has nothing to do.
  private camera: CameraState | null = null;
  private activeCameras = 0;
  private tilesVersion = 0;
  private evictions = 0;
  private calmFrom = 0;

  constructor(
    private readonly frame: GridFrame,
    private readonly tiles: TileSet,
    /** Those that the present patches were chosen by. */
    public settings: LodSettings,
    Backend: BackendFactory<Renderer>,
  ) {
    const { pyramid } = frame;
    const { colours } = tiles.opened;
    this.view = frame.globe ? new GlobeView(frame.globe, tiles.heights.root) : new View();
    this.control = new ControlStage(pyramid, tiles.heights);
    this.backend = new Backend(frame, tiles, this.control.templatesFor(settings));
    const { tree, cutouts } = this.control;
    this.heightDemand = new HeightDemand(tiles, this.view, tree, cutouts);
    this.overlayDemand = new OverlayDemand(tiles, this.view);
    this.colourDemand = colours && new ColourDemand(tiles, this.view, colours.image);
  }

  /** Whether even frozen patches would look different a moment from now, without any new tile. */
  get fading(): boolean {
    return this.backend.busy || this.tiles.moving;
  }

  /** Whether the same view would look different a moment from now, without any new tile. */
  get changing(): boolean {
    return this.control.tree.blending || this.fading || this.camera?.budget.easing === true;
  }

  get settled(): boolean {
    const { pending, version, edits } = this.tiles;
    return !this.changing && pending === 0 && version === this.tilesVersion && !edits.measuring;
  }

  update(
    terrain: Object3D,
    camera: Camera,
    renderer: Renderer,
    settings: LodSettings,
    culling: Culling,
  ): void {
    const { control, tiles, cameras } = this;
    const state = cameras.see(camera);
    tiles.advance();
    // three draws receivers into a variance shadow map too.
    const castsShadows =
      terrain.castShadow || (terrain.receiveShadow && renderer.shadowMap.type === VSMShadowMap);
    const outdated =
      this.view.set(this.frame.lens(terrain, camera, renderer)) ||
      state !== this.camera ||
      cameras.active !== this.activeCameras ||
      settings !== this.settings ||
      culling !== control.culling ||
      castsShadows !== control.castsShadows ||
      tiles.version !== this.tilesVersion ||
      control.tree.blending ||
      state.budget.easing;

    if (outdated) {
      this.camera = state;
      this.activeCameras = cameras.active;
      this.settings = settings;
      control.culling = culling;
      control.castsShadows = castsShadows;
      this.select(state);
    }
    // Requests may evict tiles that the patches stand on, so those must be on the GPU by then.
    this.backend.upload(renderer);
    if (!outdated) return;
    tiles.heights.request(this.heightDemand, 1 << state.slot, cameras.active);
    tiles.colours?.request(this.colourDemand!, 1 << state.slot, cameras.active);
    if (!tiles.hasOverlays) return;
    tiles.overlays.cache.request(this.overlayDemand, 1 << state.slot, cameras.active);
    tiles.overlays.refresh();
  }

  /** Keeps the patches, unless a tile has gone from under them. Any camera may now look behind a ridge. */
  hold(renderer: Renderer): void {
    const { camera, control } = this;
    this.tiles.advance();
    const hidden = control.culling === 'horizon';
    if (hidden) control.culling = 'frustum';
    if (camera && this.tiles.heights.evictions !== this.evictions) {
      this.select(camera);
    } else if (hidden) {
      control.cullAgain(this.view, 'frustum');
      this.backend.setPatches(this.control.patches, this.view);
    }
    this.backend.upload(renderer);
  }

  /** Has the patches chosen again, even if they are frozen. */
  invalidate(): void {
    this.tilesVersion = this.evictions = -1;
  }

  private select({ budget }: CameraState): void {
    // Reading the clock allocates, so it is read only while something may be blending in.
    const { tree } = this.control;
    if (this.tiles.version !== this.tilesVersion)
      this.calmFrom = performance.now() + LONGEST_BLEND_MS;
    if (tree.now < this.calmFrom) tree.now = performance.now();
    this.control.run(this.view, this.settings, budget);
    this.backend.setPatches(this.control.patches, this.view);
    this.tilesVersion = this.tiles.version;
    this.evictions = this.tiles.heights.evictions;
  }
}
