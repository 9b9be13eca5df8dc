/**
 * All that has been written to a terrain and its clones. It is kept apart from the tiles, which come
 * and go: a write goes into every tile in memory at once, and a tile that arrives gets all writes so far.
 */
import type { TerrainInfo } from '../../../shared/schema/terrain.ts';
import { APRON, TILE_CELLS, type Pyramid } from '../../../shared/tile/pyramid.ts';
import type { SampleBlock } from '../sources/height-source.ts';
import type { HeightTile, PlacedTile } from '../tiles/height-tile.ts';
import { untilAborted } from '../tiles/open/open-terrain.ts';
import { copySheet, type Sheet } from '../tiles/sheet.ts';
import { packSlopes } from '../tiles/slopes.ts';
import { TIMEOUT_MS, unite, WHOLE_TILE, type Rect, type TileAddress } from '../tiles/tile-cache.ts';
import { shapeOf } from '../tiles/tile-shape.ts';
import { tileWorker } from '../tiles/worker/index.ts';
import { EditedArea, grow, overlap, rectOf } from './edited-area.ts';
import { Holes } from './holes.ts';
import { restateNodes, type Change, type Measure } from './node-bounds.ts';

/** Between rounds of measuring, so that a stroke does not keep the worker busy. */
const MEASURE_PAUSE_MS = 60;
/** Each may have to wait for the network. */
const MEASURE_LANES = 4;

/** The code of slopes.ts gets coarse at slopes of this many times its knee. */
const STEEP = 8;

export interface Edit {
  kind: 'heights' | 'holes';
  /** Of samples for heights, and of cells for holes. */
  block: Omit<SampleBlock, 'stride'>;
}

/** A terrain that shows the edits. */
export interface Holder {
  /** Those in memory, drawn or not. */
  tiles(): PlacedTile[];
  /** One of those, if it has the heights that it will keep. */
  resting(tile: TileAddress): HeightTile | null | undefined;
  load(tile: TileAddress): Promise<HeightTile>;
  /** Keeps samples from moving on to their source's heights. */
  pin(sheet: Sheet): void;
  /** Its tiles have changed over some cells: by an edit, or else because they were measured. */
  changed(cells: Rect, edit?: Edit): void;
}

export class Edits {
  readonly holes: Holes;
  readonly holders = new Set<Holder>();
  /** Whether errors are about to get tighter. */
  measuring = false;

  private readonly areas = new Map<string, EditedArea>();

  /** `knee` is that of all tiles' slopes. */
  constructor(
    private readonly info: TerrainInfo,
    private readonly pyramid: Pyramid,
    readonly levelsDisagree: boolean,
    public knee: number,
  ) {
    this.holes = new Holes(pyramid);
  }

  /** For a tile as its source made it. */
  applyTo(tile: PlacedTile): void {
    let texels: Rect | null = null;
    const news = [];
    for (const area of this.areas.values()) {
      if (!this.reaches(area.cells, tile)) continue;
      const painted = this.paint(area.sheet, tile);
      if (painted) texels = unite(painted, texels);
      news.push(...area.news);
    }
    if (news.length > 0) restateNodes(this.pyramid, tile, news, this.levelsDisagree);
    this.reshade(tile, this.findHoles(tile) ? WHOLE_TILE : texels);
  }

  /** Takes over the sheets, whose heights are those of tiles. No listener hears of one before all are in. */
  writeHeights(sheets: Sheet[], writer: Holder): void {
    const changed = sheets.map((sheet) => this.write(sheet, writer));
    if (!this.measuring) void this.measureAll();
    sheets.forEach(({ col, row, width, height }, n) =>
      this.announce(changed[n], { kind: 'heights', block: { col, row, width, height } }),
    );
  }

  writeHoles(block: SampleBlock, flags: ArrayLike<number>): void {
    const cells = rectOf(block);
    this.holes.write(block, flags);
    for (const tile of this.tilesAt(cells)) {
      const stride = this.pyramid.stride(tile.level);
      const texels = cells.map(
        (cell, k) => Math.floor(cell / stride) - TILE_CELLS * (k & 1 ? tile.y : tile.x),
      );
      if (this.findHoles(tile)) this.reshade(tile, texels as Rect);
    }
    this.announce(cells, { kind: 'holes', block });
  }

  /** Returns the cells around the sheet's samples. */
  private write(sheet: Sheet, writer: Holder): Rect {
    const { info, pyramid } = this;
    const { offset } = info.tiles;
    const [left, top, right, bottom] = rectOf(sheet);
    const cells = overlap(
      [left - 1, top - 1, right, bottom],
      [0, 0, pyramid.width - 2, info.height - 2],
    );
    this.keepSlopesFine(sheet);

    // Neighbours share a border, so all must have struck out what is unchanged before any keeps the rest.
    const changes = new Map<EditedArea, Change>();
    const [west, north, east, south] = cells.map((cell) => Math.floor(cell / TILE_CELLS));
    for (let y = north; y <= south; y++) {
      for (let x = west; x <= east; x++) {
        const area = this.areas.get(`${x}/${y}`) ?? new EditedArea(pyramid, x, y);
        const change = area.compare(sheet, writer.resting(area)?.heights, offset);
        if (change) changes.set(area, change);
      }
    }
    for (const [area, change] of changes) {
      this.areas.set(`${area.x}/${area.y}`, area);
      area.record(sheet, change);
      info.minHeight = Math.min(info.minHeight, Math.fround(change.lowest + offset));
      info.maxHeight = Math.max(info.maxHeight, Math.fround(change.highest + offset));
    }
    for (const tile of this.tilesAt(cells)) {
      this.reshade(tile, this.paint(sheet, tile));
      restateNodes(pyramid, tile, [...changes.values()], this.levelsDisagree);
    }
    for (const holder of this.holders) holder.pin(sheet);
    return cells;
  }

