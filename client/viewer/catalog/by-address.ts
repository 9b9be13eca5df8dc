import type { HeightSource } from 'scarp';
import { heightmapFile, mapTiles } from 'scarp/sources';
import type { Elevation } from '../state/addresses.ts';

/** A TileJSON's address need not end in anything, so it is the files that are known by their names. */
const HEIGHTMAP = /\.(tiff?|hgt|png|exr|asc|xyz|dt[012]|zip|gz)$/i;
/** A template, whose braces a browser's address bar escapes, or an archive. */
const TILES = /\{|%7B|^pmtiles:/i;

export function sourceAt({ elevation, ...options }: Elevation): HeightSource {
  const isFile = !TILES.test(elevation) && HEIGHTMAP.test(elevation.split(/[?#]/)[0]);
  return isFile
    ? heightmapFile(elevation, { encoding: options.encoding })
    : mapTiles(elevation, options);
}
