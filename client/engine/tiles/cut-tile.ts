import { APRON, TILE_SIDE, type Pyramid } from '../../../shared/tile/pyramid.ts';
import type { TileAddress } from './tile-cache.ts';

/** The columns or rows of a tile, aprons included, by where `find` puts each in some other grid. */
const tileLines = (find: (line: number) => number): Int32Array =>
  new Int32Array(TILE_SIDE).map((_, n) => find(n - APRON));

/** Fills `into` with the values at some columns and rows of a grid that is `pitch` wide. */
export function gather<Into extends { [n: number]: number }>(
  grid: ArrayLike<number>,
  pitch: number,
  [columns, rows]: Int32Array[],
  into: Into,
): Into {
  for (let j = 0, n = 0; j < rows.length; j++) {
    const start = rows[j] * pitch;
    for (let i = 0; i < columns.length; i++) into[n++] = grid[start + columns[i]];
  }
  return into;
}

/** Where a tile's samples are in the whole terrain. */
export function linesOf(pyramid: Pyramid, { level, x, y }: TileAddress): Int32Array[] {
  return [
    tileLines((i) => pyramid.column(level, x, i)),
    tileLines((j) => pyramid.row(level, y, j)),
  ];
}
