import {
  Box3,
  DataTexture,
  Mesh,
  Object3D,
  RGBAIntegerFormat,
  Sphere,
  UnsignedIntType,
  Vector2,
  Vector3,
  Vector4,
  type Camera,
  type IUniform,
  type JSONMeta,
  type Material,
  type MeshJSON,
} from 'three';
import { SPACINGS } from '../../../shared/tessellator/spacing.ts';
import type { AnyRenderer, Guest } from '../backend.ts';
import { PatchList, RECORD_WORDS, RECORDS_PER_ROW } from '../control/patch-list.ts';
import {
  divideUp,
  MAX_TEMPLATES,
  patchesPerInstance,
  type TemplateSet,
} from '../control/template-set.ts';
import { View } from '../control/view.ts';
import { GlobeOrigin } from '../globe/origin.ts';
import type { GridFrame } from '../grid-frame.ts';
import type { DerivedMaterials } from './derived-materials.ts';
import { TemplateGeometry } from './template-geometry.ts';

/** The origin moves in steps of this many cells, and metres of height. */
const ORIGIN_STEP = 32;
/** Where cells have more metres than this, it moves one cell at a time. */
const LARGE_CELL = 500;

/** Part of the origin's place on the map is whole multiples of this many metres. terrain.glsl says why. */
export const OFFSET_BLOCK = 4096;

/** How many of a template's two runs of records a pass draws. */
export const VISIBLE = 1;
export const VISIBLE_AND_CULLED = 2;

/** The mesh that stands for a terrain in three's render lists. Each renderer has its own way to draw it. */
export abstract class Surface<Renderer extends AnyRenderer> extends Mesh<TemplateGeometry> {
  abstract readonly materials: DerivedMaterials;
  /** Lets the terrain choose its patches, before each pass. */
  onPass: (renderer: Renderer, camera: Camera, material: Material) => void = () => {};
  readonly guests: Guest<Renderer>[] = [];

  /** The origin's place on the flat map. On a flat terrain, the mesh stands there. */
  readonly offset = new Vector3();

  protected readonly uniforms;
  protected readonly uvOrigin = new Vector2();

  private readonly globeOrigin?: GlobeOrigin;
  private patches = new PatchList();
  private readonly shadingView = new View();

  constructor(
    private readonly frame: GridFrame,
    templates: TemplateSet,
    textures: Record<string, IUniform>,
  ) {
    super(new TemplateGeometry(templates, false));
    const { pyramid, info, globe } = frame;
    this.globeOrigin = globe && new GlobeOrigin(globe);
    this.uniforms = {
      ...textures,
      ...(this.globeOrigin && globeUniforms(this.globeOrigin)),
      scarpRecords: { value: noRecords() },
      scarpRuns: { value: new Int32Array(3 * MAX_TEMPLATES) },
      scarpSpacing: { value: 0 },
      scarpShifts: { value: new Vector2(0, pyramid.finestLevel) },
      scarpLastSample: { value: new Vector2(pyramid.width - 1, info.height - 1) },
      scarpUvCells: { value: new Vector2(info.width - 1, info.height - 1) },
      scarpCellSize: { value: new Vector2(...info.cellSize) },
      scarpOrigin: { value: new Vector2() },
      scarpOriginHeight: { value: 0 },
      scarpOffset: { value: this.offset },
      scarpOffsetParts: { value: new Vector4() },
      scarpPixelAtOrigin: { value: new Vector3() },
      scarpPixelPerMetre: { value: new Vector3() },
    };
    this.name = 'Terrain surface';
    this.frustumCulled = false;
    this.matrixAutoUpdate = false;
    this.fitBounds();
  }

  /** The terrain's version of its material. */
  get drawnMaterial(): Material {
    return this.material as Material;
  }

  set drawnMaterial(material: Material) {
    this.material = material;
  }

  /** Takes over the patches that the control stage has just chosen for this view. */
  adopt(patches: PatchList, view: View): void {
    this.patches = patches;
    const { scarpRecords, scarpSpacing, scarpShifts } = this.uniforms;
    scarpSpacing.value = SPACINGS.indexOf(patches.spacing);
    scarpShifts.value.x = Math.log2(patches.gridCells);
    this.moveOrigin(view);

    if (scarpRecords.value.image.data !== patches.records) {
      scarpRecords.value.dispose();
      scarpRecords.value = recordTexture(patches.records);
    }
    scarpRecords.value.needsUpdate = true;
  }

  useTemplates(set: TemplateSet, unshared: boolean): void {
    if (this.geometry.set === set && this.geometry.unshared === unshared) return;
    this.geometry.dispose();
    this.geometry = new TemplateGeometry(set, unshared);
    this.fitBounds();
  }

  free(): void {
    this.geometry.dispose();
    this.materials.dispose();
    this.uniforms.scarpRecords.value.dispose();
  }

  /** The terrain answers rays itself. */
  override raycast(): void {}

  /** Only the GPU knows the vertices. The corners of the bounds stand in, for a precise `Box3`. */
  override getVertexPosition(index: number, target: Vector3): Vector3 {
    const { min, max } = this.geometry.boundingBox!;
    return target.set(
      (index & 1 ? max : min).x,
      (index & 2 ? max : min).y,
      (index & 4 ? max : min).z,
    );
  }

