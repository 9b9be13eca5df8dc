import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { count } from '../../../../../shared/format.ts';
import { unitMetres } from '../../../../../shared/geo/units.ts';
import { Problem } from '../../../../../shared/problem.ts';
import type { Bytes } from '../../../../../shared/formats/files/bytes.ts';
import type { Source } from '../../../../../shared/formats/files/source.ts';
import { fromCorner, type Metadata, type Raster } from '../../../../../shared/formats/raster.ts';
import { readPacked } from '../../../../../shared/formats/readers/packed.ts';
import { checkSize, damaged, quote } from '../../../../../shared/formats/refusals.ts';
import { NATIVE_ORDER, sizeOf, type SampleType } from '../../../../../shared/formats/samples.ts';
import type { ServerContext } from '../../disk.ts';
import type { Driver } from './drivers.ts';
import { findGdal, run, type Command } from './tools.ts';

/** For a header. The samples get this, and a second more for each quarter of a million. */
const BASE_SECONDS = 60;
const SAMPLES_A_SECOND = 250_000;
/** Room for the header that GDAL writes beside the samples. */
const HEADER_BYTES = 1 << 20;

const TYPES: Partial<Record<string, SampleType>> = {
  Byte: 'uint8',
  Int8: 'int8',
  UInt16: 'uint16',
  Int16: 'int16',
  UInt32: 'uint32',
  Int32: 'int32',
  Float32: 'float32',
};

/** What is used of the answer of `gdalinfo -json`. */
interface Info {
  size?: [number, number];
  geoTransform?: number[];
  coordinateSystem?: { wkt?: string };
  bands?: {
    type: string;
    colorInterpretation?: string;
    noDataValue?: number | string;
    scale?: number;
    offset?: number;
    unit?: string;
    metadata?: { IMAGE_STRUCTURE?: { PIXELTYPE?: string } };
  }[];
}

/** Has gdalinfo read the header, and gdal_translate write plain samples once they are asked for. */
export async function readWithGdal(
  driver: Driver,
  source: Source,
  context: ServerContext,
): Promise<Raster> {
  const { name } = source;
  const { scratch, limits, sources } = context;
  await driver.check?.(source);
  // A driver may look into the folder above, as ArcInfo's does for tables, so that is ours too.
  const folder = join(scratch.path(), 'upload');
  mkdirSync(folder, { recursive: true });
  const gdal = await findGdal(folder);
  if (!gdal?.drivers.includes(driver.names[0])) throw needsGdal(name, driver, Boolean(gdal));

  const staged = await driver.stage({ source, sources, folder });
  const call = async (command: Omit<Command, 'folder' | 'drivers'>): Promise<string> => {
    const drivers = [...driver.names, ...(command.program === 'gdalinfo' ? [] : ['ENVI'])];
    const args = ['-if', driver.names[0], ...command.args];
    const { printed, error, exceeded } = await run(gdal, { ...command, args, folder, drivers });
    if (exceeded) throw tooCostly(name, exceeded);
    if (error)
      throw damaged(
        name,
        `GDAL cannot read it as ${driver.title}, and says ${quote(error.replaceAll(folder, '').replaceAll(staged.name, name))}`,
      );
    return printed;
  };

  const args = ['-json', '-wkt_format', 'WKT1', '-norat', '-noct', '-nofl', '-nogcp', staged.name];
  const printed = await call({
    program: 'gdalinfo',
    args,
    maxSeconds: BASE_SECONDS,
    maxFileBytes: 0,
  });
  const info = parseInfo(name, printed);
  const [[width, height] = [0, 0], bands = []] = [info.size, info.bands];
  if (bands.length === 0) throw noSingleRaster(name);
  checkSize(name, width, height, limits);

  const [band] = bands;
  const roles = bands.map(({ colorInterpretation }) => colorInterpretation).join();
  // An image with near infrared often gives none of its bands a role.
  const isColour = roles.startsWith('Red,Green,Blue') || (driver.isImage && bands.length >= 3);
  const channels = (isColour ? 3 : 1) + Number(/^(Red,Green,Blue|Gray),Alpha/.test(roles));
  if (!isColour && bands.length > channels) {
    context.warn(`The file has ${bands.length} bands, of which the first was read as the heights.`);
  }
  const isSignedByte = band.metadata?.IMAGE_STRUCTURE?.PIXELTYPE === 'SIGNEDBYTE';
  const sampleType = isSignedByte ? 'int8' : (TYPES[band.type] ?? 'float64');
  const size = width * height * channels * sizeOf(sampleType);
  if (size > limits.maxUnpackedBytes) throw tooLarge(name, limits.maxUnpackedBytes);

  const translate = async (): Promise<Bytes> => {
    await call({
      program: 'gdal_translate',
      args: [
        ...[
          '-of',
          'ENVI',
          '-co',
          'INTERLEAVE=BIP',
          '-ot',
          TYPES[band.type] ? band.type : 'Float64',
        ],
        ...bands.slice(0, channels).flatMap((_, i) => ['-b', `${i + 1}`]),
        ...[staged.name, 'samples.raw'],
      ],
      maxSeconds: BASE_SECONDS + (width * height) / SAMPLES_A_SECOND,
      maxFileBytes: size + HEADER_BYTES,
    });
    return scratch.open(name, join(folder, 'samples.raw'));
  };
  let translated: Promise<Bytes> | undefined;
  const packing = { width, height, channels, sampleType, byteOrder: NATIVE_ORDER };
  return {
    ...packing,
    ...metadataOf(info, unitMetres(band.unit) ?? staged.unitMetres, context),
    unitless: driver.isImage && 'unless placed',
    read: (emit) => readPacked({ open: () => (translated ??= translate()) }, packing, emit),
  };
}

