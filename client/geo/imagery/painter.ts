/** Paints a terrain's overlay tiles from an image pyramid, whatever the projection of either. */
import type { ImageLevel } from '../../sources/heightmap-file/protocol.ts';
import { boxOf, grown, overlap, type Box } from '../clip.ts';
import {
  boxOfTile,
  quartersOf,
  type GridMap,
  type OverlayTile,
  type Painting,
} from '../grid-map.ts';
import { paintWorker } from '../worker/index.ts';
import type { Lattice } from '../worker/resample.ts';
import type { ImagePyramid } from './image-pyramid.ts';
import { areaPerPixel, fitLattice, turned } from './lattice.ts';
import { Pictures } from './pictures.ts';

// In pixels of the image to one of the tile. The coarsest level that has the first is used. Tiles get
// finer down to the second, so that the cubic filter does the magnifying, and a gap of one zoom is passed.
const SHARP = 0.8;
const EXHAUSTED = 0.3;

/** From far above a service's coarsest zoom, it is left out. */
const MAX_PIXELS = 2048 ** 2;

/** An image's bounds are found from a few points of its outline, which may bulge between them. */
const BOUNDS_MARGIN = 0.01;

/** How far the filter reaches, and how far pixels are filled past the lattice. */
const FILTER_PIXELS = 2;
const SPILL_PIXELS = 4;

const common = (a: Box, b: Box): Box =>
  a.map((side, k) => (k < 2 ? Math.max : Math.min)(side, b[k])) as Box;
const outward = (box: Box): Box =>
  box.map((side, k) => (k < 2 ? Math.floor : Math.ceil)(side)) as Box;
const areaOf = ([left, top, right, bottom]: Box): number =>
  Math.max(right - left, 0) * Math.max(bottom - top, 0);
const inPixels = <Points extends number[]>(points: Points, { width, height }: ImageLevel): Points =>
  points.map((value, n) => value * (n & 1 ? height : width)) as Points;

/** Where a tile lies on the image, from 0 to 1. `middle` is that of the turn of the Earth that `box` is in. */
interface Footprint {
  lattice: Lattice;
  box: Box;
  middle: number;
}

export class ImageryPainter {
  private readonly pictures: Pictures;
  /** The parts of the grid that the image may cover. */
  private readonly covered: Box[];
  private readonly goesRound: boolean;
  /** What is shown of the image, and the part of that which has pixels of its own. */
  private readonly extent: Box;
  private readonly held: Box;

  constructor(
    private readonly pyramid: ImagePyramid,
    private readonly grid: GridMap,
  ) {
    const { bounds, extent, period } = pyramid;
    this.pictures = new Pictures(pyramid);
    this.covered = grid
      .boxesOf(bounds)
      .map((box) => common(grown(box, BOUNDS_MARGIN * (box[2] - box[0])), grid.box))
      .filter(areaOf);
    this.goesRound = period > 0 && extent[2] - extent[0] > period * (1 - 1e-6);
    this.extent = this.goesRound ? [-Infinity, extent[1], Infinity, extent[3]] : extent;
    this.held = common(this.extent, [-Infinity, 0, Infinity, 1]);
  }

  async paint(tile: OverlayTile, signal: AbortSignal): Promise<Painting> {
    const footprint = this.footprintOf(tile);
    if (!footprint) return { finer: false };
    const { levels, period } = this.pyramid;
    const area = areaPerPixel(footprint.lattice, period);
    const sharpness = (z: number): number => Math.sqrt(area * levels[z]!.width * levels[z]!.height);
    const quarters = quartersOf(boxOfTile(tile)).map((quarter) =>
      this.covered.some((box) => overlap(box, quarter)),
    );

    let z = levels.findIndex(
      (level, z) => level && (sharpness(z) >= SHARP || z === levels.length - 1),
    );
    while (levels[z] && areaOf(inPixels(footprint.box, levels[z]!)) > MAX_PIXELS) z--;
    const errors: unknown[] = [];
    const painted = levels[z] && (await this.paintFrom(z, tile, footprint, signal, errors));
    const hasMore = painted
      ? sharpness(painted.z) > EXHAUSTED
      : errors.length === 0 && sharpness(levels.length - 1) > EXHAUSTED;
    signal.throwIfAborted();
    const error = this.pyramid.complaint ?? errors[0];
    this.pyramid.complaint = undefined;
    return { pixels: painted?.pixels, finer: hasMore && quarters, error };
  }