  /** The templates mean nothing without the shader. */
  override toJSON(meta?: JSONMeta): MeshJSON {
    return new Object3D().toJSON(meta) as MeshJSON;
  }

  /**
   * Measures positions from a point near the eye. The large part of the translation is then done in
   * doubles on the CPU, and the ground holds still however far it is from the world's origin.
   */
  private moveOrigin({ eyeX, eyeY, eyeZ }: View): void {
    const { info, gridToLocal } = this.frame;
    const { scarpOrigin, scarpOriginHeight, scarpOffsetParts } = this.uniforms;
    const { offset } = info.tiles;
    const step = info.cellSize[0] > LARGE_CELL ? 1 : ORIGIN_STEP;
    const column = snap(eyeX, 0, info.width - 1, step);
    const height = snap(eyeY, info.minHeight - offset, info.maxHeight - offset, ORIGIN_STEP);
    const row = snap(eyeZ, 0, info.height - 1, step);
    scarpOrigin.value.set(column, row);
    this.uvOrigin.set(column / (info.width - 1), 1 - row / (info.height - 1));
    scarpOriginHeight.value = height;
    const { x, y, z } = this.offset.set(column, height, row).applyMatrix4(gridToLocal);
    const blocksX = Math.round(x / OFFSET_BLOCK);
    const blocksZ = Math.round(z / OFFSET_BLOCK);
    scarpOffsetParts.value.set(
      x - blocksX * OFFSET_BLOCK,
      z - blocksZ * OFFSET_BLOCK,
      blocksX,
      blocksZ,
    );
    this.globeOrigin?.moveTo(eyeX, eyeZ, y);
    if (this.globeOrigin) this.position.fromArray(this.globeOrigin.point);
    else this.position.copy(this.offset);
    this.updateMatrix();
    this.matrixWorld.multiplyMatrices(this.parent!.matrixWorld, this.matrix);
    this.fitBounds();
  }

  fitBounds(): void {
    const box = (this.geometry.boundingBox ??= new Box3()).copy(this.frame.bounds);
    box.min.sub(this.position);
    box.max.sub(this.position);
    box.getBoundingSphere((this.geometry.boundingSphere ??= new Sphere()));
  }

  /** Shading follows the camera that draws, even while the patches are frozen for another. */
  protected shadeFor(camera: Camera, renderer: Renderer): void {
    const { shadingView: view, frame } = this;
    view.set(frame.lens(this.parent!, camera, renderer, false));
    const { cellSize } = frame.info;
    const cell = Math.sqrt(view.scaleX * cellSize[0] * view.scaleZ * cellSize[1]);
    const perMetre = this.uniforms.scarpPixelPerMetre.value;
    perMetre
      .set(view.scaleX, view.scaleY, view.scaleZ)
      .multiplyScalar(view.pixelPerDistance / cell);
    const atOrigin = this.uniforms.scarpPixelAtOrigin.value.set(view.eyeX, view.eyeY, view.eyeZ);
    atOrigin.subVectors(this.position, atOrigin).multiply(perMetre);
    // An orthographic pixel does not grow, so all of the above is 0 there.
    atOrigin.x += view.pixelAtEye / cell;
  }

  protected chooseRuns(runsEach: number): void {
    const { starts } = this.patches;
    const { templates } = this.geometry.set;
    const runs = this.uniforms.scarpRuns.value;
    for (let t = 0; t < templates.length; t++) {
      const count = starts[2 * t + runsEach] - starts[2 * t];
      runs[3 * t] = starts[2 * t];
      runs[3 * t + 1] = count;
      runs[3 * t + 2] = patchesPerInstance(templates[t], count);
    }
  }

  /** Readies the geometry to draw one template's patches, and says which of its indices that takes. */
  protected aimAt(template: number, range: { start: number; count: number }): void {
    const { geometry } = this;
    const runs = this.uniforms.scarpRuns.value;
    const batch = runs[3 * template + 2];
    geometry.instanceCount = batch && divideUp(runs[3 * template + 1], batch);
    range.start = geometry.firstIndices[template];
    range.count = 3 * geometry.set.templates[template].triangles * batch;
  }
}

/** The records' texture, before there are any. */
export const noRecords = (): DataTexture =>
  recordTexture(new Uint32Array(RECORD_WORDS * RECORDS_PER_ROW));

function recordTexture(records: Uint32Array): DataTexture {
  const texels = (RECORDS_PER_ROW * RECORD_WORDS) / 4;
  const rows = records.length / (4 * texels);
  const texture = new DataTexture(records, texels, rows, RGBAIntegerFormat, UnsignedIntType);
  texture.needsUpdate = true;
  return texture;
}

function snap(value: number, least: number, most: number, step: number): number {
  return Math.round(Math.max(least, Math.min(value, most)) / step) * step;
}

function globeUniforms(origin: GlobeOrigin): Record<string, IUniform> {
  return {
    scarpGlobeSample: { value: origin.sample },
    scarpGlobeFraction: { value: origin.fraction },
    scarpGlobeLatitude: { value: origin.latitude },
    scarpGlobeAxes: { value: origin.axes },
    scarpGlobeTerms: { value: origin.terms },
  };
}
