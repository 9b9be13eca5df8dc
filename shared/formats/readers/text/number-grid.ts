import { count } from '../../../format.ts';
import { utf8 } from '../../files/binary.ts';
import { Problem } from '../../../problem.ts';
import type { Bytes } from '../../files/bytes.ts';
import type { Emit } from '../../raster.ts';
import { cutOff, damaged, quote } from '../../refusals.ts';
import { allocate, bands, type SampleType } from '../../samples.ts';
import { byteSet, CR, LF, parseField, wholePieces } from './numbers.ts';

const SEPARATORS = ' \t\r\n\v\f;"\0\x1a';
const HASH = 35;

export interface NumberGrid {
  width: number;
  height: number;
  channels?: number;
  sampleType: SampleType;
  /** The header's length, as UTF-8. */
  skipBytes: number;
  commasSeparate?: boolean;
  /** A word that stands for nodata, besides the usual ones. */
  blankWord?: string;
  /** Where given, every value is a whole number from 0 to this. */
  maxValue?: number;
}

/** Emits a grid that is written as numbers, row after row, wherever its lines break. */
export function readNumberGrid(bytes: Bytes, grid: NumberGrid, emit: Emit): void {
  const { width, height, channels = 1, sampleType, maxValue } = grid;
  const length = width * channels;
  const total = length * height;
  const promised = `its header promises ${count(total)} values`;
  if (bytes.size < 2 * total - 1)
    throw cutOff(bytes.name, `${promised} in ${count(bytes.size)} bytes`);

  const isSeparator = byteSet(SEPARATORS + (grid.commasSeparate ? ',' : ''));
  const [[, bandRows]] = bands(height, 8 * length);
  const band = allocate(sampleType, bandRows * length);
  let [done, filled, inComment] = [0, 0, false];
  const flush = (): void => {
    emit({ col: 0, row: done / length, width, samples: band.subarray(0, filled) });
    [done, filled] = [done + filled, 0];
  };

  for (const piece of wholePieces(bytes, isSeparator, grid.skipBytes)) {
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (inComment) inComment = byte !== LF && byte !== CR;
      if (inComment || isSeparator[byte]) continue;
      const start = at;
      while (!isSeparator[piece[at + 1]]) at++;
      let value = parseField(piece, start, at + 1);
      if (value === undefined || (maxValue && !(value === value >>> 0 && value <= maxValue))) {
        const word = utf8(piece, start, at + 1);
        // Text after the last value is a footer.
        inComment = byte === HASH || done + filled === total;
        if (inComment) continue;
        if (word.toLowerCase() !== grid.blankWord)
          throw badWord(bytes.name, word, done + filled, length);
        value = NaN;
      }
      if (done + filled === total) throw damaged(bytes.name, `${promised}, and it holds more`);
      band[filled++] = value;
      if (filled === band.length) flush();
    }
  }
  if (done + filled < total) {
    throw cutOff(bytes.name, `${promised}, and it holds ${count(done + filled)}`);
  }
  if (filled > 0) flush();
}

function badWord(name: string, word: string, index: number, rowLength: number): Problem {
  const place = `row ${Math.floor(index / rowLength) + 1}, column ${(index % rowLength) + 1}`;
  return new Problem(
    422,
    `${quote(name)} has ${quote(word)} in ${place}, which is no height. ` +
      `Write a plain number there${/^-?\d+[.,']\d{3}[.,']?/.test(word) ? ', without thousands separators' : ''}.`,
  );
}
