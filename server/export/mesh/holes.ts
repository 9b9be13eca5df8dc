import type { HoleRun } from '../../../shared/edits/stored.ts';
import type { Window } from '../../store/heights.ts';
import type { Lod } from '../../simplify/lods.ts';
import { PlanView, type Sample } from '../../simplify/plan-view.ts';

/** The holes in a window of a terrain. */
export class WindowHoles {
  /** The samples where a hole and whole ground meet, in rising order. */
  readonly rim: Int32Array;

  /** 1 for a hole. It reaches one cell past the window, so that two windows agree on their border's rim. */
  private readonly cells: Uint8Array;
  private readonly view: PlanView;

  /** Takes the terrain's size in samples. */
  constructor(
    runs: HoleRun[],
    private readonly window: Window,
    terrain: { width: number; height: number },
  ) {
    const { left, top, width, height } = window;
    this.view = new PlanView(width);
    this.cells = new Uint8Array((width + 1) * (height + 1));
    const near = runs.flatMap(([col, row, length]) => {
      // Past the terrain's border, its last cells repeat. So a hole that is open to it has no rim there.
      const west = Math.max(col === 0 ? -1 : col - left, -1);
      const east = Math.min(
        col + length === terrain.width - 1 ? width : col + length - left,
        width,
      );
      const rows = [row, row === 0 ? -1 : row, row === terrain.height - 2 ? row + 1 : row];
      const isNear = col < left + width && col + length >= left;
      return [...new Set(rows)]
        .filter((row) => isNear && row >= top - 1 && row < top + height)
        .map((row) => ({ west, east, row: row - top }));
    });
    for (const { west, east, row } of near)
      this.cells.fill(1, this.cellAt(west, row), this.cellAt(east, row));

    const rim: Sample[] = [];
    const rows = new Set(near.flatMap(({ row }) => [row, row + 1]));
    for (let row = 0; row < height; row++) {
      if (!rows.has(row)) continue;
      for (let col = 0; col < width; col++)
        if (this.holesAround(col, row) % 4 > 0) rim.push(row * width + col);
    }
    this.rim = Int32Array.from(rim);
  }

  /** For a triangle that does not cross the rim. */
  hold(a: Sample, b: Sample, c: Sample): boolean {
    const { view } = this;
    const col = (view.col(a) + view.col(b) + view.col(c)) / 3;
    const row = (view.row(a) + view.row(b) + view.row(c)) / 3;
    return this.cells[this.cellAt(Math.floor(col), Math.floor(row))] === 1;
  }

  cutFrom(lod: Lod): Lod {
    const { samples, indices } = lod;
    const isKept = (n: number): boolean =>
      !this.hold(samples[indices[n]], samples[indices[n + 1]], samples[indices[n + 2]]);
    return { ...lod, indices: indices.filter((_, n) => isKept(n - (n % 3))) };
  }

  /** Of the four cells at a sample. */
  private holesAround(col: number, row: number): number {
    const { cells } = this;
    const [above, below] = [this.cellAt(col, row - 1), this.cellAt(col, row)];
    return cells[above - 1] + cells[above] + cells[below - 1] + cells[below];
  }

  private cellAt(col: number, row: number): number {
    return (row + 1) * (this.window.width + 1) + col + 1;
  }
}
