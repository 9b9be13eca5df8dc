import { count } from '../../../../../shared/format.ts';
import { Problem } from '../../../../../shared/problem.ts';
import type { Bytes } from '../../../../../shared/formats/files/bytes.ts';
import type { Raster, ReadContext } from '../../../../../shared/formats/raster.ts';
import { checkHasCell, checkSize, quote } from '../../../../../shared/formats/refusals.ts';
import { bands } from '../../../../../shared/formats/samples.ts';
import { Notation, remedyFor, settle } from './notation.ts';
import type { Fields } from './records.ts';
import { readRecords, type Table } from './table.ts';

/** What a first pass finds of a line of the matrix. */
interface Line {
  line: number;
  /** Its fields, and those up to the last that is not empty. */
  length: number;
  used: number;
  /** Its first two values. */
  first: number | undefined;
  second: number | undefined;
}

/** One line for each row of heights, from the north. The first row and column may be labels. */
export function readMatrix(bytes: Bytes, table: Table, context: ReadContext): Raster {
  const notation = new Notation();
  const { lines, top } = survey(bytes, table, notation, context);
  const isCorner = !Number.isFinite(top[0]);
  const [topStep, sideStep] = [stepOf(top.slice(1)), stepOf(lines.slice(1).map((l) => l.first))];
  const isIndex = (start: unknown, step?: number): boolean =>
    step === 1 && (start === 0 || start === 1);
  // A ramp of heights may count up from 0 too, but then its next row or column keeps close to it.
  const [first, second] = lines;
  const hasAxes = isCorner && topStep !== undefined && sideStep !== undefined;
  const hasTop =
    hasAxes || (isIndex(top[0], stepOf(top)) && second?.second !== (second?.first ?? NaN) + 1);
  const rows = lines.slice(Number(hasTop));
  const hasSide =
    hasAxes ||
    rows.every((row) => row.first === undefined) ||
    (!hasTop && isIndex(first.first, sideStep) && stepOf(rows.map((row) => row.second)) !== 1);

  const left = Number(hasSide);
  const end = rows.reduce((most, { used }) => Math.max(most, used), 0);
  const short = rows.find(({ length }) => length < end);
  if (short)
    throw ragged(
      bytes.name,
      short,
      rows.find(({ used }) => used === end)!,
    );
  const [width, height] = [end - left, rows.length];
  checkSize(bytes.name, width, height, context.limits);
  settle([notation], { name: bytes.name, delimiter: table.delimiter }, context);

  const hasCoordinates = hasAxes && !(isIndex(top[1], topStep) && isIndex(second.first, sideStep));
  const labels = [hasTop && 'row', hasSide && 'column'].filter(Boolean).join(' and ');
  const role = hasCoordinates ? 'x and y' : 'labels';
  context.warn(
    `Each line was taken as a row of heights${labels && `, and the first ${labels} as ${role}`}.`,
  );
  return {
    width,
    height,
    sampleType: 'float64',
    transform: hasCoordinates ? [topStep, 0, top[1]!, 0, sideStep, second.first!] : undefined,
    read(emit) {
      const [[, bandRows]] = bands(height, 8 * width);
      const band = new Float64Array(bandRows * width);
      let done = 0;
      readRecords(bytes, table, rows[0].line, (fields, line) => {
        if (line !== rows[done].line) return false;
        const filled = done % bandRows;
        for (let col = 0; col < width; col++) {
          const value = fields.number(left + col, notation);
          if (value === undefined) throw noHeight(bytes.name, fields, line, left + col);
          band[filled * width + col] = value;
        }
        if (++done === height || filled + 1 === bandRows) {
          const samples = band.subarray(0, (filled + 1) * width);
          emit({ col: 0, row: done - filled - 1, width, samples });
        }
        return done === height;
      });
    },
  };
}

/** Finds the lines of the matrix, and the values of the first. */
function survey(
  bytes: Bytes,
  table: Table,
  notation: Notation,
  { limits }: ReadContext,
): { lines: Line[]; top: Line['first'][] } {
  const lines: Line[] = [];
  let top: Line['first'][] = [];
  const enough = table.numeric.length / 2;
  readRecords(bytes, table, 1, (fields, line) => {
    const values = Array.from({ length: fields.count }, (_, i) => fields.number(i, notation));
    const words = values.filter((value) => value === undefined).length;
    let used = values.length;
    while (used > 0 && fields.isEmpty(used - 1)) used--;
    const length = fields.count + Number(fields.endsOpen);
    // Titles, names and footers are mostly words. A row of empty cells within the matrix is a void.
    const isTitle = line < table.body[0].line && (words > 1 || length < enough || words === used);
    if (isTitle || (words > 0 && 2 * words >= used) || (used === 0 && length < enough)) return;
    if (lines.length === 0 && used === 0) return;
    if (lines.length === 0) top = values.slice(0, used);
    lines.push({ line, length, used, first: values[0], second: values[1] });
    // One row and one column may be labels.
    const [width, height] = [Math.max(2, used - 1), Math.max(2, lines.length - 1)];
    checkSize(bytes.name, width, height, limits);
  });
  while (lines.at(-1)?.used === 0) lines.pop();
  checkHasCell(bytes.name, top.length, lines.length);
  return { lines, top };
}

/** The even step from each number to the next, if there is one. */
function stepOf(numbers: (number | undefined)[]): number | undefined {
  const [first = NaN, last = NaN] = [numbers[0], numbers.at(-1)];
  const step = (last - first) / (numbers.length - 1);
  const fits = (number = NaN, i = 0): boolean =>
    Math.abs(first + i * step - number) < 0.05 * Math.abs(step);
  return numbers.length > 1 && numbers.every(fits) ? step : undefined;
}

const ragged = (name: string, short: Line, long: Line): Problem =>
  new Problem(
    422,
    `${quote(name)} has ${count(short.length)} values in line ${count(short.line)}, but ` +
      `${count(long.used)} in line ${count(long.line)}. Rows of heights must be of one length: ` +
      'export it again if it is cut off, and without thousands separators if they split its numbers.',
  );

const noHeight = (name: string, fields: Fields, line: number, index: number): Problem =>
  new Problem(
    422,
    `${quote(name)} has ${quote(fields.text(index))} in line ${count(line)}, column ${index + 1}, ` +
      `which is no height. ${remedyFor(fields.text(index))}`,
  );
