import type { Camera, Material, Object3D } from 'three';
import type { LiveSettings } from '../../shared/live-settings.ts';
import type { LodSettings } from '../../shared/lod/settings.ts';
import type { Announcer } from './announcer.ts';
import type { AnyRenderer } from './backend.ts';
import type { Pipeline } from './pipeline.ts';

const SETTLE_POLL_MS = 10;
/** After about eight seconds of retries, `settled` stops waiting for a tile. */
const FAILURES_TO_GIVE_UP = 6;

/** Runs a terrain's pipeline: before each pass that draws it, and whenever its user asks. */
export class Driver<Renderer extends AnyRenderer> {
  autoUpdate = true;

  private readonly renderers = new WeakSet<Renderer>();
  private lastingFailure: Error | null = null;

  /** Makes the back end's mesh a child of the terrain, with the terrain's flags. */
  constructor(
    private readonly terrain: Object3D & { shape: 'flat' | 'globe' },
    private readonly pipeline: Pipeline<Renderer>,
    private readonly lod: LiveSettings<LodSettings>,
    private readonly announcer: Announcer,
    private readonly lifetime: AbortSignal,
  ) {
    const { mesh } = pipeline.backend;
    for (const flag of ['castShadow', 'receiveShadow', 'renderOrder', 'layers'] as const) {
      Object.defineProperty(mesh, flag, {
        get: () => terrain[flag],
        set: (value) => Object.assign(terrain, { [flag]: value }),
      });
    }
    mesh.onPass = this.beforePass.bind(this);
    terrain.add(mesh);
  }

  update(camera: Camera, renderer: Renderer): void {
    const { pipeline } = this;
    this.lifetime.throwIfAborted();
    if (!camera?.isCamera)
      throw new TypeError('Give the camera first, as in update(camera, renderer).');
    this.meet(renderer);
    camera.updateWorldMatrix(true, false);
    this.terrain.updateWorldMatrix(true, false);
    pipeline.backend.setTemplates(pipeline.control.templatesFor(this.lod.values));
    this.updateFor(camera, renderer, pipeline.backend.mesh.drawnMaterial);
    if (pipeline.changing) this.announcer.changeSoon();
  }

  async settle(camera: Camera, renderer: Renderer): Promise<void> {
    this.lastingFailure = null;
    for (this.update(camera, renderer); !this.pipeline.settled; this.update(camera, renderer)) {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_POLL_MS));
      if (this.lastingFailure) throw this.lastingFailure;
    }
  }

  /** A tile has failed to load, so many times running. */
  noteFailure(error: Error, failures: number): void {
    if (failures >= FAILURES_TO_GIVE_UP) this.lastingFailure = error;
  }

  /** Gives the back end the templates that the next pass will draw. */
  fitTemplates(): void {
    const { backend, control, settings } = this.pipeline;
    backend.setTemplates(control.templatesFor(this.autoUpdate ? this.lod.values : settings));
  }

  private beforePass(renderer: Renderer, camera: Camera, material: Material): void {
    const { pipeline } = this;
    this.meet(renderer);
    if (this.autoUpdate) this.updateFor(camera, renderer, material);
    else pipeline.hold(renderer);
    if (this.autoUpdate ? pipeline.changing : pipeline.fading) this.announcer.changeSoon();
  }

  private meet(renderer: Renderer): void {
    if (this.renderers.has(renderer)) return;
    const { backend } = this.pipeline;
    backend.checkRenderer(renderer);
    const follow = (loss?: Error): void =>
      loss ? this.announcer.error(loss) : this.announcer.changeSoon();
    backend.watchGpu(renderer, follow, this.lifetime);
    this.renderers.add(renderer);
  }

  private updateFor(camera: Camera, renderer: Renderer, material: Material): void {
    const { terrain, pipeline } = this;
    // Ridges are sighted along straight lines of the grid, which a globe bends.
    const ridgesHide =
      this.autoUpdate && terrain.shape === 'flat' && pipeline.backend.isSolid(material, renderer);
    const culling = !terrain.frustumCulled ? 'off' : ridgesHide ? 'horizon' : 'frustum';
    pipeline.update(terrain, camera, renderer, this.lod.values, culling);
  }
}
