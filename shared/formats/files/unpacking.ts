import { count } from '../../format.ts';
import { Problem } from '../../problem.ts';
import { quote, type ReadLimits } from '../refusals.ts';
import type { Scratch } from './scratch.ts';
import type { Source } from './source.ts';
import type { Zlib } from './zlib.ts';

const SYSTEM_FILES = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i;
const DOCUMENTS = /\.(pdf|docx?|xlsx?|odt|kmz|html?|shp|shx|dbf|sbn|sbx)$/i;

/** Up to here a file may yet be recognised by its size alone, as an .hgt tile is. */
export const MAX_UNKNOWN_BYTES = 256 << 20;

/** A kind of archive, and the bytes that it is known by. */
export interface Archive {
  magic: string;
  offset?: number;
  list(archive: Source, unpacking: Unpacking): Promise<Source[]>;
}

/** What the archives of one import may still unpack, all together. */
export class Unpacking {
  readonly scratch: Scratch;
  readonly zlib: Zlib;
  readonly archives: Archive[];
  readonly limits: ReadLimits;
  private bytesLeft: number;
  private entriesLeft: number;

  constructor(
    {
      scratch,
      limits,
      host,
    }: { scratch: Scratch; limits: ReadLimits; host: Pick<Unpacking, 'zlib' | 'archives'> },
    /** Whether a file that begins like this is worth unpacking to its end. It may refuse the file. */
    readonly mayBeOfUse: (source: Source) => Promise<boolean>,
  ) {
    [this.scratch, this.zlib, this.archives, this.limits] = [
      scratch,
      host.zlib,
      host.archives,
      limits,
    ];
    this.bytesLeft = limits.maxUnpackedBytes;
    this.entriesLeft = limits.maxArchiveEntries;
  }

  isClutter(path: string): boolean {
    return SYSTEM_FILES.test(path) || DOCUMENTS.test(path);
  }

  checkBytes(archive: string, bytes: number): void {
    if (bytes <= this.bytesLeft) return;
    throw new Problem(
      413,
      `${quote(archive)} unpacks to more than the limit of ${count(this.limits.maxUnpackedBytes)} ` +
        'bytes. Send the heightmap alone or a smaller one, or raise the limit.',
    );
  }

  spendBytes(archive: string, bytes: number): void {
    this.checkBytes(archive, bytes);
    this.bytesLeft -= bytes;
  }

  spendEntries(archive: string, entries: number): void {
    this.entriesLeft -= entries;
    if (this.entriesLeft >= 0) return;
    throw new Problem(
      413,
      `${quote(archive)} has more than the limit of ${count(this.limits.maxArchiveEntries)} ` +
        'entries. Send the heightmap alone with its sidecars, or raise the limit.',
    );
  }
}
