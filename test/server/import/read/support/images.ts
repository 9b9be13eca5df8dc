import { crc32, deflateSync } from 'node:zlib';
import { gridOf, HEIGHT, join, land, lowLand, pack, range, WIDTH } from './land.ts';

/** The pass of each pixel in a square of 8 × 8, as the PNG specification draws it. */
const ADAM7 = [
  '16462646',
  '77777777',
  '56565656',
  '77777777',
  '36463646',
  '77777777',
  '56565656',
  '77777777',
];

function pngChunk(type, data) {
  const body = join(type, data);
  return join(pack([data.length], 'uint32', true), body, pack([crc32(body)], 'uint32', true));
}

/** Writes a PNG whose rows take turns with the five filters. `claims` is the size in its header. */
export function png({
  valueAt = land,
  depth = 16,
  palette = false,
  interlaced = false,
  chunks = {},
  claims = [WIDTH, HEIGHT],
} = {}) {
  const channels = [valueAt(0, 0)].flat().length;
  const lines = (interlaced ? [...'1234567'] : ['']).flatMap((pass) => {
    const inPass = (col, row) => !pass || ADAM7[row % 8][col % 8] === pass;
    const rows = range(HEIGHT)
      .map((row) => range(WIDTH).flatMap((col) => (inPass(col, row) ? valueAt(col, row) : [])))
      .filter(({ length }) => length > 0)
      .map((values) => packBits(values, depth));
    return rows.map((row, y) =>
      filtered(y % 5, row, rows[y - 1] ?? [], Math.ceil((channels * depth) / 8)),
    );
  });
  const colourType = palette ? 3 : [0, 4, 2, 6][channels - 1];
  const data = deflateSync(join(lines));
  return join(
    '\x89PNG\r\n\x1a\n',
    pngChunk(
      'IHDR',
      join(pack(claims, 'uint32', true), Buffer.of(depth, colourType, 0, 0, +interlaced)),
    ),
    Object.entries(chunks).map(([type, bytes]) => pngChunk(type, bytes)),
    pngChunk('IDAT', data.subarray(0, 20)),
    pngChunk('IDAT', data.subarray(20)),
    pngChunk('IEND', join()),
  );
}

function packBits(values, depth) {
  const bits = values.map((value) => value.toString(2).padStart(depth, '0')).join('');
  return bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
}

function filtered(filter, row, above, step) {
  const bytes = row.map((byte, i) => {
    const [a, b, c] = [row[i - step] ?? 0, above[i] ?? 0, above[i - step] ?? 0];
    const [paeth] = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q));
    return byte - [0, a, b, (a + b) >> 1, paeth][filter];
  });
  return Buffer.of(filter, ...bytes);
}

/** The half float of a whole number from 1 to 2048. */
function toHalf(value) {
  const exponent = Math.floor(Math.log2(value));
  return ((exponent + 14) << 10) + value * 2 ** (10 - exponent);
}

/** Writes an OpenEXR file in rows, plain or with ZIP. `channels` is `{ name: valueAt }`. */
export function exr({
  channels = { Y: land },
  half = false,
  zip = false,
  claims = [WIDTH, HEIGHT],
} = {}) {
  const ints = (...values) => pack(values, 'int32');
  const attribute = (name, type, value) => join(`${name}\0${type}\0`, ints(value.length), value);
  const names = Object.keys(channels).sort();
  // The window does not start at the origin, which a reader must not assume.
  const window = ints(-3, 5, claims[0] - 4, claims[1] + 4);
  const header = join(
    'v/1\x01\x02\0\0\0',
    attribute(
      'channels',
      'chlist',
      join(
        names.map((name) => join(`${name}\0`, ints(half ? 1 : 2, 0, 1, 1))),
        '\0',
      ),
    ),
    attribute('compression', 'compression', Buffer.of(zip ? 3 : 0)),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    attribute('pixelAspectRatio', 'float', pack([1], 'float32')),
    attribute('screenWindowCenter', 'v2f', pack([0, 0], 'float32')),
    attribute('screenWindowWidth', 'float', pack([1], 'float32')),
    '\0',
  );
  const rows = zip ? 16 : 1;
  const chunks = range(Math.ceil(HEIGHT / rows)).map((n) => {
    const values = range(Math.min(rows, HEIGHT - n * rows)).flatMap((y) =>
      names.flatMap((name) => range(WIDTH).map((col) => channels[name](col, n * rows + y))),
    );
    const plain = half ? pack(values.map(toHalf), 'uint16') : pack(values, 'float32');
    const split = [0, 1].flatMap((odd) => [...plain.filter((_, i) => i % 2 === odd)]);
    const data = zip
      ? deflateSync(Buffer.from(split.map((byte, i) => byte - (split[i - 1] ?? 128) + 128)))
      : plain;
    return join(ints(5 + n * rows, data.length), data);
  });
  let at = header.length + 8 * chunks.length;
  return join(
    header,
    pack(
      chunks.map(({ length }) => (at += length) - length),
      'uint64',
    ),
    chunks,
  );
}

/** A 24-bit Windows bitmap in grey, with its rows from the bottom. */
export function bmp() {
  const rows = range(HEIGHT).map((y) => {
    const values = gridOf((col) => Array(3).fill(lowLand(col, HEIGHT - 1 - y)), WIDTH, 1);
    return join(Buffer.from(values), Buffer.alloc(-values.length & 3));
  });
  const size = 54 + HEIGHT * rows[0].length;
  return join(
    'BM',
    pack([size, 0, 54, 40, WIDTH, HEIGHT, 1 + (24 << 16), 0, 0, 0, 0, 0, 0], 'int32'),
    rows,
  );
}

export const pgm = () =>
  join(`P5\n# a comment\n${WIDTH} ${HEIGHT}\n65535\n`, pack(gridOf(land), 'uint16', true));
