import {
  Box3,
  Matrix4,
  Vector3,
  Vector4,
  type Camera,
  type Object3D,
  type Vector3Like,
} from 'three';
import { vector } from '../../shared/geo/earth-frame.ts';
import type { TerrainInfo } from '../../shared/schema/terrain.ts';
import { Pyramid } from '../../shared/tile/pyramid.ts';
import { EAST, HIGH, LOW, NORTH, SOUTH, WEST } from './control/boxes.ts';
import type { Lens } from './control/view.ts';
import type { Globe } from './globe/globe.ts';
import { AXES, AXIS, CENTRE, enclose, HALF, ORIENTED_BOX } from './globe/oriented-box.ts';

/** A globe's bounds are those of this many pieces along each side. */
const PIECES = 16;

const scratch = vector();
const oriented = new Float64Array(ORIENTED_BOX);
const gridToView = new Matrix4();
const viewport = new Vector4();
const lens: Lens = {
  gridToView: gridToView.elements,
  projection: [],
  near: 0,
  far: 0,
  heightPixels: 0,
};

/** Joins a terrain's own frame, in metres, to the control stage's grid space. */
export class GridFrame {
  readonly pyramid: Pyramid;
  /** These two, and the methods for one axis, are those of the flat map whatever the shape. */
  readonly gridToLocal: Matrix4;
  readonly localToGrid: Matrix4;
  readonly bounds = new Box3();

  private readonly boundedHeights = [NaN, NaN];

  constructor(
    readonly info: TerrainInfo,
    readonly globe?: Globe,
  ) {
    this.pyramid = new Pyramid(info.width, info.height, globe?.placement);
    this.gridToLocal = new Matrix4().makeScale(info.cellSize[0], 1, info.cellSize[1]);
    this.gridToLocal.setPosition(this.x(0), info.tiles.offset, this.z(0));
    this.localToGrid = this.gridToLocal.clone().invert();
    this.fitBounds();
  }

  /** Follows the terrain's range of heights, which an edit may widen. */
  fitBounds(): void {
    const { bounds, boundedHeights } = this;
    const { width, height, minHeight, maxHeight, tiles } = this.info;
    if (minHeight === boundedHeights[0] && maxHeight === boundedHeights[1]) return;
    boundedHeights.splice(0, 2, minHeight, maxHeight);
    if (!this.globe) {
      bounds.min.set(this.x(0), minHeight, this.z(0));
      bounds.max.set(this.x(width - 1), maxHeight, this.z(height - 1));
      return;
    }
    const [across, down] = [this.globe.lastCol / PIECES, (height - 1) / PIECES];
    const [low, high] = [minHeight - tiles.offset, maxHeight - tiles.offset];
    for (let n = 0; n < PIECES ** 2; n++) {
      const [west, north] = [(n % PIECES) * across, Math.floor(n / PIECES) * down];
      bounds.union(this.box([west, west + across, low, high, north, north + down], 0, new Box3()));
    }
  }

  /** The point at some metres over a sample. */
  point(col: number, row: number, height: number, target: Vector3): Vector3 {
    if (this.globe) return target.fromArray(this.globe.point(col, row, height, scratch));
    return target.set(this.x(col), height, this.z(row));
  }

  sampleOf({ x, y, z }: Vector3Like): { col: number; row: number; height: number } {
    if (!this.globe) return { col: this.column(x), row: this.row(z), height: y };
    const [col, row, height] = this.globe.sampleOf(x, y, z, scratch);
    return { col, row, height };
  }

  /** The box in the terrain's frame around one in grid space, which starts at `bounds[at]`. */
  box(bounds: ArrayLike<number>, at: number, target: Box3): Box3 {
    if (!this.globe) {
      target.min.set(bounds[at + WEST], bounds[at + LOW], bounds[at + NORTH]);
      target.max.set(bounds[at + EAST], bounds[at + HIGH], bounds[at + SOUTH]);
      return target.applyMatrix4(this.gridToLocal);
    }
    enclose(this.globe, bounds, at, oriented, 0);
    for (let axis = 0; axis < 3; axis++) {
      let [centre, reach] = [0, 0];
      for (let k = 0; k < AXES; k += AXIS) {
        centre += oriented[k + axis] * oriented[k + CENTRE];
        reach += Math.abs(oriented[k + axis]) * oriented[k + HALF];
      }
      target.min.setComponent(axis, centre - reach);
      target.max.setComponent(axis, centre + reach);
    }
    return target;
  }

  column(x: number): number {
    return x / this.info.cellSize[0] + (this.info.width - 1) / 2;
  }

  row(z: number): number {
    return z / this.info.cellSize[1] + (this.info.height - 1) / 2;
  }

  x(column: number): number {
    return (column - (this.info.width - 1) / 2) * this.info.cellSize[0];
  }

  z(row: number): number {
    return (row - (this.info.height - 1) / 2) * this.info.cellSize[1];
  }

  /** Looks from grid space, or else from the terrain's frame. The result is valid until the next call. */
  lens(
    terrain: Object3D,
    camera: Camera,
    renderer: { getViewport(target: Vector4): Vector4 },
    fromGrid = !this.globe,
  ): Lens {
    const { near = 0, far = Infinity } = camera as { near?: number; far?: number };
    gridToView.multiplyMatrices(camera.matrixWorldInverse, terrain.matrixWorld);
    if (fromGrid) gridToView.multiply(this.gridToLocal);
    lens.projection = camera.projectionMatrix.elements;
    lens.near = near;
    lens.far = far;
    // An eye of a headset brings its own viewport.
    lens.heightPixels = Math.max((camera.viewport ?? renderer.getViewport(viewport)).w, 1);
    return lens;
  }
}
