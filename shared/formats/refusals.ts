import { count } from '../format.ts';
import { Problem } from '../problem.ts';

export interface ReadLimits {
  /** Samples along either side. */
  maxSide: number;
  maxSamples: number;
  /** Bytes that a .zip or .gz may unpack to. */
  maxUnpackedBytes: number;
  maxArchiveEntries: number;
}

/** A name or a word from a file, short enough to stand in a sentence. */
export function quote(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, '?');
  return `\`${printable.length > 80 ? `${printable.slice(0, 40)}…${printable.slice(-39)}` : printable}\``;
}

/** The first few names of some files, for a sentence. */
export function listNames(files: { name: string }[]): string {
  const names = files.slice(0, 4).map(({ name }) => quote(name));
  if (files.length > 4) names.push(`${count(files.length - 4)} more`);
  return [names.slice(0, -1).join(', '), ...names.slice(-1)].filter(Boolean).join(' and ');
}

export const cutOff = (name: string, how = 'it ends before its data does'): Problem =>
  new Problem(422, `${quote(name)} is cut off: ${how}. Download or export it again.`);

export const damaged = (name: string, how: string): Problem =>
  new Problem(422, `${quote(name)} is damaged: ${how}. Download or export it again.`);

export const unsupported = (name: string, what: string, remedy: string): Problem =>
  new Problem(415, `${quote(name)} ${what}, which Scarp does not read. ${remedy}`);

/** Such a file is refused alone, but does no harm among others. */
export class OnlyNodata extends Problem {}
export class InColour extends Problem {}

/** A file that comes with heightmaps and has no heights of its own. `reason` says what it is. */
export class Companion extends Problem {
  constructor(
    status: number,
    detail: string,
    readonly reason: string,
  ) {
    super(status, detail);
  }
}

export const onlyNodata = (name: string): Problem =>
  new OnlyNodata(
    422,
    `${quote(name)} holds nothing but nodata. Export an area that has heights, or set \`nodata\` to another value.`,
  );

/** Thrown by decoders, which do not know whose bytes they decode. `blame` adds the file's name. */
export class BadData extends Error {}

/** Whether the input is at fault, and not the machine or the code. */
export const isRefusal = (error: unknown): error is Problem =>
  error instanceof Problem && error.status < 500;

export const isSystemError = (error: unknown): boolean =>
  error instanceof Error && 'syscall' in error;

/** Names the file in an error that its bytes caused, and leaves every other error as it is. */
export function blame(name: string, error: unknown): unknown {
  if (error instanceof BadData) return damaged(name, error.message);
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  if (code === 'Z_BUF_ERROR') return cutOff(name, 'its compressed data ends early');
  if (code === 'Z_DATA_ERROR' || code === 'Z_NEED_DICT' || code === 'ERR_BUFFER_TOO_LARGE') {
    return damaged(name, 'its compressed data is not valid');
  }
  // A DataView's error has no code, but every engine speaks of bounds.
  if (
    code === 'ERR_OUT_OF_RANGE' ||
    (error instanceof RangeError && /bounds/i.test(error.message))
  ) {
    return damaged(name, 'a record is shorter than its contents');
  }
  return error;
}

const SHRINK = 'Crop or resample it, or raise the limit.';

export const tooManySamples = (name: string, { maxSamples }: ReadLimits): Problem =>
  new Problem(
    413,
    `${quote(name)} has more than the limit of ${count(maxSamples)} samples. ${SHRINK}`,
  );

export function checkHasCell(name: string, width: number, height: number): void {
  if (width >= 2 && height >= 2) return;
  const has = `${quote(name)} has ${count(width)} × ${count(height)} samples`;
  throw new Problem(422, `${has}. A terrain needs at least 2 × 2: export a larger area.`);
}

/** Refuses a grid that is empty or past the limits. The last tile of a mosaic may be one sample wide. */
export function checkSize(name: string, width: number, height: number, limits: ReadLimits): void {
  if (!Number.isInteger(width) || !Number.isInteger(height) || width < 0 || height < 0) {
    throw damaged(name, `its size reads as ${width} × ${height} samples`);
  }
  const has = `${quote(name)} has ${count(width)} × ${count(height)} samples`;
  if (width * height === 0) checkHasCell(name, width, height);
  if (Math.max(width, height) > limits.maxSide) {
    throw new Problem(413, `${has}, past the limit of ${count(limits.maxSide)} a side. ${SHRINK}`);
  }
  if (width * height > limits.maxSamples) {
    throw new Problem(413, `${has}, past the limit of ${count(limits.maxSamples)}. ${SHRINK}`);
  }
}
