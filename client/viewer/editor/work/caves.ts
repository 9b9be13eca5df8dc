import { MathUtils, PointLight, type Camera, type Vector3, type Vector3Like } from 'three';
import type { VolumeEdit } from 'scarp/volume';
import type { SampleBlock, Terrain } from 'scarp';
import { cavesOf, type Caves } from '../../caves.ts';
import { onMap } from '../../flat-map.ts';
import type { Stage } from '../../stage.ts';
import { KnownHoles } from './known-holes.ts';
import type { Volumes } from './volumes.ts';

/** A point is pushed out of the rock in this many steps, since a corner takes more than one. */
const PUSHES = 6;
/** Ground is sorted into squares of this many cells, to tell at once that no dig is near. */
const SQUARE = 2;
/** Ground that a dig or a fill has moved by this many voxels bears no tree. */
const MOVED = 0.1;
const POLL_MS = 30;

const LAMP_INTENSITY = 2.6;
/** In voxels: how far the lamp shines, and how deep the eye is when it is fully on. */
const [LAMP_REACH, LAMP_DEPTH] = [70, 6];

/** A terrain's volumes as the camera and the trees meet them. */
class VolumeCaves implements Caves {
  private readonly dugSquares = new WeakMap<readonly VolumeEdit[], Set<string>>();

  constructor(
    private readonly terrain: Terrain,
    private readonly volumes: Volumes,
    private readonly holes?: KnownHoles,
  ) {}

  gapAt(place: Vector3Like): number | null {
    if (this.volumes.isEmpty) return null;
    const point = this.pointAt(place);
    const metres = this.volumes.over(point)?.distanceAt(point) ?? null;
    return metres && metres * Math.min(this.terrain.scale.y, 1);
  }

  admit(place: Vector3Like, clearance: number): Vector3Like | null {
    if (this.volumes.isEmpty) return null;
    const point = this.pointAt(place);
    const volume = this.volumes.over(point);
    let gap = volume?.distanceAt(point) ?? null;
    if (gap === null || gap >= clearance) return gap === null ? null : place;
    for (let push = 0; push < PUSHES && gap !== null && gap < 0.99 * clearance; push++) {
      point.addScaledVector(volume!.normalAt(point)!, clearance - gap);
      gap = volume!.distanceAt(point);
    }
    return gap !== null && gap > 0 ? onMap(this.terrain, point).multiply(this.terrain.scale) : null;
  }

  isGone(x: number, height: number, z: number): boolean {
    const { col, row } = this.sampleAt(x, z);
    if (this.holes?.has(col, row)) return true;
    if (this.volumes.isEmpty) return false;
    const square = `${Math.floor(col / SQUARE)} ${Math.floor(row / SQUARE)}`;
    const volume = this.volumes.all.find(({ edits }) => this.squaresOf(edits).has(square));
    if (!volume) return false;
    const gap = volume.distanceAt(this.terrain.sampleToLocal(col, row, height)) ?? 0;
    return Math.abs(gap) > MOVED * volume.voxelSize;
  }

  private sampleAt(x: number, z: number): { col: number; row: number } {
    const { width, height, cellSize } = this.terrain.info;
    return { col: x / cellSize[0] + (width - 1) / 2, row: z / cellSize[1] + (height - 1) / 2 };
  }

  private pointAt({ x, y, z }: Vector3Like): Vector3 {
    const { col, row } = this.sampleAt(x, z);
    return this.terrain.sampleToLocal(col, row, y / this.terrain.scale.y);
  }

  private squaresOf(edits: readonly VolumeEdit[]): Set<string> {
    let squares = this.dugSquares.get(edits);
    if (squares) return squares;
    this.dugSquares.set(edits, (squares = new Set()));
    for (const { from, to, radius } of edits) {
      const ends = [from, to].map(([col, , row]) => ({ col, row }));
      const [west, north, east, south] = this.volumes.spanOf(ends, radius).map((end, n) => {
        const { width, height } = this.terrain.info;
        return Math.floor(MathUtils.clamp(end, 0, n % 2 ? height : width) / SQUARE);
      });
      for (let y = north; y <= south; y++)
        for (let x = west; x <= east; x++) squares.add(`${x} ${y}`);
    }
    return squares;
  }
}

/** A light that the camera carries, and that comes on as it goes under the ground. */
class Lamp extends PointLight {
  constructor(
    private readonly camera: Camera,
    private readonly terrain: Terrain,
    private readonly volumes: Volumes,
  ) {
    super('#ffe9cf', 0, 0, 0);
  }

  /** The renderer calls this before each frame. */
  override updateMatrixWorld(force?: boolean): void {
    const { terrain, position } = this;
    terrain.worldToLocal(position.copy(this.camera.position));
    const voxel = this.volumes.over(position)?.voxelSize;
    this.intensity = 0;
    if (voxel) {
      const { col, row, height } = terrain.localToSample(position);
      const depth = terrain.localToSample(terrain.sampleToLocal(col, row)).height - height;
      this.intensity = LAMP_INTENSITY * MathUtils.smoothstep(depth / voxel, 0, LAMP_DEPTH);
      this.distance = LAMP_REACH * voxel;
    }
    super.updateMatrixWorld(force);
  }
}

/** Lets the camera into a terrain's caves, lights them, and keeps trees off them. */
export function openCaves(stage: Stage, terrain: Terrain, volumes: Volumes): void {
  const lamp = new Lamp(stage.camera, terrain, volumes);
  const replant = (block: SampleBlock): void => {
    if (stage.shown?.terrain === terrain) stage.scenery.replant(block);
  };
  const holes = terrain.shape === 'globe' ? new KnownHoles(terrain, replant) : undefined;
  cavesOf.set(terrain.info, new VolumeCaves(terrain, volumes, holes));
  if (holes && terrain.info.holeCount) replant({ col: 0, row: 0, ...terrain.info });
  volumes.carved.on((block) => {
    // A light more or less compiles the ground's shader anew, so once there it stays.
    if (!lamp.parent) terrain.add(lamp);
    replant(block);
  });
}

/** Resolves when no volume is being meshed. */
export async function meshed(volumes: Volumes): Promise<void> {
  while (isMeshing(volumes)) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

export const isMeshing = ({ all }: Volumes): boolean =>
  all.some(({ parent, stats }) => parent && stats.pending);
