/** Merges the holes and attachments of an edit file with those of its base. */
import { gzipSync } from 'node:zlib';
import { tooManyAttachments, type OpenEditFile } from '../../../shared/edits/edit-file.ts';
import {
  ATTACHMENTS_X,
  encodeAttachments,
  encodeHoles,
  EXTRAS_LEVEL,
  HOLES_X,
  MAX_ATTACHMENT_BYTES,
  MAX_HOLE_CELLS,
  type HoleRun,
} from '../../../shared/edits/stored.ts';
import { count } from '../../../shared/format.ts';
import { Problem } from '../../../shared/problem.ts';
import type { TerrainInfo } from '../../../shared/schema/terrain.ts';
import { TILE_CELLS } from '../../../shared/tile/pyramid.ts';
import { LooseTiles, type LooseTile } from '../../archive/loose-tiles.ts';
import { readAttachments, readHoles } from '../../store/extras.ts';
import type { StoredTerrain } from '../../store/stored-terrain.ts';
import { bandsOf, layBlocks } from './bands.ts';

/** Every page that loads the terrain has to go through them. */
const MAX_HOLE_RUNS = 2 ** 20;

export interface Extras extends Pick<TerrainInfo, 'holeCount' | 'attachmentBytes'> {
  tiles: LooseTile[];
}

/** A terrain that ends up with neither is stored just as an imported one is. */
export function writeExtras(
  file: OpenEditFile,
  base: StoredTerrain | undefined,
  path: string,
): Extras {
  const output = new LooseTiles(path);
  const extras: Extras = { tiles: output.tiles };
  const { runs, cells } = mergeHoles(file, base ? readHoles(base) : []);
  if (cells > 0) {
    extras.holeCount = cells;
    output.add(EXTRAS_LEVEL, HOLES_X, 0, gzipSync(encodeHoles(runs)));
  }

  const old = base ? readAttachments(base) : [];
  const kept = [...new Map([...old, ...file.attachments()])].filter(([, { length }]) => length > 0);
  if (kept.length > 0) {
    const bytes = encodeAttachments(new Map(kept));
    if (bytes.length > MAX_ATTACHMENT_BYTES) throw tooManyAttachments();
    extras.attachmentBytes = bytes.length;
    output.add(EXTRAS_LEVEL, ATTACHMENTS_X, 0, gzipSync(bytes));
  }
  return extras;
}

function mergeHoles(file: OpenEditFile, old: HoleRun[]): { runs: number[]; cells: number } {
  const runs: number[] = [];
  let [cells, next] = [0, 0];
  // A row has one cell fewer than samples, so a 0 ends each.
  const { width } = file;
  for (const [top, rows] of bandsOf(file.height - 1, TILE_CELLS)) {
    const flags = new Uint8Array(width * rows);
    for (; next < old.length && old[next][1] < top + rows; next++) {
      const [col, row, length] = old[next];
      flags.fill(1, (row - top) * width + col, (row - top) * width + col + length);
    }
    layBlocks(file.holes, top, width, flags);
    for (let start = flags.indexOf(1), end; start >= 0; start = flags.indexOf(1, end)) {
      end = flags.indexOf(0, start);
      runs.push(start % width, top + Math.floor(start / width), end - start);
      cells += end - start;
      if (cells > MAX_HOLE_CELLS || runs.length > 3 * MAX_HOLE_RUNS) throw tooManyHoles();
    }
  }
  return { runs, cells };
}

const tooManyHoles = (): Problem =>
  new Problem(
    413,
    `A terrain's holes may have ${count(MAX_HOLE_CELLS)} cells, in ${count(MAX_HOLE_RUNS)} runs along its rows. Fill some in.`,
  );
