import { check } from '../../../shared/checks.ts';
import { isTileService, openTileService } from '../../tile-service/index.ts';
import { GeoOverlay } from '../geo-overlay.ts';
import type { GridMap, OverlayContext, Painter } from '../grid-map.ts';
import type { ImagePyramid } from './image-pyramid.ts';
import { IMAGERY_CHECKS, type ImageryOptions } from './options.ts';
import { ImageryPainter } from './painter.ts';
import { pyramidOfService } from './service.ts';

type ImagePart = string | URL | Blob;

const isPart = (part: unknown): part is ImagePart =>
  part instanceof Blob || part instanceof URL || (typeof part === 'string' && part !== '');

const NAMES_A_FILE = /^(data|blob):|^[^?#]*\.[a-z]\w*($|[?#])/i;

export class Imagery extends GeoOverlay {
  readonly #parts: ImagePart[];
  readonly #options: ImageryOptions;

  /** @internal */
  constructor(parts: ImagePart[], options: ImageryOptions) {
    super(options);
    this.#parts = parts;
    this.#options = options;
  }

  /** @internal */
  protected async painterFor(grid: GridMap, terrain: OverlayContext): Promise<Painter> {
    const pyramid = await this.#openPyramid(terrain);
    this.bounds = pyramid.bounds;
    this.attribution = pyramid.attribution ?? this.attribution;
    const painter = new ImageryPainter(pyramid, grid);
    return (tile, signal) => painter.paint(tile, signal);
  }

  async #openPyramid(terrain: OverlayContext): Promise<ImagePyramid> {
    const [first, ...sidecars] = this.#parts;
    const address = sidecars.length > 0 || first instanceof Blob ? null : `${first}`;
    if (address && isTileService(address)) return this.#openService(address, terrain);
    const { openImageFile } = await import('./file.ts');
    return openImageFile(this.#parts, this.#options, terrain).catch((error: unknown) => {
      if (!address || NAMES_A_FILE.test(address)) throw error;
      // A TileJSON's address need not end in anything.
      return this.#openService(address, terrain).catch(() => Promise.reject(error));
    });
  }

  async #openService(address: string, { signal }: OverlayContext): Promise<ImagePyramid> {
    const options = this.#options;
    const { fetchOptions } = options;
    const service = await openTileService(address, options, { signal, fetchOptions });
    return pyramidOfService(service, address.replace(/\?.*/, ''), options.tileSize, () =>
      this.repaint(),
    );
  }
}

/**
 * Imagery for `terrain.overlays.add`: a tile template, a TileJSON file, a PMTiles archive or a
 * georeferenced image. Give a list for an image with a world file or a .prj file.
 */
export function imagery(
  source: ImagePart | Iterable<ImagePart>,
  options: ImageryOptions = {},
): Imagery {
  const parts = isPart(source) || !(Symbol.iterator in Object(source)) ? [source] : [...source];
  if (parts.length === 0 || !parts.every(isPart)) {
    throw new TypeError(
      'imagery takes an address, a File or a Blob, or a list of an image and its sidecars.',
    );
  }
  return new Imagery(parts, check('', IMAGERY_CHECKS, options));
}
