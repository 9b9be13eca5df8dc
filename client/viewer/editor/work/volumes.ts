import type { Terrain } from 'scarp';
import type { Volume, VolumeEdit } from 'scarp/volume';
import type { Vector3, Vector3Like } from 'three';
import type { Block } from '../../../../shared/edits/edit-file.ts';
import { attempt } from '../../../../shared/errors.ts';
import { decodeVolume, windowOf } from '../../../../shared/volume-format.ts';
import { Signal } from '../../signal.ts';
import { cellSizeAt } from './cells.ts';
import { REMOVED } from './changes.ts';
import { windowFor, windowsMeet, type Span } from './windows.ts';

/** In the terrain's own frame. */
export interface Capsule {
  start: Vector3;
  end: Vector3;
  radius: number;
}

const PREFIX = 'volume/';
/** How far under a window's lowest ground one can dig, in cells. */
const DEPTH = 64;

/** Null if the bytes are not those of a volume in a terrain. */
function windowIn(bytes: Uint8Array): Block | null {
  const saved = attempt(() => decodeVolume(bytes));
  return saved?.onTerrain ? windowOf(saved) : null;
}

/**
 * A terrain's volumes. Each is a piece under volume/, as `serialize` gives it. The editor names a new one
 * for its window, but another program may have given any name.
 */
export class Volumes {
  /** The rock has changed within these samples. */
  readonly carved = new Signal<[Block]>();
  readonly failed = new Signal<[Error]>();

  /** One that is being replaced stays here until then, or a camera in its cave would be thrown out. */
  private readonly byName = new Map<string, Volume>();
  /** Pieces whose volumes could not be made, as when their tiles did not arrive. A dig must not replace them. */
  private readonly unshown = new Map<string, Uint8Array>();

  constructor(private readonly terrain: Terrain) {}

  get all(): Volume[] {
    return [...this.byName.values()];
  }

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  over(point: Vector3Like): Volume | undefined {
    const { col, row } = this.terrain.localToSample(point);
    return this.all.find(({ window }) => {
      const [i, j] = [col - window!.col, row - window!.row];
      return i >= 0 && j >= 0 && i <= window!.width - 1 && j <= window!.height - 1;
    });
  }

  /** Digs or fills, in a volume that is made or grown if need be. Returns the pieces that this changed. */
  async carve(shape: Capsule, fill: boolean): Promise<Map<string, Uint8Array>> {
    const { terrain } = this;
    await this.show(this.unshown).catch(() => {});
    const span = this.spanOf(
      [shape.start, shape.end].map((end) => terrain.localToSample(end)),
      shape.radius,
    );
    const { window, holds } = windowFor(
      span,
      this.all.map(({ window }) => window!),
      terrain.info,
    );
    const names = [...this.byName].flatMap(([name, volume]) =>
      holds.includes(volume.window!) ? name : [],
    );
    const name = holds[0] === window ? names[0] : await this.merge(names, window);
    const volume = this.byName.get(name)!;
    this.watch(volume, fill ? volume.fill(shape) : volume.dig(shape));
    const [col, row, east, south] = span.map((end, n) => (n < 2 ? Math.floor : Math.ceil)(end));
    this.carved.emit({ col, row, width: east - col + 1, height: south - row + 1 });
    return new Map([...names.map((old) => [old, REMOVED] as const), [name, volume.serialize()]]);
  }

  /** Makes the volumes what their pieces say. Pieces of other kinds are passed over. One that fails does not stop the others. */
  async show(pieces: Map<string, Uint8Array>): Promise<void> {
    const own = [...pieces].filter(([name]) => name.startsWith(PREFIX));
    const gone = own.flatMap(([name, bytes]) =>
      bytes.length === 0 && this.byName.has(name) ? name : [],
    );
    for (const name of gone) this.byName.get(name)!.dispose();
    const faults: unknown[] = [];
    for (const [name, bytes] of own) {
      this.unshown.delete(name);
      if (bytes.length === 0) continue;
      await this.showOne(name, bytes).catch((error: unknown) => {
        this.unshown.set(name, bytes);
        faults.push(error);
      });
    }
    for (const name of gone) {
      const { window } = this.byName.get(name)!;
      this.byName.delete(name);
      this.carved.emit(window!);
    }
    if (faults.length > 0) throw faults[0];
  }

  /** The samples that lie within some metres of some places. */
  spanOf(places: { col: number; row: number }[], metres: number): Span {
    const [cols, rows] = [places.map(({ col }) => col), places.map(({ row }) => row)];
    const [across, down] = cellSizeAt(this.terrain, cols[0], rows[0]).map((cell) => metres / cell);
    return [
      Math.min(...cols) - across,
      Math.min(...rows) - down,
      Math.max(...cols) + across,
      Math.max(...rows) + down,
    ];
  }

  private async showOne(name: string, bytes: Uint8Array): Promise<void> {
    const shown = this.byName.get(name);
    if (shown && JSON.stringify(shown.window) === JSON.stringify(windowIn(bytes))) {
      this.watch(shown, shown.setEdits(reusing(shown.edits, decodeVolume(bytes).edits)));
    } else {
      shown?.dispose();
      if (this.byName.delete(name)) this.carved.emit(shown!.window!);
      this.adopt(name, await (await import('scarp/volume')).Volume.restore(this.terrain, bytes));
    }
    this.carved.emit(this.byName.get(name)!.window!);
  }

  /** Replaces some volumes, or none, by one with all their edits, and returns its name. If that fails, they are put back. */
  private async merge(names: string[], window: Block): Promise<string> {
    if (
      [...this.unshown.values()].map(windowIn).some((other) => other && windowsMeet(window, other))
    )
      throw new Error('There are caves here that cannot be shown, and a dig would replace them.');
    const { Volume } = await import('scarp/volume');
    const olds = names.map((name) => this.byName.get(name)!);
    const depth = DEPTH * Math.max(...cellSizeAt(this.terrain, window.col, window.row));
    for (const old of olds) old.dispose();
    try {
      const volume = await Volume.fromTerrain(this.terrain, { ...window, depth });
      this.watch(volume, volume.setEdits(olds.flatMap(({ edits }) => edits)));
      for (const name of names) this.byName.delete(name);
      const name = this.newName(window);
      this.adopt(name, volume);
      return name;
    } catch (error) {
      for (const [n, old] of olds.entries())
        this.adopt(names[n], await Volume.restore(this.terrain, old.serialize()));
      throw error;
    }
  }

  private newName({ col, row, width, height }: Block): string {
    const plain = PREFIX + [col, row, width, height].join('/');
    let name = plain;
    for (let n = 2; this.byName.has(name) || this.unshown.has(name); n++) name = `${plain}/${n}`;
    return name;
  }

  private adopt(name: string, volume: Volume): void {
    this.byName.set(name, volume);
    volume.addEventListener('error', ({ error }) => this.failed.emit(error));
  }

  /** Nothing waits for a mesh. One that fails because its volume has gone is no news. */
  private watch(volume: Volume, meshing: Promise<void>): void {
    meshing.catch((error: Error) => volume.parent && this.failed.emit(error));
  }
}

/** A volume meshes again around the edits that are not the very objects that it had. */
const reusing = (had: readonly VolumeEdit[], edits: readonly VolumeEdit[]): VolumeEdit[] =>
  edits.map((edit, n) => (JSON.stringify(edit) === JSON.stringify(had[n]) ? had[n] : edit));