function parseInfo(name: string, printed: string): Info {
  try {
    // Older versions print what JSON has no words for.
    return JSON.parse(
      printed.replace(/([:,[]\s*)-?(NaN|Infinity)(?=\s*[,\]}])/g, '$1"NaN"'),
    ) as Info;
  } catch {
    throw damaged(name, 'GDAL finds a header that makes no sense');
  }
}

function metadataOf(info: Info, unit: number | undefined, { warn }: ServerContext): Metadata {
  const { geoTransform = [0, 1, 0, 0, 0, 1], coordinateSystem, bands: [band] = [] } = info;
  const [c, a, b, f, d, e] = geoTransform.map(Number);
  const crs = coordinateSystem?.wkt || undefined;
  let offset = Number(band.offset) || undefined;
  // Maps of the Moon and Mars add the body's radius, and so give distances from its centre.
  const radius = Number(/SPHEROID\["[^"]*",([\d.]+)/.exec(crs ?? '')?.[1]) / (unit ?? 1);
  if (offset && Math.abs(offset / radius - 1) < 0.01) {
    warn("The values are distances from the body's centre, so its radius was taken off them.");
    offset -= radius;
  }
  return {
    nodata: band.noDataValue === undefined ? undefined : Number(band.noDataValue),
    scale: (band.scale !== 1 && Number(band.scale)) || undefined,
    offset,
    unitMetres: unit,
    transform: String(geoTransform) === '0,1,0,0,0,1' ? undefined : fromCorner([a, b, c, d, e, f]),
    crs,
  };
}

const CONVERT = 'Convert it to GeoTIFF, as with gdal_translate.';

const needsGdal = (name: string, { title, names }: Driver, isInstalled: boolean): Problem =>
  new Problem(
    415,
    `${quote(name)} is ${title}, which Scarp reads through GDAL. ` +
      (isInstalled
        ? `The GDAL on the server lacks its ${names[0]} driver: install that, or send a GeoTIFF.`
        : "Install GDAL's command-line tools on the server (`apt install gdal-bin`, " +
          '`brew install gdal`, or OSGeo4W on Windows), or send a GeoTIFF.'),
  );

const tooCostly = (name: string, what: string): Problem =>
  new Problem(422, `GDAL went past its limit of ${what} on ${quote(name)}. ${CONVERT}`);

const tooLarge = (name: string, limit: number): Problem =>
  new Problem(
    413,
    `${quote(name)} unpacks to more than the limit of ${count(limit)} bytes. ` +
      'Crop or resample it, or raise the limit.',
  );

const noSingleRaster = (name: string): Problem =>
  new Problem(
    422,
    `${quote(name)} holds several rasters, or none. Export the one with the heights as GeoTIFF.`,
  );
