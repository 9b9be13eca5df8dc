/**
 * GDAL's virtual raster, as gdalbuildvrt and gdal_translate write it: a grid, and for each source a
 * rectangle of it and of the grid (https://gdal.org/drivers/raster/vrt.html). The paths in it are only
 * ever compared with the names of the files that came with it. None is opened.
 */
import { count } from '../../format.ts';
import { unitMetres } from '../../geo/units.ts';
import { Problem } from '../../problem.ts';
import type { Source } from '../files/source.ts';
import { decodeText, parseNumber } from '../files/text.ts';
import type { HeightRaster } from '../open.ts';
import { mirror } from '../placement/orientation.ts';
import { fromCorner, type Metadata, type Raster, type ReadContext } from '../raster.ts';
import {
  BadData,
  checkSize,
  Companion,
  OnlyNodata,
  quote,
  unsupported,
  type ReadLimits,
} from '../refusals.ts';
import { paintedRaster } from './paint.ts';
import { intersect, type Piece } from './piece.ts';
import { childOf, parseXml, textOf, type XmlElement } from './xml.ts';

const MAX_VRT_BYTES = 16 << 20;
/** One file may be a source several times. */
const SOURCES_PER_ENTRY = 10;
/** GDAL prints its rectangles with a little rounding noise. */
const SLACK_CELLS = 0.01;
const SOURCES = /^(Simple|Complex|Averaged)Source$/;
/** Elements of a source that change its values in other ways than by a scale and an offset. */
const COMPUTATIONS = ['LUT', 'Exponent', 'ColorTableComponent'];
const REMEDY = 'Send its sources without it, or a GeoTIFF made of it by gdal_translate.';

type Rectangle = [x: number, y: number, width: number, height: number];

export interface Vrt {
  dataset: XmlElement;
  band: XmlElement;
  /** Later ones lie over earlier ones. */
  entries: { element: XmlElement; source: Source }[];
}

export const isVrt = ({ head }: Source): boolean =>
  /^\s*(<[?!][^<>]*>\s*){0,9}<VRTDataset[\s>]/.test(decodeText(head));

/** Reads a VRT, and finds its sources among `others`. */
export async function parseVrt(vrt: Source, others: Source[], limits: ReadLimits): Promise<Vrt> {
  if (vrt.size > MAX_VRT_BYTES) {
    throw new Problem(
      413,
      `${quote(vrt.name)} is a VRT of over ${count(MAX_VRT_BYTES)} bytes. ${REMEDY}`,
    );
  }
  const dataset = parseXml(decodeText((await vrt.open()).read(0, vrt.size)));
  const band = childOf(dataset, 'VRTRasterBand');
  const elements = band?.children.filter(({ name }) => name.endsWith('Source')) ?? [];
  const special = [
    dataset.attributes.get('subClass'),
    band?.attributes.get('subClass'),
    ...elements.map(computationIn),
  ].find((kind) => kind && kind !== 'VRTSourcedRasterBand');
  if (special) {
    const refusal = unsupported(vrt.name, `is a VRT with ${quote(special)}`, REMEDY);
    // Warping changes no heights, so the sources do as well.
    if (special !== 'VRTWarpedDataset') throw refusal;
    throw new Companion(refusal.status, refusal.detail, 'a warped VRT');
  }
  if (elements.length > SOURCES_PER_ENTRY * limits.maxArchiveEntries) {
    const limit = `${SOURCES_PER_ENTRY} times the limit of ${count(limits.maxArchiveEntries)} files`;
    throw new Problem(
      413,
      `${quote(vrt.name)} has ${count(elements.length)} sources, past ${limit}. ${REMEDY}`,
    );
  }
  if (!band || elements.length === 0) throw new BadData('it names no source');

  const byName = new Map<string, Source[]>();
  for (const other of others) {
    const key = other.name.toLowerCase();
    byName.set(key, [...(byName.get(key) ?? []), other]);
  }
  const entries = elements.map((element) => {
    const path = textOf(element, 'SourceFilename') ?? '';
    const parts = partsOf(`${vrt.folder}/${path}`);
    const source = closest(byName.get(parts[0]) ?? [], parts);
    if (source && isVrt(source)) throw unsupported(vrt.name, 'has a VRT as a source', REMEDY);
    if (source) return { element, source };
    throw new Problem(
      422,
      `${quote(vrt.name)} needs ${quote(path)}, which did not come with it. A VRT reaches no other ` +
        'file: send it with its sources, in one upload or archive, or with `scarp import --mosaic`.',
    );
  });
  return { dataset, band, entries };
}

function computationIn(element: XmlElement): string | undefined {
  if (!SOURCES.test(element.name)) return element.name;
  const band = textOf(element, 'SourceBand') ?? '1';
  return band === '1' ? COMPUTATIONS.find((name) => childOf(element, name)) : `band ${band}`;
}

/** A path's name, and then its folders from the inside out. */
function partsOf(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.toLowerCase().split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.reverse();
}

