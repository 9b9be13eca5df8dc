/** Lays a volume's lattice over a window of a terrain, and keeps its field in step with the ground. */
import type { SampleBlock, Terrain, TerrainEventMap } from 'scarp';
import { Vector2, type Vector3 } from 'three';
import { CUTOUT_CELLS, WINDOW_TILES } from '../../../shared/tile/nodes.ts';
import { TILE_CELLS } from '../../../shared/tile/pyramid.ts';
import { windowOf, type Triple } from '../../../shared/volume-format.ts';
import type { Bounds } from '../mesher/solids.ts';
import { Lattice, type Frame, type Layout } from './lattice.ts';
import { TerrainField } from './terrain-field.ts';

/** The terrain draws every sample around a window, so a larger one would cost too many triangles. */
const MAX_WINDOW_CELLS = (WINDOW_TILES - 1) * TILE_CELLS;
/** Past these, a float has too few digits left for a vertex's place in its voxel. */
const MAX_VOXELS_ACROSS = 16384;
const MAX_VOXELS_UP = 65536;

const DEFAULT_VOXELS_PER_CELL = 4;
/** On a globe, how much longer a cell may be at one end of the window than at the other. */
const MOST_STRETCH = 1.05;

interface Watcher {
  disposed(): void;
  /** Heights or holes have been written within the window. */
  written(): void;
  /** The wireframe, which needs other geometry, has been turned on or off. */
  restyled(): void;
}

export class TerrainWindow {
  readonly field: TerrainField;
  readonly block: SampleBlock;

  /** What has been written to the terrain and not yet read. */
  private readonly unread: { heights?: SampleBlock; holes?: SampleBlock } = {};

  /** Rounds a block of samples out to one that the terrain can leave out. */
  static async layOut(
    terrain: Terrain,
    asked: SampleBlock,
    depth: number,
    voxelSize?: number,
  ): Promise<Layout> {
    const block = roundOut(terrain, asked);
    const cell = Math.sqrt(cellMetres(terrain, block).reduce((x, z) => x * z));
    let [lowest, highest] = [Infinity, -Infinity];
    for (const height of await terrain.readHeights(block)) {
      lowest = Math.min(lowest, height);
      highest = Math.max(highest, height);
    }
    const perCell = voxelSize
      ? 2 ** Math.ceil(Math.log2(cell / voxelSize) - 1e-6)
      : DEFAULT_VOXELS_PER_CELL;
    const headroom = Math.max(depth, cell * Math.max(block.width, block.height));
    return {
      onTerrain: true,
      min: [block.col, lowest - depth, block.row],
      max: [block.col + block.width - 1, highest + headroom, block.row + block.height - 1],
      voxelSize: 1 / Math.max(perCell, 1),
    };
  }

  constructor(
    readonly terrain: Terrain,
    layout: Layout,
  ) {
    const block = (this.block = windowOf(layout));
    const share = layout.voxelSize;
    const rounded = roundOut(terrain, block);
    if (
      JSON.stringify(rounded) !== JSON.stringify(block) ||
      !Number.isInteger(Math.log2(share)) ||
      share > 1
    )
      throw new RangeError('This volume was saved from a terrain of another size.');

    const [east, south] = cellMetres(terrain, block).map((metres) => metres * share);
    const voxel: Triple = [east, Math.sqrt(east * south), south];
    const lattice = new Lattice(layout, [share, voxel[1], share], voxel, frameOf(terrain));
    const [across, up, down] = lattice.extent;
    if (Math.max(across, down) > MAX_VOXELS_ACROSS || up > MAX_VOXELS_UP) {
      throw new RangeError(
        `A volume may be ${MAX_VOXELS_ACROSS} voxels across and ${MAX_VOXELS_UP} high, but this would be ${across}×${down}, and ${Math.ceil(up)} high. Give a larger voxelSize, a smaller window or less depth.`,
      );
    }
    this.field = new TerrainField(lattice);
    this.note({ kind: 'heights', block });
    this.note({ kind: 'holes', block });
  }

  watch(signal: AbortSignal, watcher: Watcher): void {
    const { terrain } = this;
    let { wireframe } = terrain.debug;
    const listeners = {
      dispose: watcher.disposed,
      edit: (edit: TerrainEventMap['edit']) => this.note(edit) && watcher.written(),
      change: () => {
        if (wireframe === terrain.debug.wireframe) return;
        wireframe = terrain.debug.wireframe;
        watcher.restyled();
      },
    };
    for (const [type, listener] of Object.entries(listeners) as ['change', () => void][]) {
      terrain.addEventListener(type, listener);
      signal.addEventListener('abort', () => terrain.removeEventListener(type, listener));
    }
  }

  /** The terrain's uv at a point of the world. */
  uvAt(point: Vector3): Vector2 {
    const { terrain } = this;
    const { col, row } = terrain.localToSample(terrain.worldToLocal(point.clone()));
    return new Vector2(col / (terrain.info.width - 1), 1 - row / (terrain.info.height - 1));
  }