  private footprintOf(tile: OverlayTile): Footprint | null {
    const { col, row, cellsPerPixel } = tile;
    const { extent, period, place } = this.pyramid;
    const parts = this.covered.map((box) => common(box, boxOfTile(tile))).filter(areaOf);
    if (parts.length === 0) return null;
    const lattice = fitLattice(
      boxOf(parts.flat()).map((side, k) => (side - (k & 1 ? row : col)) / cellsPerPixel) as Box,
      (x, y) => place(...this.grid.toLonLat(col + x * cellsPerPixel, row + y * cellsPerPixel)),
      period,
    );

    const { points } = lattice;
    const middle = this.goesRound
      ? points[points.length / 2 - 1] || 0
      : (extent[0] + extent[2]) / 2;
    const box = boxOf(
      points.map((value, n) => (n & 1 ? value : middle + turned(value - middle, period))),
    );
    // Such a tile may hold a pole, or the far side of the turn.
    if (period && box[2] - box[0] > period / 2)
      [box[0], box[2]] = [middle - period / 2, middle + period / 2];
    return { lattice, middle, box: common(box, this.held) };
  }

  /** Also tells the finest level that it found. Gives nothing if it found none. */
  private async paintFrom(
    z: number,
    tile: OverlayTile,
    footprint: Footprint,
    signal: AbortSignal,
    errors: unknown[],
  ): Promise<{ pixels?: Uint8ClampedArray; z: number } | undefined> {
    const { lattice, box, middle } = footprint;
    const level = this.pyramid.levels[z]!;
    const source = outward(
      common(grown(inPixels(box, level), FILTER_PIXELS), inPixels(this.held, level)),
    );
    const finds = tilesUnder(source, level).map(async ({ x, y, used }) => {
      const found = await this.pictures.find({ z, x, y }, signal, errors);
      return found ? [{ ...found, used, place: placeOfAncestor(used, x, y, z - found.z) }] : [];
    });
    const pieces = (await Promise.all(finds)).flat();
    if (pieces.length === 0) return undefined;
    const finest = Math.max(...pieces.map((piece) => piece.z));
    if (finest < z) return this.paintFrom(finest, tile, footprint, signal, errors);

    signal.throwIfAborted();
    const { size } = tile;
    const { pixels, broken } = await paintWorker.run('warp', {
      size,
      pieces,
      source,
      lattice: { ...lattice, points: inPixels(lattice.points, level) },
      target: common(outward(grown(lattice.box, SPILL_PIXELS)), [0, 0, size, size]),
      extent: inPixels(this.extent, level),
      period: this.pyramid.period * level.width,
      middle: middle * level.width,
    });
    if (broken === undefined) return { pixels, z };
    this.pictures.reject(pieces[broken]);
    return this.paintFrom(z, tile, footprint, signal, errors);
  }
}

/** The tiles that hold a box of a level's pixels, each with its place. East of the last come the first again. */
function tilesUnder(box: Box, level: ImageLevel): { x: number; y: number; used: Box }[] {
  const { width, height, tileWidth, tileHeight } = level;
  const tiles = [];
  for (let y = Math.floor(box[1] / tileHeight); areaOf(box) > 0 && y * tileHeight < box[3]; y++) {
    for (let left = box[0]; left < box[2];) {
      const turn = width * Math.floor(left / width);
      const x = Math.floor((left - turn) / tileWidth);
      left = turn + Math.min((x + 1) * tileWidth, width);
      const used: Box = [
        turn + x * tileWidth,
        y * tileHeight,
        left,
        Math.min((y + 1) * tileHeight, height),
      ];
      tiles.push({ x, y, used });
    }
  }
  return tiles;
}

function placeOfAncestor(
  [left, top, right, bottom]: Box,
  x: number,
  y: number,
  levelsUp: number,
): Box {
  const [times, width, height] = [2 ** levelsUp, right - left, bottom - top];
  const [west, north] = [left - (x % times) * width, top - (y % times) * height];
  return [west, north, west + times * width, north + times * height];
}