/** An upload may have lost its folders, and a path may be another machine's, so the most alike wins. */
function closest(namesakes: Source[], wanted: string[]): Source | undefined {
  const likeness = namesakes.map(({ folder, name }) => {
    const parts = [...partsOf(`${folder}/${name}`), ''];
    const same = parts.findIndex((part, n) => part !== (wanted[n] ?? ''));
    return same < 0 ? Infinity : same;
  });
  const most = Math.max(...likeness);
  return likeness.indexOf(most) === likeness.lastIndexOf(most)
    ? namesakes[likeness.indexOf(most)]
    : undefined;
}

export async function readVrt(
  { dataset, band, entries }: Vrt,
  { name, open }: { name: string; open(source: Source): Promise<HeightRaster> },
  context: ReadContext,
): Promise<Raster> {
  const [width, height] = ['rasterXSize', 'rasterYSize'].map((key) =>
    parseNumber(dataset.attributes.get(key)),
  );
  checkSize(name, width, height, context.limits);
  const [c, a, b, f, d, e] =
    textOf(dataset, 'GeoTransform')
      ?.split(',')
      .map((term) => parseNumber(term)) ?? [];
  const nodata = numberIn(band, 'NoDataValue');

  const tiles = new Map<Source, HeightRaster>();
  const pieces: Piece[] = [];
  for (const [n, { element, source }] of entries.entries()) {
    if (!tiles.has(source)) {
      const tile = await open(source).catch((error: unknown) => {
        if (!(error instanceof OnlyNodata)) throw error;
      });
      if (!tile) continue;
      // Sources are opened north-up, but rectangles count rows as the VRT does.
      const raster = mirror(tile.raster, false, e > 0 && tile.raster.transform !== undefined);
      const marker = numberIn(element, 'NODATA') ?? raster.nodata ?? nodata;
      tiles.set(source, {
        ...tile,
        raster: { ...raster, unitless: tile.raster.unitless, nodata: marker },
      });
    }
    const piece = pieceOf(element, tiles.get(source)!, -n);
    const window = intersect(piece.window, { col: 0, row: 0, width, height });
    if (window) pieces.push({ ...piece, window });
  }
  if (pieces.length === 0) throw new BadData('none of its sources lies on its grid');
  if (pieces.some(({ isExact }) => !isExact))
    context.warn(`Sources of ${quote(name)} were resampled to its grid.`);
  const [{ raster: first }] = tiles.values();
  // A VRT that scales its sources has applied their scale or changed their unit.
  const isScaled = pieces.some(({ scale = 1, offset = 0 }) => scale !== 1 || offset !== 0);
  const inherited: Metadata = isScaled ? {} : first;
  return {
    ...paintedRaster({ width, height, pieces }, context),
    transform: e === undefined ? undefined : fromCorner([a, b, c, d, e, f]),
    crs: textOf(dataset, 'SRS') ?? first.crs,
    scale: numberIn(band, 'Scale') || inherited.scale,
    offset: numberIn(band, 'Offset') ?? inherited.offset,
    unitMetres: unitMetres(textOf(band, 'UnitType')) ?? inherited.unitMetres,
    unitless: first.unitless && 'unless placed',
  };
}

function numberIn(element: XmlElement, name: string): number | undefined {
  const number = parseNumber(textOf(element, name));
  return Number.isFinite(number) ? number : undefined;
}

function rectangleIn(element: XmlElement, name: string): Rectangle | undefined {
  const attributes = childOf(element, name)?.attributes;
  if (!attributes) return undefined;
  const [x, y, width, height] = ['xOff', 'yOff', 'xSize', 'ySize'].map((key) =>
    parseNumber(attributes.get(key)),
  );
  if (
    [x, y, width, height].every((value) => Math.abs(value) < 2 ** 31) &&
    Math.min(width, height) > 1e-6
  ) {
    return [x, y, width, height];
  }
  throw new BadData(`a ${name} in it is no rectangle`);
}

/** Rectangles run from the corner of one pixel to that of another. */
function pieceOf(element: XmlElement, tile: HeightRaster, rank: number): Piece {
  const sides = [tile.raster.width, tile.raster.height];
  const from = rectangleIn(element, 'SrcRect') ?? [0, 0, sides[0], sides[1]];
  const to = rectangleIn(element, 'DstRect') ?? from;
  const isExact = [0, 1].every((axis) => {
    const shift = from[axis] - to[axis];
    return (
      Math.abs(shift - Math.round(shift)) + Math.abs(from[axis + 2] - to[axis + 2]) < SLACK_CELLS
    );
  });
  const [x, y] = [0, 1].map((axis) => {
    const step = isExact ? 1 : from[axis + 2] / to[axis + 2];
    const shift = from[axis] - 0.5 + (0.5 - to[axis]) * step;
    const origin = isExact ? Math.round(shift) : shift;
    // The samples whose centres lie in the rectangle, and on the source.
    const first = Math.ceil(Math.max(to[axis] - 0.5, (-0.5 - origin) / step));
    const last = Math.floor(
      Math.min(to[axis] + to[axis + 2] - 0.5, (sides[axis] - 0.5 - origin) / step),
    );
    return { step, origin, first, length: last - first + 1 };
  });
  return {
    tile,
    window: { col: x.first, row: y.first, width: x.length, height: y.length },
    toTile: (col, row) => [x.origin + col * x.step, y.origin + row * y.step],
    isExact,
    rank,
    scale: numberIn(element, 'ScaleRatio'),
    offset: numberIn(element, 'ScaleOffset'),
  };
}
