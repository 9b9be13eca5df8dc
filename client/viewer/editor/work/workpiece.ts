import type { Terrain } from 'scarp';
import { Paint, type LandscapeMaterial, type PaintDab } from 'scarp/materials';
import type { EditFile } from '../../../../shared/edits/edit-file.ts';
import { Turns } from '../../../../shared/turns.ts';
import { REMOVED, type Changes, type Patch } from './changes.ts';
import { Sheet } from './sheet.ts';
import { Volumes, type Capsule } from './volumes.ts';

export type Edits = Pick<EditFile, 'heights' | 'holes' | 'attachments'>;

/** A loaded terrain, kept looking as its saved attachments and its unsaved changes say. */
export class Workpiece {
  readonly heights: Sheet;
  readonly holes: Sheet;
  readonly volumes: Volumes;

  private paint: Paint | null = null;
  private readonly turns = new Turns();

  constructor(
    readonly terrain: Terrain,
    readonly changes: Changes,
    /** The saved terrain's attachments. */
    readonly saved: ReadonlyMap<string, Uint8Array>,
  ) {
    const { width, height } = terrain.info;
    this.heights = new Sheet(
      'heights',
      {
        width,
        height,
        read: (block) => terrain.readHeights(block),
        write: (block, values) => terrain.writeHeights(block, values),
      },
      changes,
    );
    this.holes = new Sheet(
      'holes',
      {
        width: width - 1,
        height: height - 1,
        read: (block) => terrain.readHoles(block),
        write: (block, values) => terrain.writeHoles(block, values),
      },
      changes,
    );
    this.volumes = new Volumes(terrain);
  }

  /** Edits wait for tiles and for volumes, so each runs when the last is done. All below go through this. */
  inTurn<Result>(act: () => Promise<Result>): Promise<Result> {
    return this.turns.take(act);
  }

  /** Makes the terrain agree with these pieces, or with all. One kind that fails does not stop the others. */
  async show(
    names = [...new Set([...this.saved.keys(), ...this.changes.pieces.keys()])],
  ): Promise<void> {
    const pieces = new Map(
      names.map((name) => [name, this.changes.pieces.get(name) ?? this.saved.get(name) ?? REMOVED]),
    );
    const tiles = new Map([...pieces].filter(([name]) => name.startsWith('paint/')));
    const steps = [
      async () => tiles.size > 0 && this.withPaint().setTiles(tiles),
      () => this.holes.show(names),
      () => this.heights.show(names),
      () => this.volumes.show(pieces),
    ];
    const faults: unknown[] = [];
    for (const step of steps) await step().catch((error: unknown) => faults.push(error));
    if (faults.length > 0) throw faults[0];
  }

  /** The material compiles anew when it gets its paint, so this is best called before the first stroke. */
  withPaint(): Paint {
    this.paint ??= new Paint(this.terrain);
    const { settings } = this.terrain.material as Partial<LandscapeMaterial>;
    if (settings) settings.paint = this.paint;
    return this.paint;
  }

  brush(dab: PaintDab): void {
    this.attach(this.withPaint().brush(dab));
  }

  async carve(shape: Capsule, fill: boolean): Promise<void> {
    this.attach(await this.volumes.carve(shape, fill));
  }

  /** What differs from the saved terrain, as a .scarp file holds it. */
  async edits(): Promise<Edits> {
    const { heights, holes } = this;
    return {
      heights: await heights.changed(NaN),
      holes: (await holes.changed()).map((block) => ({
        ...block,
        values: Uint8Array.from(block.values),
      })),
      attachments: new Map(
        [...this.changes.pieces].filter(([name]) => !heights.owns(name) && !holes.owns(name)),
      ),
    };
  }

  /** The inverse of `edits`. They take the place of the present changes, in one stroke. */
  async replaceEdits({ heights, holes, attachments }: Edits): Promise<void> {
    const { changes } = this;
    const names = [...changes.pieces.keys()];
    try {
      changes.put(new Map(names.map((name) => [name, undefined])));
      await this.show(names);
      for (const [sheet, blocks] of [
        [this.heights, heights],
        [this.holes, holes],
      ] as const) {
        for (const { values: given, ...block } of blocks) {
          await sheet.edit(block, (values) =>
            given.forEach((value, n) => Number.isNaN(value) || (values[n] = value)),
          );
        }
      }
      const others = [...attachments].filter(
        ([name]) => !this.heights.owns(name) && !this.holes.owns(name),
      );
      // A view would take the whole file with it into the draft.
      this.attach(new Map(others.map(([name, bytes]) => [name, bytes.slice()])));
      await this.show(others.map(([name]) => name));
    } catch (error) {
      await this.show(changes.cancelStroke());
      throw error;
    }
    changes.endStroke();
  }

  /** To remove what the saved terrain does not have is no change. */
  private attach(pieces: ReadonlyMap<string, Uint8Array>): void {
    const patch: Patch = new Map();
    for (const [name, bytes] of pieces) {
      patch.set(name, bytes.length > 0 || this.saved.has(name) ? bytes : undefined);
    }
    this.changes.put(patch);
  }
}
