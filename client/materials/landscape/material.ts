import type { Terrain } from 'scarp';
import {
  Matrix4,
  MeshStandardMaterial,
  TextureLoader,
  Vector3,
  type Camera,
  type Object3D,
  type Scene,
  type WebGLRenderer,
} from 'three';
import { WGS84 } from '../../../shared/geo/ground.ts';
import { cellsRound } from '../../../shared/geo/span.ts';
import { LiveSettings } from '../../../shared/live-settings.ts';
import { detailLayers } from './detail/texture.ts';
import { isDisposed, watchLifetime } from './lifetime.ts';
import { followScene } from './lighting.ts';
import { legendOf, type Legend } from './looks/map-styles.ts';
import { planFor, type Chosen, type Plan } from './plan.ts';
import {
  checked,
  CHECKS,
  DEFAULT_SETTINGS,
  DETAILS,
  isMapStyle,
  type LandscapeSettings,
} from './settings.ts';
import { declareLandscape, drawLandscape, type Shader } from './shaders.ts';
import { Standpoint } from './standpoint.ts';
import { Surveyor } from './survey/surveyor.ts';
import { replace, SMOOTH } from './textures.ts';
import { Uniforms } from './uniforms.ts';

/** All the waves of water.glsl repeat after this many metres. */
const WAVE_PERIOD = 9100;

const groundToWorld = new Matrix4();
const sun = new Vector3();

/** A landscape or a map style for one terrain, lit by the scene. Assign it to `terrain.material`. */
export function landscapeMaterial(
  terrain: Terrain,
  settings: Partial<LandscapeSettings> = {},
): LandscapeMaterial {
  if (!terrain?.isTerrain) {
    throw new TypeError(
      'landscapeMaterial takes a loaded terrain first, as in landscapeMaterial(await Terrain.load(source)).',
    );
  }
  return new LandscapeMaterial(terrain, { ...DEFAULT_SETTINGS, ...checked(settings) });
}

/** docs/materials.md has more. */
export class LandscapeMaterial extends MeshStandardMaterial {
  readonly #terrain: Terrain;
  readonly #uniforms = new Uniforms();
  readonly #surveyor: Surveyor;
  readonly #eye = new Standpoint();
  readonly #settings: LiveSettings<LandscapeSettings>;
  #plan!: Plan;
  #mapsToCome = 0;

