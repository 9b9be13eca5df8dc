import { count } from '../../format.ts';
import { Problem } from '../../problem.ts';
import { extensionOf, stemOf, type Source } from '../files/source.ts';
import { parseNumber } from '../files/text.ts';
import { northUp, type Reader } from '../raster.ts';
import { checkSize, cutOff, quote, unsupported } from '../refusals.ts';
import { sizeOf, type SampleType } from '../samples.ts';
import { parseEnvi, type Header } from './hdr-envi.ts';
import { readPacked } from './packed.ts';
import { smoothest } from './smoothness.ts';
import { esriTransform } from './text/ascii-grid.ts';

/** BIL, BIP, BSQ or FLT samples, described by an .hdr file. */
export const readWithHeader: Reader = async (source, { sidecar, options, limits, warn }) => {
  const text = (await sidecar(source, 'hdr')) ?? '';
  const header = /^\s*ENVI/.test(text) ? parseEnvi(text) : parseEsri(text, source);
  const { width, height, bands, interleave, offset } = header;
  const headerName = `${stemOf(source.name)}.hdr`;
  const isCount = (n: number): boolean => Number.isSafeInteger(n) && n >= 0;
  if (![width, height, bands - 1, offset, header.rowBytes ?? 0].every(isCount)) {
    const detail = `${quote(headerName)} gives no valid numbers of rows, columns and bands.`;
    throw new Problem(422, `${detail} Send the ESRI or ENVI header that came with the samples.`);
  }
  checkSize(source.name, width, height, limits);
  const types = options.sampleType ? [options.sampleType] : header.types;
  if (types.length === 0) {
    const remedy = 'Convert it with `gdal_translate -ot Float32`.';
    throw unsupported(headerName, 'describes a kind of sample', remedy);
  }

  const size = sizeOf(types[0]);
  const plainRowBytes = width * size * (interleave === 'bsq' ? 1 : bands);
  const rowBytes = Math.max(header.rowBytes ?? 0, plainRowBytes);
  const needed = offset + height * rowBytes * (interleave === 'bsq' ? bands : 1);
  const sizes = `it has ${count(source.size)} bytes, and its header describes ${count(needed)}`;
  if (source.size < needed - (rowBytes - plainRowBytes)) throw cutOff(source.name, sizes);
  if (source.size >= needed + rowBytes) warn(`The file may not fit its header: ${sizes}.`);
  if (bands > 1) warn(`The file has ${bands} bands, of which the first was read as the heights.`);

  const given = options.byteOrder ?? header.byteOrder;
  const readings = types.map((sampleType) => ({ sampleType, width, height, offset }));
  const { sampleType, byteOrder } = smoothest(await source.open(), readings, given);
  if (types.length > 1) {
    warn(
      `The header gives no sample type, so it was taken as ${sampleType}; \`sampleType\` sets it.`,
    );
  }
  if (!given && size > 1) {
    warn(
      `The header gives no byte order, so it was taken as ${byteOrder}-endian; \`byteOrder\` sets it.`,
    );
  }
  const pixelStride = interleave === 'bip' ? bands : 1;
  const packing = { width, height, sampleType, byteOrder, offset, rowBytes, pixelStride };
  return {
    ...header.metadata,
    width,
    height,
    sampleType,
    read: (emit) => readPacked(source, packing, emit),
  };
};

function parseEsri(text: string, { name, size }: Source): Header {
  const words = new Map<string, string>();
  for (const line of text.toLowerCase().split(/[\r\n]/)) {
    const [key, value] = line.trim().split(/[\s=]+/);
    words.set(key, value);
  }
  const number = (key: string, fallback = NaN): number =>
    words.has(key) ? parseNumber(words.get(key)) : fallback;
  const [width, height] = [number('ncols'), number('nrows')];
  const [bands, offset] = [number('nbands', 1), number('skipbytes', 0)];
  const extension = extensionOf(name);
  const interleave =
    words.get('layout') ?? (['bip', 'bsq'].includes(extension) ? extension : 'bil');
  const bits = number(
    'nbits',
    8 * Math.max(1, Math.floor((size - offset) / (width * height * bands))),
  );
  const nodata = number('nodata', number('nodata_value'));
  const pixelType = words.get('pixeltype') ?? (extension === 'flt' ? 'float' : '');
  const order = words.get('byteorder')?.[0];

  const [dx, dy] = [number('xdim', number('cellsize')), number('ydim', number('cellsize'))];
  const transform = words.has('ulxmap')
    ? northUp(number('ulxmap'), number('ulymap'), dx, dy)
    : esriTransform(words, height);
  return {
    width,
    height,
    bands,
    interleave,
    offset,
    types: esriTypes(bits, pixelType, nodata),
    byteOrder: order === undefined ? undefined : order === 'm' ? 'big' : 'little',
    rowBytes: number(interleave === 'bsq' ? 'bandrowbytes' : 'totalrowbytes', 0),
    metadata: { nodata, transform, cellSize: dx > 0 && dy > 0 ? [dx, dy] : undefined },
  };
}

/** Without PIXELTYPE the format means unsigned, but USGS's own tiles are signed and do not say so. */
function esriTypes(bits: number, pixelType: string, nodata: number): SampleType[] {
  if (bits === 64) return /^[su]/.test(pixelType) ? [] : ['float64'];
  if (bits !== 8 && bits !== 16 && bits !== 32) return [];
  if (pixelType.startsWith('f')) return bits === 32 ? ['float32'] : [];
  if (pixelType.startsWith('s')) return [`int${bits}`];
  if (pixelType.startsWith('u')) return [`uint${bits}`];
  if (bits === 32) return ['float32', 'int32'];
  if (nodata < 0) return [`int${bits}`];
  return bits === 8 || nodata > 32767 ? [`uint${bits}`] : ['int16', 'uint16'];
}
