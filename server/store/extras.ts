/** Reads what a saved terrain has beside its heights. These block, and work on any thread. */
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import {
  ATTACHMENTS_X,
  decodeAttachments,
  decodeHoles,
  EXTRAS_LEVEL,
  HOLES_X,
  type Attachments,
  type HoleRun,
} from '../../shared/edits/stored.ts';
import { Archive } from '../archive/read.ts';
import { failedRead, HEIGHTS_FILE, type TerrainSource } from './stored-terrain.ts';

export function readHoles(source: TerrainSource): HoleRun[] {
  const { holeCount, width, height } = source.info;
  return holeCount ? read(source, HOLES_X, (bytes) => [...decodeHoles(bytes, width, height)]) : [];
}

export function readAttachments(source: TerrainSource): Attachments {
  return source.info.attachmentBytes ? read(source, ATTACHMENTS_X, decodeAttachments) : new Map();
}

function read<T>({ folder, info }: TerrainSource, x: number, decode: (bytes: Uint8Array) => T): T {
  const path = join(folder, HEIGHTS_FILE);
  try {
    return decode(gunzipSync(new Archive(path).readSync(EXTRAS_LEVEL, x, 0)));
  } catch (error) {
    throw failedRead(info.id, path, error);
  }
}
