// Runs the tiler on this thread, on a spool made from a function.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { tileIdToZxy } from 'pmtiles';
import { makeTiles } from '../../../../server/import/tile/tiler.ts';
import { decodeTile } from '../../../../shared/tile/codec.ts';
import { Pyramid, sampleIndex, TILE_CELLS } from '../../../../shared/tile/pyramid.ts';
import { makeTempDir } from '../../../support/server.ts';
import { inlinePool } from '../../inline-pool.ts';

function spoolOf(values, width, path, extra = {}) {
  const known = values.filter((value) => !Number.isNaN(value));
  return {
    width,
    height: values.length / width,
    integer: known.every(Number.isInteger),
    minValue: known.reduce((a, b) => Math.min(a, b)),
    maxValue: known.reduce((a, b) => Math.max(a, b)),
    nodataCount: values.length - known.length,
    heightScale: 1,
    heightOffset: 0,
    storage: { path, sampleType: 'float64', nodata: [] },
    ...extra,
  };
}

/** Resolves with every decoded tile, and the grid that the finest ones make up. */
export async function tile(width, height, valueAt, extra = {}) {
  const values = Float64Array.from({ length: width * height }, (_, n) =>
    valueAt(n % width, Math.floor(n / width)),
  );
  const folder = makeTempDir();
  try {
    const spool = spoolOf(values, width, join(folder, 'spool'), extra);
    writeFileSync(spool.storage.path, values);
    const tiles = (await makeTiles(inlinePool, spool, folder)).map((loose) => {
      const [level, x, y] = tileIdToZxy(loose.tileId);
      const bytes = readFileSync(loose.path).subarray(loose.offset, loose.offset + loose.length);
      return { level, x, y, ...decodeTile(gunzipSync(bytes)) };
    });
    return { spool, values, tiles, grid: gridOf(tiles, width, height) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function gridOf(tiles, width, height) {
  const { finestLevel } = new Pyramid(width, height);
  const codes = new Int32Array(width * height);
  const nodata = new Uint8Array(width * height);
  for (const tile of tiles.filter(({ level }) => level === finestLevel)) {
    const [left, top] = [tile.x * TILE_CELLS, tile.y * TILE_CELLS];
    for (let j = 0; j <= TILE_CELLS && top + j < height; j++) {
      for (let i = 0; i <= TILE_CELLS && left + i < width; i++) {
        codes[(top + j) * width + left + i] = tile.codes[sampleIndex(i, j)];
        nodata[(top + j) * width + left + i] = tile.nodata?.[sampleIndex(i, j)] ?? 0;
      }
    }
  }
  return { width, height, codes, nodata };
}