  /** Returns whether a write to the terrain reaches into the window. */
  private note({ kind, block }: TerrainEventMap['edit']): boolean {
    const { col, row, width, height } = this.block;
    const cells = Number(kind === 'holes');
    const west = Math.max(block.col, col);
    const north = Math.max(block.row, row);
    const east = Math.min(block.col + block.width, col + width - cells);
    const south = Math.min(block.row + block.height, row + height - cells);
    if (west >= east || north >= south) return false;
    this.unread[kind] = around(spanning(west, north, east, south), this.unread[kind]);
    return true;
  }

  /** Reads what has been written. Returns the part of the lattice whose densities have changed. */
  async catchUp(): Promise<Bounds | null> {
    const { terrain, field, unread } = this;
    const { heights, holes } = unread;
    unread.heights = unread.holes = undefined;
    try {
      if (holes) field.setHoles(holes, await terrain.readHoles(holes));
      if (!heights) return null;
      field.setHeights(heights, await terrain.readHeights(heights));
    } catch (error) {
      if (heights) this.note({ kind: 'heights', block: heights });
      throw error;
    }
    const { col, row, width, height } = heights;
    return {
      min: field.lattice.fromPlace([col - 1, -Infinity, row - 1]),
      max: field.lattice.fromPlace([col + width, Infinity, row + height]),
    };
  }
}

function spanning(west: number, north: number, east: number, south: number): SampleBlock {
  return { col: west, row: north, width: east - west, height: south - north };
}

function around(a: SampleBlock, b = a): SampleBlock {
  return spanning(
    Math.min(a.col, b.col),
    Math.min(a.row, b.row),
    Math.max(a.col + a.width, b.col + b.width),
    Math.max(a.row + a.height, b.row + b.height),
  );
}

function roundOut({ info }: Terrain, { col, row, width, height }: SampleBlock): SampleBlock {
  const fits = (start: number, count: number, samples: number): boolean =>
    Number.isInteger(start) &&
    Number.isInteger(count) &&
    start >= 0 &&
    count > 1 &&
    start + count <= samples;
  if (!fits(col, width, info.width) || !fits(row, height, info.height)) {
    throw new RangeError(
      `col, row, width and height must be whole numbers that take at least 2×2 of the terrain's ${info.width}×${info.height} samples, but are ${col}, ${row}, ${width} and ${height}.`,
    );
  }
  const before = (sample: number): number => sample - (sample % CUTOUT_CELLS);
  const after = (end: number, samples: number): number =>
    Math.min(Math.ceil((end - 1) / CUTOUT_CELLS) * CUTOUT_CELLS + 1, samples);
  const block = spanning(
    before(col),
    before(row),
    after(col + width, info.width),
    after(row + height, info.height),
  );
  if (Math.max(block.width, block.height) > MAX_WINDOW_CELLS + 1) {
    throw new RangeError(
      `A volume may have ${MAX_WINDOW_CELLS + 1} samples a side. Rounded out to multiples of ${CUTOUT_CELLS} cells, this one would have ${block.width}×${block.height}. Take only the part that is to be dug.`,
    );
  }
  return block;
}

/** The true size of a window's cells, to the east and to the south. */
function cellMetres(terrain: Terrain, { col, row, width, height }: SampleBlock): number[] {
  if (terrain.shape === 'flat') return terrain.info.cellSize;
  const at = (i: number, j: number): number[] => {
    const corner = terrain.sampleToLocal(i, j, 0);
    return [terrain.sampleToLocal(i + 1, j, 0), terrain.sampleToLocal(i, j + 1, 0)].map((next) =>
      next.distanceTo(corner),
    );
  };
  const middle = at(col + width / 2, row + height / 2);
  const ends = [at(col, row), at(col + width - 2, row + height - 2)];
  const isEven = ends.every((sides) =>
    sides.every((side, k) => Math.abs(Math.log(side / middle[k])) < Math.log(MOST_STRETCH) / 2),
  );
  if (!isEven) {
    throw new RangeError(
      'On the globe, the cells of a volume must be of about one size, and those of this window are not. Take a smaller one, or one further from the pole.',
    );
  }
  const last = terrain.info.width - 1;
  const first = terrain.sampleToLocal(0, row, 0);
  const wraps = [last, last + 1].some(
    (end) => first.distanceTo(terrain.sampleToLocal(end, row, 0)) < middle[0] / 2,
  );
  if (wraps && (col === 0 || col + width > last)) {
    throw new RangeError(
      `A volume must keep ${CUTOUT_CELLS} cells away from the first and last columns of a terrain that goes round the globe.`,
    );
  }
  return middle;
}

function frameOf(terrain: Terrain): Frame {
  return {
    toLocal: ([col, height, row], target) => terrain.sampleToLocal(col, row, height, target),
    toPlace(point) {
      const { col, row, height } = terrain.localToSample(point);
      return [col, height, row];
    },
  };
}
