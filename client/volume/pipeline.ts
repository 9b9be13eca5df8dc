/**
 * Keeps the blocks in the scene up to date, in rounds: read the ground -> choose the blocks -> mesh
 * those that are new -> show them all at once. What changes during a round waits for the next one.
 */
import type { Box3 } from 'three';
import { Turns } from '../../shared/turns.ts';
import { BlockObject, type Display } from './drawing/display.ts';
import { boundsAround, type EditList } from './edits.ts';
import { BLOCK_CELLS, type Field } from './fields/field.ts';
import type { Bounds } from './mesher/solids.ts';
import { findDaylight, meshBlocks, type Daylight } from './meshing.ts';
import { Octree, type Block, type Choice } from './octree.ts';
import { Viewpoints } from './viewpoints.ts';

/** About two million triangles. Past this, the tolerance is relaxed. */
const MAX_BLOCKS = 768;

export interface PipelineHooks {
  /** Brings the field up to date, and returns the part of the lattice that has changed. */
  catchUp(): Promise<Bounds | null>;
  /** Called when the next frame would differ from the last. */
  shown(): void;
}

export class Pipeline {
  readonly octree: Octree;
  readonly viewpoints: Viewpoints;
  transitionCells = true;
  /** Blocks meshed so far. */
  meshed = 0;

  private readonly shown = new Map<Block, BlockObject>();
  private readonly turns = new Turns();
  private tasks = 0;
  private nextRound: Promise<void> | null = null;
  private isLit = false;
  private keepsBlocks = true;

  constructor(
    private readonly field: Field,
    private readonly edits: EditList,
    private readonly display: Display,
    private readonly signal: AbortSignal,
    private readonly hooks: PipelineHooks,
  ) {
    this.octree = new Octree(field);
    this.viewpoints = new Viewpoints(this.bounds, BLOCK_CELLS * field.lattice.voxel[1]);
  }

  get busy(): boolean {
    return this.tasks > 0;
  }

  /** Around all that the volume can hold, in its own frame. */
  get bounds(): Box3 {
    const { lattice, span } = this.field;
    return lattice.boxAround([0, span[0], 0], [lattice.extent[0], span[1], lattice.extent[2]]);
  }

  /** Resolves once all that has changed so far is shown. */
  update(): Promise<void> {
    return (this.nextRound ??= this.inTurn(() => this.round()).catch((error: unknown) => {
      if (!this.signal.aborted) throw error;
    }));
  }

  /** Has the next round make every block anew. */
  discard(): void {
    this.keepsBlocks = false;
  }

  /** Runs a task between rounds, while the field and the octree hold still. */
  inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    this.tasks++;
    return this.turns.take(() => task().finally(() => this.tasks--));
  }

  private async round(): Promise<void> {
    const { field, octree, shown, signal } = this;
    this.nextRound = null;
    signal.throwIfAborted();
    const changed = await this.hooks.catchUp();
    if (changed) octree.refresh(changed);
    if (octree.setSolids(this.edits.solids) || changed) this.isLit = false;

    const { keepsBlocks, isLit } = this;
    const isWorthDrawing = this.isWorthDrawing();
    this.keepsBlocks = true;
    const choice = this.choose();
    const isKept = (block: Block): boolean =>
      keepsBlocks && shown.get(block)?.finerSides === choice.get(block);
    const missing = [...choice].filter(([block]) => !isKept(block));
    const [daylight, meshes] = await Promise.all([
      isLit ? null : this.light(),
      meshBlocks(field, missing, signal),
    ]);
    signal.throwIfAborted();

    const gone = [...shown.values()].filter(({ block }) => !isKept(block));
    const made = missing.map(
      ([block, sides], n) => new BlockObject(block, sides, meshes[n], field.lattice),
    );
    for (const { block } of gone) shown.delete(block);
    for (const object of made) shown.set(object.block, object);
    this.display.replace(gone, made);
    if (!isLit) this.display.daylight.set(daylight);
    this.isLit = true;
    this.display.want(isWorthDrawing);
    this.meshed += made.length;
    if (!isLit || gone.length + made.length > 0) this.hooks.shown();
  }

  private choose(): Choice {
    const { octree, viewpoints } = this;
    for (let relaxation = 1; ; relaxation *= 1.5) {
      // An eye inside a block tolerates nothing, and no relaxation would change that.
      const least = (relaxation - 1) * this.field.lattice.voxel[1] * 1e-3;
      const choice = octree.choose(
        ({ drawnError, box }) => drawnError > relaxation * viewpoints.toleranceIn(box) + least,
        MAX_BLOCKS,
      );
      if (!choice) continue;
      if (!this.transitionCells) for (const block of choice.keys()) choice.set(block, 0);
      return choice;
    }
  }

  /** Not before any camera has looked, nor from so far that all the edits together are within the error. */
  private isWorthDrawing(): boolean {
    const { lattice } = this.field;
    const edited = boundsAround(this.octree.solids, lattice);
    const box = edited ? lattice.boxAround(edited.min, edited.max) : this.bounds;
    return box.min.distanceTo(box.max) > this.viewpoints.toleranceIn(box);
  }

  /** A height field has no roof, so on a terrain only the edits can keep daylight out. */
  private async light(): Promise<Daylight | null> {
    const { field, octree } = this;
    const { layout, extent } = field.lattice;
    const bounds: Bounds | null = layout.onTerrain
      ? boundsAround(octree.solids, field.lattice)
      : { min: [0, 0, 0], max: extent };
    return bounds && findDaylight(field, octree.solids, bounds);
  }
}
