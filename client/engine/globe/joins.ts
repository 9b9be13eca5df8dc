/**
 * Closes a terrain that goes all the way round, as its tiles are loaded. The last column takes the
 * heights of the first, and the rows of a cap tend to one height at the pole. Each new height follows
 * from the sample's own, so it is the same at every level.
 */
import { ERROR_LEVELS, nodeIndex, NODES_ACROSS } from '../../../shared/tile/nodes.ts';
import {
  APRON,
  Pyramid,
  sampleIndex,
  thinned,
  TILE_CELLS,
  TILE_SIDE,
  type Joins,
} from '../../../shared/tile/pyramid.ts';
import { coverSamples, mergeRanges, type HeightTile } from '../tiles/height-tile.ts';
import type { OpenTerrain } from '../tiles/open/open-terrain.ts';
import { meanOfSlopes, packSlopes } from '../tiles/slopes.ts';
import { CachedTile, type TileAddress } from '../tiles/tile-cache.ts';
import { ROOT_TILE, shapeOf } from '../tiles/tile-shape.ts';

const EACH = ERROR_LEVELS.length;

/** Changes the root tile, and returns the loader for the rest. */
export function joinBorders(
  { info, root, loadTile }: OpenTerrain,
  joins: Joins,
): OpenTerrain['loadTile'] {
  const pyramid = new Pyramid(info.width, info.height, joins);
  const [columns, rows] = [info.width, info.height].map((side) => thinned(side, pyramid.stride(0)));
  const poles = [0, rows - 1].map((j) => {
    const row = root.heights.subarray(sampleIndex(0, j), sampleIndex(columns, j));
    return row.reduce((sum, height) => sum + height) / columns;
  });

  function closeCaps(data: HeightTile, tile: TileAddress): HeightTile {
    const { heights, errors } = data;
    /** How much of its relief a row keeps, and the pole that it tends to. */
    const capAt = (j: number): [share: number, pole: number] => {
      const row = pyramid.row(tile.level, tile.y, j);
      const [north, south] = [row / pyramid.caps[0], (info.height - 1 - row) / pyramid.caps[1]];
      return north < 1 ? [north, poles[0]] : south < 1 ? [south, poles[1]] : [1, 0];
    };
    if (capAt(-APRON)[0] === 1 && capAt(TILE_CELLS + APRON)[0] === 1) return data;

    const shares = Array.from({ length: TILE_SIDE }, (_, j) => {
      const [share, pole] = capAt(j - APRON);
      for (let n = j * TILE_SIDE; n < (j + 1) * TILE_SIDE; n++) {
        heights[n] = pole + (heights[n] - pole) * share;
      }
      return share;
    });
    for (let across = NODES_ACROSS, n = 0; across >= 1; across /= 2) {
      const cells = TILE_CELLS / across;
      for (let j = APRON; j < APRON + TILE_CELLS; j += cells) {
        const share = Math.max(...shares.slice(j, j + cells + 1));
        for (const end = n + across * EACH; n < end; n++) errors[n] *= share;
      }
    }
    data.slopes = packSlopes(data, shapeOf(info, tile));
    return fitRanges(data);
  }

  /** Each side's slope was taken without the other, so both get the mean. */
  function closeSeam(first: HeightTile, last: HeightTile, level: number): void {
    const border = ((thinned(pyramid.width, pyramid.stride(level)) - 2) % TILE_CELLS) + 1;
    const moves: number[] = [];
    for (let j = -APRON; j <= TILE_CELLS + APRON; j++) {
      const [west, east] = [sampleIndex(0, j), sampleIndex(border, j)];
      const end = sampleIndex(-APRON, j + 1);
      const slopes = meanOfSlopes(first.slopes![west], last.slopes![east]);
      first.slopes!.fill(slopes, west - APRON, west + 1);
      last.slopes!.fill(slopes, east, end);
      last.nodata?.fill(first.nodata?.[west] ?? 0, east, end);
      if (j >= 0) moves.push(Math.abs(first.heights[west] - last.heights[east]));
      last.heights.fill(first.heights[west], east, end);
    }
    // The errors were measured before the border moved, and without a column that is added.
    for (let across = NODES_ACROSS; across >= 1; across /= 2) {
      const cells = TILE_CELLS / across;
      for (let j = 0; j < across; j++) {
        const move = Math.max(...moves.slice(j * cells, (j + 1) * cells + 1));
        const [own, measured] = [1, 2].map(
          (back) => EACH * nodeIndex(across, Math.floor(Math.max(border - back, 0) / cells), j),
        );
        // At level 8, the finest nodes draw every sample.
        const levels = EACH - Number(across === NODES_ACROSS && level === pyramid.finestLevel);
        for (let k = 0; k < levels; k++)
          last.errors[own + k] = Math.max(last.errors[own + k], last.errors[measured + k]) + move;
      }
    }
    fitRanges(last);
  }

  closeSeam(closeCaps(root, ROOT_TILE), root, 0);
  const top = Object.assign(new CachedTile<HeightTile>(0, 0, 0, null), { data: root });
  return async (tile, signal, above) => {
    const load = async (x: number): Promise<HeightTile> =>
      closeCaps(await loadTile({ ...tile, x }, signal, x === tile.x ? above : top), { ...tile, x });
    const lastX = pyramid.tilesAcross(tile.level) - 1;
    if (tile.x > 0 && tile.x < lastX) return load(tile.x);
    const [first, last] = await Promise.all([load(0), load(lastX)]);
    closeSeam(first, last, tile.level);
    return tile.x === 0 ? first : last;
  };
}

function fitRanges(data: HeightTile): HeightTile {
  coverSamples(data);
  mergeRanges(data.ranges);
  return data;
}
