import { count } from '../../format.ts';
import { stepMetres, WGS84 } from '../../geo/ground.ts';
import { Problem } from '../../problem.ts';
import { extensionOf, type Source } from '../files/source.ts';
import { northUp, type Metadata, type ReadContext, type Reader } from '../raster.ts';
import { quote, tooManySamples } from '../refusals.ts';
import { sizeOf } from '../samples.ts';
import { readPacked } from './packed.ts';
import { smoothest, type Reading } from './smoothness.ts';

type Size = [width: number, height: number];

/** SRTM's three sizes, and those of the tiles that other surveys publish in its format. */
const USUAL_SIZES: Size[] = [
  [1201, 1201],
  [3601, 3601],
  [1801, 3601],
  [601, 1201],
  [7201, 7201],
  [10801, 10801],
];

/** At a third of an arc second a degree comes in 9 × 9 parts, with names such as `N19W156T44`. */
const PART = /[ns]\d\d[ew]\d{3}t\d\d(?!\d)/i;
const PARTS = 9;
/** Terrain is smoother than this, and rows that are read at a wrong width are rougher. */
const MAX_ROUGHNESS = 0.3;

/** Whether a file of any name may be a tile. */
export const hasUsualHgtSize = (bytes: number): boolean =>
  USUAL_SIZES.some(([width, height]) => 2 * width * height === bytes);

/** A tile is square, or far from the equator has half as many cells across. */
function sizeOfTile(samples: number): Size | undefined {
  const [side, half] = [Math.sqrt(samples), (1 + Math.sqrt(1 + 8 * samples)) / 4];
  if (Number.isInteger(side)) return [side, side];
  return Number.isInteger(half) ? [half, 2 * half - 1] : undefined;
}

/** The south-west corner that a name such as `N36W113` gives. */
function hgtCorner(name: string): [lon: number, lat: number] | undefined {
  const match = /([ns])(\d\d)[_-]?([ew])(\d{3})(?!\d)/.exec(name.toLowerCase());
  if (!match) return undefined;
  const lat = Number(match[2]) * (match[1] === 's' ? -1 : 1);
  const lon = Number(match[4]) * (match[3] === 'w' ? -1 : 1);
  return lat >= -90 && lat < 90 && Math.abs(lon) <= 180 ? [lon, lat] : undefined;
}

/** SRTM: one degree square of big-endian metres, from the north-west. An .hgts file has floats. */
export const readHgt: Reader = async (source, context) => {
  const extension = extensionOf(source.name);
  const sampleType = extension === 'hgts' ? 'float32' : 'int16';
  const samples = source.size / sizeOf(sampleType);
  if (samples > context.limits.maxSamples) throw tooManySamples(source.name, context.limits);
  const size = sizeOfTile(samples);
  if (!size || !(await isWhole(source, { width: size[0], height: size[1], sampleType }))) {
    const [coarse, fine] = [1201, 3601].map((side) => count(side ** 2 * sizeOf(sampleType)));
    throw new Problem(
      422,
      `${quote(source.name)} has ${count(source.size)} bytes, but an .${extension} tile is a ` +
        `square, such as ${coarse} (1201 × 1201) or ${fine} (3601 × 3601). ` +
        'It may be cut off: download it again.',
    );
  }
  const packing = { width: size[0], height: size[1], sampleType, byteOrder: 'big' } as const;
  return {
    ...packing,
    nodata: -32768,
    unitMetres: 1,
    ...placeByName(source, size, context),
    read: (emit) => readPacked(source, packing, emit),
  };
};

/**
 * A download that stops at 2,000,000 bytes is a square too. So a tile must divide its degree into
 * round parts, or else its rows must fit together.
 */
async function isWhole(source: Source, reading: Reading): Promise<boolean> {
  const cells = reading.width - 1;
  if (cells < 1 || 3600 % cells === 0 || cells % 600 === 0) return true;
  const { roughness } = smoothest(await source.open(), [reading], 'big');
  return roughness > 0 && roughness < MAX_ROUGHNESS;
}

function placeByName(source: Source, [width, height]: Size, context: ReadContext): Metadata {
  const { options, warn } = context;
  const [dx, dy] = [1 / (width - 1), 1 / (height - 1)];
  const name = hgtCorner(source.name) ? source.name : source.folder;
  const corner = hgtCorner(name);
  if (!corner) {
    const cell = 111_120 * dy;
    const guess = options.cellSize ? '' : `, and its cells are taken as ${cell.toFixed(1)} m`;
    warn(`The name gives no position, as N36W113.hgt does, so the tile has no bounds${guess}.`);
    return { cellSize: [cell, cell] };
  }
  const [west, south] = corner;
  if (!PART.test(name)) return { crs: 'EPSG:4326', transform: northUp(west, south + 1, dx, dy) };
  warn(
    'The name marks one of 81 parts of a degree. Scarp knows the size of such a part but not ' +
      'its place, so the tile has no bounds; a world file and `crs` set them.',
  );
  const metres = (x: number, y: number): number =>
    stepMetres(WGS84, south + 0.5, [x / PARTS, y / PARTS]);
  return { cellSize: [metres(dx, 0), metres(0, dy)] };
}
