import { count } from '../../../../../shared/format.ts';
import { Problem } from '../../../../../shared/problem.ts';
import type { Bytes } from '../../../../../shared/formats/files/bytes.ts';
import type { ReadContext } from '../../../../../shared/formats/raster.ts';
import { BadData, quote } from '../../../../../shared/formats/refusals.ts';
import { bytesOf, toSamples } from '../../../../../shared/formats/samples.ts';
import { splitNumberCheck, type Columns } from './columns.ts';
import { remedyFor, type Notation } from './notation.ts';
import type { Fields } from './records.ts';
import { readRecords, type Table } from './table.ts';

/** Points wait on disk as x, y and z in doubles, in batches of this many. */
const BATCH = 1 << 14;

export interface Batch {
  south: number;
  north: number;
  read(): Float64Array;
}

export interface Points {
  count: number;
  bounds: [west: number, south: number, east: number, north: number];
  /** From the lowest height to the highest. */
  relief: number;
  batches: Batch[];
  /** The distinct values of x and of y, unless they are too many for a grid. */
  coordinates?: [Set<number>, Set<number>];
}

/** Reads a table's points into a scratch file. `notations` are those of its x, y and z. */
export function storePoints(
  bytes: Bytes,
  { table, columns, notations }: { table: Table; columns: Columns; notations: Notation[] },
  { scratch, limits }: ReadContext,
): Points {
  const file = scratch.create();
  const [xs, ys, batches] = [new Set<number>(), new Set<number>(), [] as Batch[]];
  const [least, most] = [Infinity, -Infinity].map((start) => new Float64Array(3).fill(start));
  const buffer = new Float64Array(3 * BATCH);
  let [filled, total, mayBeGrid] = [0, 0, true];
  const flush = (): void => {
    let [south, north] = [Infinity, -Infinity];
    for (let at = 0; at < filled; at += 3) {
      for (let axis = 0; axis < 3; axis++) {
        if (buffer[at + axis] < least[axis]) least[axis] = buffer[at + axis];
        if (buffer[at + axis] > most[axis]) most[axis] = buffer[at + axis];
      }
      south = Math.min(south, buffer[at + 1]);
      north = Math.max(north, buffer[at + 1]);
      if (!mayBeGrid) continue;
      xs.add(buffer[at]);
      ys.add(buffer[at + 1]);
    }
    const [offset, length] = [file.size, 8 * filled];
    file.write(bytesOf(buffer.subarray(0, filled)));
    const read = (): Float64Array =>
      toSamples(file.bytes(bytes.name).read(offset, length), 'float64') as Float64Array;
    batches.push({ south, north, read });
    [total, filled] = [total + filled / 3, 0];
    // Noise in the coordinates may give each column a few spellings, but not without end.
    mayBeGrid = Math.max(xs.size, ys.size) <= Math.max(1 << 19, 4 * limits.maxSide);
  };

  const [[xColumn, yColumn, zColumn], [xNotation, yNotation, zNotation]] = [
    columns.indices,
    notations,
  ];
  const checkSplit = splitNumberCheck(bytes.name, table, columns);
  readRecords(bytes, table, table.body[0].line, (fields, line) => {
    const x = fields.number(xColumn, xNotation);
    const y = fields.number(yColumn, yNotation);
    const z = fields.number(zColumn, zNotation);
    if (x === undefined || y === undefined || z === undefined || !Number.isFinite(x + y)) {
      // Blank lines, titles and footers, which have no number for a coordinate, are passed over.
      if (!/^[+-]?\d/.test(fields.text(xColumn)) && !Number.isFinite(y)) return;
      // So are points behind a #, though not a spreadsheet's `#VALUE!`.
      if (/^#(?![A-Z/0]+[!?]$)/.test(fields.text(0))) return;
      const axis = [x, y].findIndex((value) => !Number.isFinite(value));
      throw badField(bytes.name, line, fields, axis < 0 ? 2 : axis, columns);
    }
    checkSplit(fields, line);
    buffer[filled++] = x;
    buffer[filled++] = y;
    buffer[filled++] = z;
    if (filled === buffer.length) flush();
  });
  if (filled > 0) flush();
  if (total === 0) throw new BadData('it holds no points');
  return {
    count: total,
    bounds: [least[0], least[1], most[0], most[1]],
    relief: most[2] - least[2],
    batches,
    coordinates: mayBeGrid ? [xs, ys] : undefined,
  };
}

function badField(
  name: string,
  line: number,
  fields: Fields,
  axis: number,
  { indices }: Columns,
): Problem {
  const text = fields.text(indices[axis]);
  const remedy = text
    ? remedyFor(text)
    : 'Fill it in or remove the line. If the file is cut off, export it again.';
  const found = text ? quote(text) : 'nothing';
  return new Problem(
    422,
    `${quote(name)} has ${found} for ${'xyz'[axis]} in line ${count(line)}. ${remedy}`,
  );
}
