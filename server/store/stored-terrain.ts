import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { messageOf } from '../../shared/errors.ts';
import { terrainEditsSchema, type TerrainEdits } from '../../shared/schema/api.ts';
import {
  FORMAT_VERSION,
  terrainSchema,
  textureSchema,
  type TerrainInfo,
} from '../../shared/schema/terrain.ts';
import { Pyramid } from '../../shared/tile/pyramid.ts';
import { TexturePyramid } from '../../shared/tile/texture-pyramid.ts';
import { Archive, identityOf } from '../archive/read.ts';
import { errorCode } from '../files.ts';
import { Problem } from '../../shared/problem.ts';
import { noteDamage } from './damage.ts';
import { applyEdits } from './edits.ts';

export const HEIGHTS_FILE = 'heights.pmtiles';
export const TEXTURE_FILE = 'texture.pmtiles';
export const EDITS_FILE = 'edits.json';

const versionSchema = z.object({ scarp: z.object({ tiles: z.object({ format: z.int() }) }) });
const heightsMetadataSchema = z.object({ scarp: terrainSchema, created: z.string() });
const textureMetadataSchema = z.object({
  scarp: z.object({ format: z.literal(FORMAT_VERSION), ...textureSchema.shape }),
});

export type HeightsMetadata = z.infer<typeof heightsMetadataSchema>;
export type TextureMetadata = z.infer<typeof textureMetadataSchema>;

/** Enough for a worker thread to read a terrain. */
export interface TerrainSource {
  folder: string;
  info: TerrainInfo;
}

export function noSuchTerrain(id: string): Problem {
  return new Problem(
    404,
    `There is no terrain ${JSON.stringify(id)}. It may have been deleted: see the list of terrains.`,
  );
}

/** What a failed read of a terrain's files means to the user. */
export function unreadable(id: string, error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (errorCode(error) === 'ENOENT') return noSuchTerrain(id);
  if ((error as NodeJS.ErrnoException).syscall) {
    return new Problem(500, `The files of terrain ${id} cannot be read (${errorCode(error)}).`);
  }
  const cause = error instanceof z.ZodError ? 'its metadata is incomplete' : messageOf(error);
  return new Problem(
    500,
    `Terrain ${id} is damaged: ${cause}. Restore it from a backup, or delete it and import it again.`,
  );
}

/** As `unreadable`, for a read within an archive that has opened. It notes any damage. */
export function failedRead(id: string, archive: string, error: unknown): Problem {
  if (errorCode(error) === 'ENOENT' || (error as NodeJS.ErrnoException).syscall) {
    return unreadable(id, error);
  }
  const problem = archive.endsWith(TEXTURE_FILE)
    ? new Problem(
        500,
        `The texture of terrain ${id} is damaged: ${messageOf(error)}. Upload it again.`,
      )
    : unreadable(id, error);
  noteDamage(archive, problem.detail);
  return problem;
}

/** Changes whenever one of a terrain's files does. */
export function stateOf(folder: string): string {
  return [HEIGHTS_FILE, TEXTURE_FILE, EDITS_FILE]
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false }))
    .map((stats) => stats && identityOf(stats))
    .join();
}

/** A terrain's folder, as it was at one moment. docs/storage.md describes the files. */
export class StoredTerrain {
  /** With the edits and the texture, which the heights' own metadata does not know of. */
  readonly info: TerrainInfo;
  readonly created: string;
  readonly edits: TerrainEdits = {};
  /** A sentence for the edits and one for the texture, if it had to open without them. */
  readonly losses: string[] = [];
  readonly heights: Archive;
  readonly pyramid: Pyramid;
  readonly texture?: { archive: Archive; pyramid: TexturePyramid; revision: string };

  constructor(
    id: string,
    readonly folder: string,
  ) {
    if (!existsSync(join(folder, HEIGHTS_FILE)) && existsSync(folder)) {
      throw new Error(`${HEIGHTS_FILE} is missing`);
    }
    this.heights = new Archive(join(folder, HEIGHTS_FILE));
    const { format } = versionSchema.parse(this.heights.metadata).scarp.tiles;
    if (format > FORMAT_VERSION) {
      throw new Problem(
        501,
        `Terrain ${id} is stored in format version ${format}, but this Scarp reads up to version ` +
          `${FORMAT_VERSION}. Upgrade Scarp to open it.`,
      );
    }
    const { scarp, created } = heightsMetadataSchema.parse(this.heights.metadata);
    this.created = created;
    this.info = { ...scarp, id, texture: null };
    this.pyramid = new Pyramid(scarp.width, scarp.height);

    // Neither of the other files is worth losing the heights for.
    try {
      const text = readFileSync(join(folder, EDITS_FILE), 'utf8');
      const edits = terrainEditsSchema.parse(JSON.parse(text));
      this.info = applyEdits(this.info, edits);
      this.edits = edits;
    } catch (error) {
      this.warnOf(error, 'The changes to its name and scale cannot be read. Make them again.');
    }
    try {
      const archive = new Archive(join(folder, TEXTURE_FILE));
      const texture = textureSchema.parse(textureMetadataSchema.parse(archive.metadata).scarp);
      const { width, height, revision } = texture;
      this.texture = { archive, pyramid: new TexturePyramid(width, height), revision };
      this.info.texture = texture;
    } catch (error) {
      this.warnOf(error, 'Its texture is damaged or of a newer format. Upload it again.');
    }
  }

  get source(): TerrainSource {
    return { folder: this.folder, info: this.info };
  }

  /** The metadata for a copy of the heights that is to stand alone, as `copyArchive` makes. */
  get metadata(): HeightsMetadata {
    return { scarp: this.info, created: this.created };
  }

  private warnOf(error: unknown, sentence: string): void {
    // A want of file handles passes, and an edit made meanwhile would drop the earlier ones.
    if (errorCode(error) === 'EMFILE' || errorCode(error) === 'ENFILE') throw error;
    if (errorCode(error) === 'ENOENT') return;
    this.losses.push(sentence);
    this.info.warnings.push(sentence);
  }
}
