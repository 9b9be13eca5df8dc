/** Heightmaps that are on this machine already: those on the command line and in heightmaps/. */
import { createHash } from 'node:crypto';
import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { messageOf } from '../../shared/errors.ts';
import { describedBy, isSidecar as isSidecarFile } from '../../shared/formats/files/sidecars.ts';
import { importOptionsSchema, type ImportOptions } from '../../shared/schema/import-options.ts';
import { errorCode } from '../files.ts';
import type { InputFile } from './input-file.ts';
import { Problem } from '../../shared/problem.ts';
import { parseOrRefuse, refuseUnknown } from '../../shared/validation.ts';
import { ID_LENGTH } from './import-terrain.ts';

const NO_HEIGHTMAP = /^\.|^(readme|licen[cs]e)\b|^thumbs\.db$|^desktop\.ini$|\.(json|md)$/i;

/** Larger files are known by their size and time, so that starting does not wait to read them. */
const MAX_HASHED_BYTES = 32 * 2 ** 20;

export interface LocalHeightmap {
  /** What messages call it. */
  name: string;
  files: InputFile[];
  options: ImportOptions;
}

const isSidecar = (name: string): boolean => isSidecarFile({ name });

export interface NamedHeightmap {
  path: string;
  sidecars: string[];
}

/**
 * Sorts the files of a command line, where a shell's `*` names sidecars too. A heightmap finds those
 * beside it. If it is the only one, it also takes all that are named, wherever they are.
 */
export function sortNamed(paths: string[]): NamedHeightmap[] {
  const heightmaps = paths.filter((path) => !isSidecar(path) && !/\.json$/i.test(path));
  const sidecars = heightmaps.length === 1 ? paths.filter(isSidecar) : [];
  return (heightmaps.length > 0 ? heightmaps : paths).map((path) => ({ path, sidecars }));
}

export function heightmapsIn(folder: string): NamedHeightmap[] {
  return (existsSync(folder) ? readdirSync(folder).sort() : [])
    .filter((name) => !NO_HEIGHTMAP.test(name) && !isSidecar(name))
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => ({ path, sidecars: [] }));
}

/** Finds a heightmap's sidecars beside it, and its options in NAME.json, which `flags` override. */
export function gatherLocal(
  { path, sidecars }: NamedHeightmap,
  flags: ImportOptions = {},
): LocalHeightmap {
  [path, ...sidecars].forEach(checkReadable);
  const paths = [path, ...sidecars, ...sidecarsBeside([resolve(path)])];
  const optionsFile = stemsOf(resolve(path))
    .map((stem) => `${stem}.json`)
    .find(existsSync);
  return {
    name: basename(path),
    files: [...new Set(paths.map((p) => resolve(p)))].map((p) => ({ name: basename(p), path: p })),
    options: { ...(optionsFile ? readOptions(optionsFile) : {}), ...flags },
  };
}

/** All the files, their sidecars, and whatever is in any folder among them, as one upload would be. */
export function gatherMosaic(named: string[], options: ImportOptions): LocalHeightmap {
  const tops = named.map((path) => resolve(path));
  const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
  const paths = named.flatMap((path) => (isFolder(path) ? filesUnder(path) : [path]));
  if (paths.length === 0) throw new Problem(400, `There is no file in ${named.join(' or ')}.`);
  paths.forEach(checkReadable);
  const whole = paths.map((path) => resolve(path));
  let root = dirname(tops[0]);
  while (tops.some((top) => relative(root, top).startsWith(`..${sep}`))) root = dirname(root);
  const files = [...new Set([...whole, ...sidecarsBeside(whole)])];
  return {
    name: named.length > 1 ? 'The mosaic' : basename(tops[0]),
    files: files.map((path) => ({ name: relative(root, path), path })),
    options,
  };
}

/** Links are passed over, since one from a stranger's archive may lead anywhere. */
function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !NO_HEIGHTMAP.test(name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(path) : entry.isFile() ? [path] : [];
    })
    .sort();
}

/** `a.hgt.zip` goes by that, by `a.hgt` and by `a`. */
function stemsOf(path: string): string[] {
  const unpacked = path.replace(/\.(zip|gz)$/i, '');
  return [path, unpacked, unpacked.slice(0, unpacked.length - extname(unpacked).length)];
}

function sidecarsBeside(paths: string[]): string[] {
  const stems = new Set(paths.flatMap(stemsOf).map((stem) => stem.toLowerCase()));
  return [...new Set(paths.map(dirname))]
    .flatMap((folder) =>
      readdirSync(folder)
        .sort()
        .map((name) => join(folder, name)),
    )
    .filter((other) => stems.has(describedBy(other)?.toLowerCase() ?? ''));
}

function checkReadable(path: string): void {
  try {
    accessSync(path, constants.R_OK);
  } catch (error) {
    const missing = errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR';
    throw new Problem(400, missing ? `There is no file ${path}.` : `${path} may not be read.`);
  }
  if (!statSync(path).isFile()) {
    throw new Problem(
      400,
      `${path} is no file. Name a heightmap, or a folder of tiles with --mosaic.`,
    );
  }
}

/** Portals put JSON of their own beside a heightmap, whose `name` or `width` means something else. */
function readOptions(path: string): ImportOptions {
  try {
    const json = Object(JSON.parse(readFileSync(path, 'utf8').trim())) as object;
    const keys = Object.keys(json);
    if (2 * keys.filter(resemblesOption).length < keys.length) return {};
    refuseUnknown(json, importOptionsSchema.shape);
    return parseOrRefuse(importOptionsSchema, json);
  } catch (error) {
    throw new Problem(400, `${path} should hold import options as JSON. ${messageOf(error)}`);
  }
}

function resemblesOption(key: string): boolean {
  const letters = key.replace(/[-_ ]/g, '').toLowerCase();
  return Object.keys(importOptionsSchema.shape).some((name) => name.toLowerCase() === letters);
}

/** An ID that is the same whenever the same files are imported in the same way. */
export function stableId({ files, options }: LocalHeightmap): string {
  const hash = createHash('sha256').update(JSON.stringify(Object.entries(options).sort()));
  for (const { name, path } of files) {
    const { size, mtimeMs } = statSync(path);
    hash.update(`${name}/${size}/`);
    hash.update(size > MAX_HASHED_BYTES ? String(mtimeMs) : readFileSync(path));
  }
  return hash.digest('hex').slice(0, ID_LENGTH);
}
