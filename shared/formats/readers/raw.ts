import { count } from '../../format.ts';
import { Problem } from '../../problem.ts';
import { extensionOf, type Source } from '../files/source.ts';
import type { Reader } from '../raster.ts';
import { checkSize, quote, tooManySamples } from '../refusals.ts';
import { sizeOf, type SampleType } from '../samples.ts';
import { readPacked } from './packed.ts';
import { smoothest, type Reading } from './smoothness.ts';

const ANY: SampleType[] = ['uint16', 'int16', 'float32', 'uint8'];
const GIS: SampleType[] = ['int16', 'uint16', 'float32', 'uint8'];

/** What a headerless file may hold, by its extension, likeliest first. */
export const RAW_TYPES = new Map<string, SampleType[]>([
  ['r8', ['uint8']],
  ['r16', ['uint16', 'int16']],
  ['r32', ['float32', 'uint32']],
  ['f32', ['float32']],
  ['flt', ['float32']],
  ['raw', ANY],
  ['bin', ANY],
  ['dat', ANY],
  ['bil', GIS],
  ['bip', GIS],
  ['bsq', GIS],
]);

const NOISE = 0.8;
/** A larger file is refused without a hint, which would mean unpacking it. */
const MAX_HINT_BYTES = 256 << 20;

/** Plain samples from Unity, Unreal, World Machine and the like, with nothing to say what they are. */
export const readRaw: Reader = async (file, { options, limits, warn }) => {
  const source = withoutStart(file, options.skipBytes ?? 0);
  const types = options.sampleType
    ? [options.sampleType]
    : (RAW_TYPES.get(extensionOf(source.name)) ?? ANY);
  const fewest = source.size / Math.max(...types.map(sizeOf));
  if (fewest > limits.maxSamples) throw tooManySamples(source.name, limits);
  const readings = types.flatMap((type) => fit(source.size, type, options.width) ?? []);
  if (readings.length === 0) throw await askWidth(source, types[0], options.width);
  // The widest type gives the smallest grid. If even that is too large, nothing need be unpacked.
  const smallest = readings.reduce((a, b) => (b.height < a.height ? b : a));
  checkSize(source.name, smallest.width, smallest.height, limits);

  const bytes = await source.open();
  const verdict = smoothest(bytes, readings, options.byteOrder);
  const { width, height, sampleType, byteOrder } = verdict;
  if (!options.width && sizeOf(sampleType) !== sizeOf(types[0])) {
    // Twice as wide as high, 16-bit samples fill a square of bytes or of floats.
    const oblong = fit(source.size, types[0], (width * sizeOf(sampleType)) / sizeOf(types[0]));
    if (oblong && smoothest(bytes, [verdict, oblong]).sampleType === types[0]) {
      throw await askWidth(source, types[0]);
    }
  }

  const isNoise = verdict.roughness > NOISE;
  // Any file may be called .bin or .dat, so one must also look like terrain.
  if (/\.(bin|dat)$/i.test(source.name) && !options.width && (isNoise || width < 16)) {
    const detail = `${quote(source.name)} is in no heightmap format that Scarp knows.`;
    throw new Problem(415, `${detail} If it holds plain samples, give its \`width\`.`, 'width');
  }

  if (!options.width) {
    warn(
      `The file has no header, so it was taken as ${width} × ${height} samples; \`width\` sets that.`,
    );
  }
  if (sampleType !== types[0] || types.some((type) => sizeOf(type) !== sizeOf(sampleType))) {
    warn(`The samples were taken as ${sampleType}; \`sampleType\` sets that.`);
  }
  if (!options.byteOrder && sizeOf(sampleType) > 1) {
    warn(
      `The byte order was taken as ${byteOrder}-endian, which reads smoother; \`byteOrder\` sets it.`,
    );
  }
  if (isNoise && width * height > 256) {
    warn('The samples look like noise, so the width, the sample type or the file may be wrong.');
  }
  const packing = { width, height, sampleType, byteOrder };
  return {
    ...packing,
    guessed: { sampleType, byteOrder },
    unitless: true,
    read: (emit) => readPacked(source, packing, emit),
  };
};

/** The file without a header that Scarp does not know. */
function withoutStart(file: Source, skipBytes: number): Source {
  const size = file.size - skipBytes;
  if (size <= 0) {
    const detail = `${quote(file.name)} has ${count(file.size)} bytes`;
    throw new Problem(422, `${detail}, so \`skipBytes=${skipBytes}\` leaves no samples.`);
  }
  return { ...file, size, open: async () => (await file.open()).slice(file.name, skipBytes, size) };
}

function fit(bytes: number, sampleType: SampleType, given?: number): Reading | undefined {
  const samples = bytes / sizeOf(sampleType);
  const width = given ?? Math.sqrt(samples);
  const height = samples / width;
  return Number.isInteger(width) && Number.isInteger(height)
    ? { sampleType, width, height }
    : undefined;
}

async function askWidth(source: Source, sampleType: SampleType, given?: number): Promise<Problem> {
  const { name, size } = source;
  const shape = given ? `no whole number of rows of ${count(given)}` : 'no square of';
  const give = /\.(bil|bip|bsq|flt)$/i.test(name) ? 'Send its .hdr file with it, or give' : 'Give';
  const width = await likelyWidth(source, sampleType);
  const example = width ? `: \`width=${width}\` looks right` : ', as in `width=513`';
  return new Problem(
    422,
    `${quote(name)} has ${count(size)} bytes, which is ${shape} ${8 * sizeOf(sampleType)}-bit ` +
      `samples. ${give} its width${example}. If its samples are of another kind, give ` +
      '`sampleType`, and if a header comes first, `skipBytes`. If it is cut off, export it again.',
    'width',
  );
}

/** Of the widths that divide the file into an oblong, the one whose rows fit together best. */
async function likelyWidth(source: Source, sampleType: SampleType): Promise<number | undefined> {
  if (source.size > MAX_HINT_BYTES) return undefined;
  const side = Math.sqrt(source.size / sizeOf(sampleType));
  const readings: Reading[] = [];
  for (let width = Math.max(2, Math.ceil(side / 2)); width <= 2 * side; width++) {
    const reading = fit(source.size, sampleType, width);
    if (reading && reading.height >= 2) readings.push(reading);
  }
  if (readings.length === 0) return undefined;
  const { width, roughness } = smoothest(await source.open(), readings.slice(0, 32));
  return roughness < NOISE / 8 ? width : undefined;
}