  private tilesAt(cells: Rect): PlacedTile[] {
    return [...this.holders].flatMap((holder) =>
      holder.tiles().filter((tile) => this.reaches(cells, tile)),
    );
  }

  /** Whether a tile, with its aprons, may have a sample of some cells. */
  private reaches([west, north, east, south]: Rect, { level, x, y }: TileAddress): boolean {
    const stride = this.pyramid.stride(level);
    const meets = (from: number, to: number, tile: number): boolean =>
      (to + 1) / stride >= tile * TILE_CELLS - APRON &&
      from / stride <= (tile + 1) * TILE_CELLS + APRON;
    return meets(west, east, x) && meets(north, south, y);
  }

  private paint(sheet: Sheet, tile: PlacedTile): Rect | null {
    return copySheet(this.pyramid, sheet, tile, tile.data!.heights, tile.data!.nodata);
  }

  private findHoles({ level, x, y, data }: PlacedTile): Uint8Array | undefined {
    return (data!.holes = this.holes.ofTile(this.pyramid.finestLevel - level, x, y));
  }

  /** Brings the slopes around some texels up to date, and marks them for the GPU. */
  private reshade(tile: PlacedTile, changed: Rect | null): void {
    const data = tile.data!;
    if (data.knee !== this.knee) changed = WHOLE_TILE;
    if (!changed) return;
    data.knee = this.knee;
    const texels = overlap(grow(changed, 1), WHOLE_TILE);
    if (texels[0] > texels[2] || texels[1] > texels[3]) return;
    // Past the terrain's border, the slopes of the last two samples repeat.
    if (changed[0] <= 1) texels[0] = -APRON;
    if (changed[1] <= 1) texels[1] = -APRON;
    const { level, x, y } = tile;
    if (this.pyramid.column(level, x, texels[2]) === this.info.width - 1) texels[2] = WHOLE_TILE[2];
    if (this.pyramid.row(level, y, texels[3]) === this.info.height - 1) texels[3] = WHOLE_TILE[3];
    if (data.slopes) packSlopes(data, shapeOf(this.info, tile), texels, data.slopes);
    tile.markEdited?.(texels);
  }

  /** Gentle ground has a low knee, which would show a new cliff in steps. */
  private keepSlopesFine({ heights, width }: Sheet): void {
    if (this.knee * STEEP >= 1) return;
    const [east, south] = this.info.cellSize.map((metres) => STEEP * this.knee * metres);
    const isSteep = (height: number, n: number): boolean =>
      (n % width > 0 && Math.abs(height - heights[n - 1]) > east) ||
      (n >= width && Math.abs(height - heights[n - width]) > south);
    if (!heights.some(isSteep)) return;
    this.knee = 1;
    for (const holder of this.holders) for (const tile of holder.tiles()) this.reshade(tile, null);
  }

  private announce(cells: Rect, edit?: Edit): void {
    for (const holder of [...this.holders]) holder.changed(cells, edit);
  }

  /** An area whose tile cannot be loaded keeps its bound, and is tried again after the next write. */
  private async measureAll(): Promise<void> {
    const failed = new Set<EditedArea>();
    const due = (): EditedArea[] =>
      [...this.areas.values()].filter((area) => area.unmeasured && !failed.has(area));
    this.measuring = true;
    while (due().length > 0) {
      await new Promise((resolve) => setTimeout(resolve, MEASURE_PAUSE_MS));
      const queue = due().values();
      const lane = async (): Promise<void> => {
        for (const area of queue) if (!(await this.refresh(area))) failed.add(area);
      };
      await Promise.all(Array.from({ length: MEASURE_LANES }, lane));
    }
    this.measuring = false;
  }

  /** Returns whether the area could be measured. */
  private async refresh(area: EditedArea): Promise<boolean> {
    const measure = await this.measure(area).catch(() => undefined);
    if (!measure && area.measuring) area.postpone(area.measuring);
    area.measuring = undefined;
    if (!measure) return false;
    area.measure = measure;
    for (const tile of this.tilesAt(area.cells)) {
      restateNodes(this.pyramid, tile, area.news, this.levelsDisagree);
    }
    this.announce(area.cells);
    return true;
  }

  private async measure(area: EditedArea): Promise<Measure> {
    const [holder] = this.holders;
    const heights = (
      await untilAborted(holder.load(area), AbortSignal.timeout(TIMEOUT_MS))
    ).heights.slice();
    // The tile may have left memory, and missed a write, since it was found.
    copySheet(this.pyramid, area.sheet, area, heights);
    [area.measuring, area.unmeasured] = [area.unmeasured, undefined];
    const job = { heights, nodata: null, shape: shapeOf(this.info, area, this.knee) };
    const { errors, ranges } = await tileWorker.run('measureAlone', job, [heights]);
    return { errors, ranges, cells: area.cells };
  }
}