  /** @internal */
  constructor(terrain: Terrain, settings: LandscapeSettings) {
    super({ name: 'Landscape' });
    this.userData.scarpSolid = true;
    this.#terrain = terrain;
    this.#settings = new LiveSettings('', CHECKS, settings);
    watchLifetime(terrain);
    // Only the GPU's copies go, so it can be drawn with again, like any material.
    this.addEventListener('dispose', () => this.#uniforms.dispose());
    this.#settings.onChange = () => this.#replan();

    this.#surveyor = new Surveyor(terrain, this.#uniforms, {
      heights: () => this.#replan(),
      maps: () => this.#announce(),
    });
    if (terrain.shape === 'globe') {
      const turnMetres = cellsRound(terrain) * terrain.info.cellSize[0];
      this.#uniforms.curvature.value = 1 / WGS84.a;
      if (turnMetres) this.#uniforms.turnMetres.value = turnMetres;
    }
    this.#replan();
    // The sea is then known before the first frame, which spares compiling a shader without it.
    this.#surveyor.aim(settings.shadowResolution, null);
    for (const layer of detailLayers()) {
      this.#await(layer.then(() => void (this.#uniforms.detailMaps.value.needsUpdate = true)));
    }
    const coverage = terrain.info.texture?.coverage;
    if (coverage) this.#await(this.#loadCoverage(coverage));
  }

  /** Set one at a time, or assign an object to change several. */
  get settings(): LandscapeSettings {
    return this.#settings.live;
  }

  set settings(changes: Partial<LandscapeSettings>) {
    this.#settings.assign(checked(changes));
  }

  /** What is drawn, with nothing left to `auto`. */
  get chosen(): Chosen {
    const { look, snowLine, water, waterLevel, minHeight, maxHeight, woods, marksVoids } =
      this.#plan;
    return { look, snowLine, water, waterLevel, minHeight, maxHeight, woods, marksVoids };
  }

  /** What a map style's colours and the contours mean. Null if there is nothing to explain. */
  get legend(): Legend | null {
    const { look, water, waterLevel } = this.#plan;
    return legendOf(
      look,
      this.#settings.values.contours,
      this.#surveyor.info,
      water ? waterLevel : null,
    );
  }

  /** Whether the last frame lacked a map or a shadow. The terrain fires `change` as each one is made. */
  get loading(): boolean {
    return this.#mapsToCome > 0 || this.#surveyor.busy;
  }

  /** Declares the `landscape…` functions of docs/materials.md in both stages of another material's shader. */
  declareIn(shader: Shader): void {
    declareLandscape(shader, this.#uniforms);
  }

  /** To add GLSL of your own, replace this with a function that calls it first. */
  override onBeforeCompile(shader: Shader, renderer?: unknown): void;
  override onBeforeCompile(shader: Shader): void {
    drawLandscape(shader, this.#uniforms);
  }

  // An arrow, because three calls it on the terrain's stand-in for this material.
  override onBeforeRender = (
    renderer: WebGLRenderer,
    scene: Scene,
    camera: Camera,
    _geometry: unknown,
    ground: Object3D,
  ): void => {
    const [uniforms, eye] = [this.#uniforms, this.#eye];
    const { shadows, shadowResolution, clouds, paint } = this.#settings.values;
    paint?.prepareFor(renderer);
    const drawn = ground.parent as Terrain;
    eye.follow(drawn?.isTerrain ? drawn : this.#terrain, camera);
    groundToWorld.multiplyMatrices((drawn ?? ground).matrixWorld, eye.axes);
    const casts = followScene(uniforms, scene, camera, groundToWorld) && shadows;
    uniforms.sunCastsShadows.value = casts;
    const { x, y, z } = uniforms.eyePlace.value.copy(eye.place);
    uniforms.eyeUnderWater.value = y < uniforms.waterLevel.value;
    uniforms.eyeOverSea.value.set(x % WAVE_PERIOD, y - this.#plan.waterLevel, z % WAVE_PERIOD);
    uniforms.upAtEye.value.copy(eye.up);
    // A clone of the terrain may be turned another way, and the survey has room for one sun.
    if (ground.parent !== this.#terrain) return;
    sun.copy(uniforms.sunDirection.value).divide(uniforms.terrainScale.value);
    this.#surveyor.aim(shadowResolution, casts ? sun : null, eye);
    // From orbit, the clouds' shadows would be a pattern.
    if (this.#cloudy) uniforms.cloudCover.value = clouds * this.#surveyor.nearness;
  };

  override clone(): this {
    const copy = new LandscapeMaterial(this.#terrain, this.#settings.values);
    const { defines } = copy;
    return Object.assign(copy.copy(this), { defines }) as this;
  }

  get #cloudy(): boolean {
    return !isMapStyle(this.#plan.look) && this.#plan.look !== 'lunar';
  }

  #replan(): void {
    const [settings, uniforms] = [this.#settings.values, this.#uniforms];
    const { info, sea, windowed } = this.#surveyor;
    const onGlobe = this.#terrain.shape === 'globe';
    const plan = (this.#plan = planFor(info, settings, sea, onGlobe));
    const map = isMapStyle(plan.look);
    uniforms.follow(plan, info);
    uniforms.detailLevel.value = DETAILS.indexOf(settings.detail);
    uniforms.cloudCover.value = this.#cloudy ? settings.clouds : 0;
    uniforms.paintTiles.value = settings.paint?.texture ?? null;
    uniforms.paintExtent.value.copy(settings.paint?.extent ?? { x: 0, y: 0 });
    const { value: detailMaps } = uniforms.detailMaps;
    if (detailMaps.anisotropy !== settings.anisotropy)
      Object.assign(detailMaps, { anisotropy: settings.anisotropy, needsUpdate: true });

    const features = {
      LAND_MAP: map,
      LAND_BY_SLOPE: plan.look === 'slope',
      LAND_PHOTOGRAPH: plan.look === 'texture',
      LAND_COVER: plan.landscape !== null,
      LAND_EARTH: plan.landscape === 'earth',
      LAND_VAST: windowed,
      LAND_PAINT: settings.paint !== null,
      LAND_WATER: plan.water,
      LAND_NODATA: plan.marksVoids,
      LAND_CONTOURS: settings.contours,
      LAND_ANISOTROPIC: settings.anisotropy > 1,
      LAND_PER_VERTEX: settings.shadingRate === 'vertex' && !onGlobe && !windowed,
    };
    if (Object.entries(features).every(([name, on]) => this.defines![name] === on)) return;
    Object.assign(this.defines!, features);
    this.needsUpdate = true;
  }

  async #loadCoverage(url: string): Promise<void> {
    try {
      const texture = await new TextureLoader().loadAsync(url);
      replace(this.#uniforms.coverageMap, Object.assign(texture, { flipY: false }, SMOOTH));
    } catch (error) {
      console.warn('The ground that the texture does not cover stays grey.', error);
    }
  }

  #await(map: Promise<void>): void {
    this.#mapsToCome++;
    void map.then(() => {
      this.#mapsToCome--;
      this.#announce();
    });
  }

  /** A page that draws on demand listens to the terrain already. */
  #announce(): void {
    if (!isDisposed(this.#terrain)) this.#terrain.dispatchEvent({ type: 'change' });
  }
}
