/**
 * Paint as a quadtree of tiles over a unit square. A brush makes tiles only as fine as its own size
 * calls for, so memory follows what was painted, and neither the terrain's size nor the brush's.
 * Each tile holds all that its children do, coarser, which makes the tree its own mipmap.
 */
import {
  CELLS,
  enlarge,
  indexOf,
  isBlank,
  LAYERS,
  QUARTERS,
  shrink,
  stamp,
  TILE_BYTES,
  type Ellipse,
} from './tile.ts';

/** By name. Tiles are never changed, only replaced. One of no bytes stands for one that is removed. */
export type Tiles = Map<string, Uint8Array>;

export type Address = readonly [level: number, x: number, y: number];

/** A shader's 32-bit coordinates still tell eight places apart in a cell of this level. */
const FINEST_LEVEL = 15;
/** A brush gets at least this many samples to its radius. */
const SAMPLES_PER_RADIUS = 8;

export const PREFIX = 'paint/';
const REMOVED = new Uint8Array();

export const nameOf = (address: Address): string => PREFIX + address.join('/');

/** Null if the name is not that of a tile. */
export function addressOf(name: string): Address | null {
  const [level, x, y] = name.slice(PREFIX.length).split('/').map(Number);
  const fits = (n: number, count: number): boolean => Number.isInteger(n) && n >= 0 && n < count;
  const valid = fits(level, FINEST_LEVEL + 1) && fits(x, 2 ** level) && fits(y, 2 ** level);
  return valid && nameOf([level, x, y]) === name ? [level, x, y] : null;
}

export const childrenOf = ([level, x, y]: Address): Address[] =>
  QUARTERS.map(([east, south]) => [level + 1, 2 * x + east, 2 * y + south]);

/** The tiles that a brush replaces. Its outline is measured in the unit square. */
export function dab(
  tiles: ReadonlyMap<string, Uint8Array>,
  brush: Ellipse,
  layer: number | null,
  strength: number,
): Tiles {
  const radius = Math.min(brush.across, brush.down);
  const finest = Math.min(Math.ceil(Math.log2(SAMPLES_PER_RADIUS / CELLS / radius)), FINEST_LEVEL);
  const replaced: Tiles = new Map();
  const outlineIn = ([level, x, y]: Address): Ellipse => {
    const samples = CELLS * 2 ** level;
    const [i, j] = [brush.i * samples - x * CELLS, brush.j * samples - y * CELLS];
    return { i, j, across: brush.across * samples, down: brush.down * samples };
  };

  /** Returns the painted tile, unless the brush misses it. `make` gives it as its parent shows it. */
  const visit = (address: Address, make: () => Uint8Array): Uint8Array | undefined => {
    const [name, outline] = [nameOf(address), outlineIn(address)];
    if (Math.abs(outline.i - CELLS / 2) > CELLS / 2 + outline.across) return;
    if (Math.abs(outline.j - CELLS / 2) > CELLS / 2 + outline.down) return;
    const before = tiles.get(name) ?? (address[0] <= Math.max(finest, 0) ? make() : undefined);
    if (!before) return;

    const tile = before.slice();
    stamp(tile, outline, layer, strength);
    let isLeaf = true;
    childrenOf(address).forEach((child, n) => {
      const painted = visit(child, () => enlarge(before, QUARTERS[n]));
      if (painted) shrink(painted, outlineIn(child), tile, QUARTERS[n]);
      if ((replaced.get(nameOf(child)) ?? tiles.get(nameOf(child)))?.length) isLeaf = false;
    });
    if (!isLeaf || !isBlank(tile)) replaced.set(name, tile);
    else if (tiles.has(name)) replaced.set(name, REMOVED);
    return tile;
  };
  visit([0, 0, 0], () => new Uint8Array(TILE_BYTES));
  return replaced;
}

/** Each layer's share of a point of the unit square, from 0 to 1. */
export function sharesAt(tiles: ReadonlyMap<string, Uint8Array>, u: number, v: number): number[] {
  const shares = Array<number>(LAYERS).fill(0);
  for (let level = FINEST_LEVEL; level >= 0; level--) {
    const [x, y] = [u, v].map((along) => Math.min(Math.floor(along * 2 ** level), 2 ** level - 1));
    const tile = tiles.get(nameOf([level, x, y]));
    if (!tile) continue;
    const [i, j] = [(u * 2 ** level - x) * CELLS, (v * 2 ** level - y) * CELLS];
    const [west, north] = [i, j].map((along) => Math.min(Math.floor(along), CELLS - 1));
    for (const [east, south] of QUARTERS) {
      const weight = (1 - Math.abs(west + east - i)) * (1 - Math.abs(north + south - j));
      const at = indexOf(west + east, north + south);
      for (let n = 0; n < LAYERS; n++) shares[n] += (weight * tile[at + n]) / 255;
    }
    break;
  }
  return shares;
}
