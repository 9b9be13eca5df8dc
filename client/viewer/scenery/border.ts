import type { Terrain } from 'scarp';
import type { LandscapeMaterial } from 'scarp/materials';
import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  Group,
  LinearFilter,
  LinearMipmapLinearFilter,
  Mesh,
  RedFormat,
  RepeatWrapping,
  Vector3,
  type Material,
} from 'three';
import { cellsRound } from '../../../shared/geo/span.ts';
import { mapOf, type FlatMap } from '../flat-map.ts';
import { halfExtent } from './depth-range.ts';
import type { Uniforms } from './uniforms.ts';
import type { Vantage } from './vantage.ts';

const MOST_SEGMENTS = 4096;
const LAND_TEXELS_A_SIDE = 256;
const OUTWARDS = [
  new Vector3(1, 0, 0),
  new Vector3(-1, 0, 0),
  new Vector3(0, 0, 1),
  new Vector3(0, 0, -1),
];

type Chosen = LandscapeMaterial['chosen'];

/** Two vertices stand at each point of the border: the wall's top, and then its foot. */
class Wall extends Mesh {
  stale = true;

  constructor(
    private readonly terrain: FlatMap,
    private readonly outward: Vector3,
    material: Material,
    vantage: Vantage,
  ) {
    super(new BufferGeometry(), material);
    const { width, height, cellSize } = terrain.info;
    const [halfX, halfZ] = halfExtent(terrain);
    const [samples, cell] = outward.x ? [height, cellSize[1]] : [width, cellSize[0]];
    const stride = 2 ** Math.max(Math.ceil(Math.log2((samples - 1) / MOST_SEGMENTS)), 0);
    const [points, normals, indices]: number[][] = [[], [], []];
    for (let n = 0; (n - 1) * stride < samples - 1; n++) {
      const along = Math.min(n * stride, samples - 1) * cell;
      const point = outward.x
        ? [outward.x * halfX, 0, along - halfZ]
        : [along - halfX, 0, outward.z * halfZ];
      points.push(...point, ...point);
      normals.push(...outward, ...outward);
      if (n > 0) indices.push(2 * n - 2, 2 * n - 1, 2 * n, 2 * n, 2 * n - 1, 2 * n + 1);
    }
    this.geometry
      .setAttribute('position', new BufferAttribute(new Float32Array(points), 3))
      .setAttribute('normal', new BufferAttribute(new Float32Array(normals), 3))
      .setIndex(outward.z > outward.x ? indices : indices.reverse());
    if (vantage.bend) this.curve(points, vantage.bend.bind(vantage));
    this.frustumCulled = false;
    // After the ground, whose material learns of the sun only as it is drawn.
    this.renderOrder = 1;
  }

  update(eye: Vector3): void {
    const { terrain, outward } = this;
    const [halfX, halfZ] = halfExtent(terrain);
    this.visible = eye.dot(outward) > (outward.x ? halfX : halfZ);
    if (!this.visible || !this.stale) return;
    this.stale = false;
    const { position } = this.geometry.attributes;
    // As floats, the points may lie just off the terrain.
    const inside = (value: number, half: number): number => Math.max(-half, Math.min(value, half));
    for (let n = 0; n < position.count; n += 2) {
      const height = terrain.heightAt(
        inside(position.getX(n), halfX),
        inside(position.getZ(n), halfZ),
      );
      position.setY(n, height ?? 0).setY(n + 1, height ?? 0);
    }
    position.needsUpdate = true;
  }

  private curve(points: number[], bend: (place: Vector3) => Vector3): void {
    const [curved, upward] = [0, 1].map(() => new BufferAttribute(new Float32Array(points), 3));
    for (let at = 0; at < points.length; at += 3) {
      const place = new Vector3().fromArray(points, at);
      const foot = bend(place);
      foot.toArray(curved.array, at);
      bend(place.setY(1)).sub(foot).toArray(upward.array, at);
    }
    this.geometry.setAttribute('curved', curved).setAttribute('upward', upward);
  }
}

/** Whether land lies at each point of the border, clockwise from the north-west corner. */
class LandMap extends DataTexture {
  /** What the texels were found for. */
  key = '';

  constructor(private readonly terrain: FlatMap) {
    super(new Uint8Array(4 * LAND_TEXELS_A_SIDE), 4 * LAND_TEXELS_A_SIDE, 1, RedFormat);
    this.wrapS = RepeatWrapping;
    this.magFilter = LinearFilter;
    this.minFilter = LinearMipmapLinearFilter;
    this.generateMipmaps = true;
  }

  update({ waterLevel, marksVoids }: Chosen): void {
    const key = `${waterLevel} ${marksVoids}`;
    if (key === this.key) return;
    this.key = key;
    const { terrain } = this;
    const [halfX, halfZ] = halfExtent(terrain);
    for (let n = 0; n < LAND_TEXELS_A_SIDE; n++) {
      const along = (2 * n + 1) / LAND_TEXELS_A_SIDE - 1;
      // prettier-ignore
      const sides = [[along, -1], [1, along], [-along, 1], [-1, -along]];
      sides.forEach(([east, south], side) => {
        const [x, z] = [east * halfX, south * halfZ];
        const unknown = marksVoids && !terrain.hasDataAt(x, z);
        const land = unknown || (terrain.heightAt(x, z) ?? Infinity) >= waterLevel;
        this.image.data![side * LAND_TEXELS_A_SIDE + n] = land ? 255 : 0;
      });
    }
    this.needsUpdate = true;
  }
}

/** Four walls that make a solid block of the terrain, for those who look at it from outside. */
export class Border extends Group {
  private readonly walls: Wall[];
  private readonly land: LandMap;

  constructor(
    private readonly terrain: Terrain,
    uniforms: Uniforms,
    material: Material,
    vantage: Vantage,
  ) {
    super();
    const map = mapOf(terrain);
    // The whole globe has no border, so all that lies around it is sea.
    const closed = cellsRound(terrain) > 0;
    uniforms.borderLandMap.value = this.land = new LandMap(map);
    this.land.needsUpdate = true;
    this.walls = closed ? [] : OUTWARDS.map((outward) => new Wall(map, outward, material, vantage));
    for (const wall of this.walls) this.add(wall);
    terrain.addEventListener('progress', this.outdate);
  }

  update(eye: Vector3, chosen: Chosen): void {
    for (const wall of this.walls) wall.update(eye);
    if (chosen.water && this.walls.length > 0) this.land.update(chosen);
  }

  override dispose(): void {
    this.terrain.removeEventListener('progress', this.outdate);
    for (const wall of this.walls) wall.geometry.dispose();
    this.land.dispose();
  }

  /** The ground has changed. */
  readonly outdate = (): void => {
    for (const wall of this.walls) wall.stale = true;
    this.land.key = '';
  };
}
