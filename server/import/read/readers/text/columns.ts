import { count } from '../../../../../shared/format.ts';
import { Problem } from '../../../../../shared/problem.ts';
import type { Bytes } from '../../../../../shared/formats/files/bytes.ts';
import { quote } from '../../../../../shared/formats/refusals.ts';
import { namedColumns, type Header } from './header.ts';
import { Notation } from './notation.ts';
import { COMMA, SPACE, type Fields } from './records.ts';
import { readRecords, type Row, type Table } from './table.ts';

/** More than the longest row of a grid, so that a coordinate must repeat within so many lines. */
const NUMBERED_LINES = 1 << 17;

/** Where the points of a table are. */
export interface Columns extends Partial<Header> {
  /** The fields that hold x, y and z. */
  indices: [number, number, number];
  /** The first column numbers the points. */
  isNumbered?: boolean;
}

export function findColumns(bytes: Bytes, table: Table): Columns {
  const { body } = table;
  // The first points may have no heights, so a blank field after three numbers counts as a fourth.
  const next = table.numeric[2] + 1;
  const isBlank = ({ values, endsOpen }: Row): boolean =>
    next < values.length ? Number.isNaN(values[next]) : endsOpen;
  const numeric =
    table.numeric.length === 3 && isBlank(body[0]) ? [...table.numeric, next] : table.numeric;
  const named = namedColumns(table);
  // R writes a number before each line, and no name above them.
  const mayBeNumbered = named
    ? numeric[0] === 0 && body.every(({ texts }) => texts.length === named.named! + 1)
    : numeric.length > 3;
  const isNumbered = mayBeNumbered && numbersLines(bytes, table);
  const [x, y, z] = named?.indices.map((i) => i + Number(isNumbered)) ?? numeric.slice(+isNumbered);
  return {
    ...named,
    named: named && named.named! + Number(isNumbered),
    indices: [x, y, z],
    isNumbered,
  };
}

/** Point numbers are whole and never repeat, and they either rise or leave few gaps. */
function numbersLines(bytes: Bytes, table: Table): boolean {
  const [notation, seen] = [new Notation(), new Set<number>()];
  notation.groupMark = table.delimiter === COMMA ? COMMA : undefined;
  let [isUnique, rises, least, most] = [true, true, Infinity, -Infinity];
  readRecords(bytes, table, table.body[0].line, (fields) => {
    const number = fields.number(table.numeric[0], notation) ?? NaN;
    if (Number.isNaN(number)) return false;
    isUnique = Number.isInteger(number) && !seen.has(number);
    rises &&= number > most;
    [least, most] = [Math.min(least, number), Math.max(most, number)];
    return !isUnique || seen.add(number).size === NUMBERED_LINES;
  });
  return isUnique && (rises || most - least < 2 * seen.size || seen.size === NUMBERED_LINES);
}

/**
 * Refuses a record whose numbers have been split, as `600,000` is without quotes between commas.
 * That shows as more fields than there should be, of which one has just three digits.
 */
export function splitNumberCheck(
  name: string,
  { delimiter, body }: Table,
  { indices, named, isNumbered }: Columns,
): (fields: Fields, line: number) => void {
  if (delimiter !== COMMA && delimiter !== SPACE) return () => undefined;
  const usual =
    named ??
    Math.min(...body.filter((row) => row.numeric.length >= 3).map(({ texts }) => texts.length));
  const [first, last] = [Math.min(...indices), Math.max(...indices)];
  const mayBeAllSplit = !named && usual > last + 1;
  return (fields, line) => {
    const isLong = fields.count > usual && !fields.isEmpty(fields.count - 1);
    if (!isLong && !(mayBeAllSplit && line <= body[body.length - 1].line)) return;
    for (let at = first; at <= last; at++) {
      const [left, right] = [fields.text(at), fields.text(at + 1)];
      // Where all lines are as long, only a leading zero among the coordinates is proof.
      const isSure = isLong && (!named || fields.count - usual < 3 || at < last);
      const tail = isSure
        ? /^\d{3}(\.\d+)?$/
        : at < last && !isNumbered
          ? /^0\d\d(\.\d+)?$/
          : undefined;
      if (!/^-?[1-9]\d{0,2}$/.test(left) || !tail?.test(right)) continue;
      const number = quote(`${left}${String.fromCharCode(delimiter)}${right}`);
      throw new Problem(
        422,
        `${quote(name)} has ${number} in line ${count(line)}, where a thousands separator cannot ` +
          'be told from the end of a field. Save it without thousands separators, or with quotes.',
      );
    }
  };
}
