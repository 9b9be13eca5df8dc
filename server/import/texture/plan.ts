/**
 * Works out what texture an upload makes, and decodes its images:
 *
 *   images      those among the files, with their positions
 *   placement   where each lies on the terrain
 *   tones       what their values mean
 *
 * warp.ts then draws them into the finest level, and bands.ts cuts each level into tiles.
 */
import { join } from 'node:path';
import { count } from '../../../shared/format.ts';
import { archiveOf, gather } from '../../../shared/formats/files/gather.ts';
import {
  findSidecar,
  findStray,
  isSidecar,
  readSidecar,
} from '../../../shared/formats/files/sidecars.ts';
import type { Source } from '../../../shared/formats/files/source.ts';
import { Unpacking } from '../../../shared/formats/files/unpacking.ts';
import type { ReadContext } from '../../../shared/formats/raster.ts';
import { Problem } from '../../../shared/problem.ts';
import type { TerrainInfo } from '../../../shared/schema/terrain.ts';
import type { TextureOptions } from '../../../shared/schema/texture-options.ts';
import type { Limits } from '../../limits.ts';
import type { InputFile } from '../input-file.ts';
import { DiskScratch, type ServerContext } from '../read/disk.ts';
import { host } from '../read/index.ts';
import { chooseImages, type Chosen } from './choose.ts';
import { isImage, openImage, type Image } from './images.ts';
import { createLevel, LEVEL_HEADER_BYTES, UNCOVERED, type Level } from './levels.ts';
import type { Pixels } from './pixels.ts';
import { refuseOthers } from './refusals.ts';
import { withTrueAlpha, withVisibleTones } from './tones.ts';
import type { Layer } from './warp.ts';

export interface TextureOrder {
  files: InputFile[];
  options: TextureOptions;
  terrain: Pick<TerrainInfo, 'width' | 'height' | 'georeference'>;
  limits: Limits;
  scratchDir: string;
}

export interface TexturePlan {
  finest: Level;
  /** What is still to be drawn into the finest level, from the top layer down. */
  layers: Layer[];
  /** Of the same size, for images that are placed by their coordinates. */
  coverage?: Level;
  warnings: string[];
}

export async function planTexture(order: TextureOrder): Promise<TexturePlan> {
  const { scratchDir, limits } = order;
  const scratch = new DiskScratch(scratchDir);
  const warnings = new Set<string>();
  const warn = (sentence: string): void => void warnings.add(sentence);
  try {
    const images = await openImages(order, scratch, warn);
    const { width, height, isPlaced, taken } = chooseImages(images, order, warn);
    checkUnpacked(taken, limits);
    const decoded: Pixels[] = [];
    for (const [n, { image }] of taken.entries()) {
      const pixels = await image.decode(join(scratchDir, `image-${n}.tif`));
      decoded.push(image.isSurvey ? withTrueAlpha(pixels) : pixels);
      if (pixels.alpha && !decoded[n].alpha) {
        warn('A band that is marked as alpha looks like near infrared, and was left out.');
      }
    }
    const layers = withVisibleTones(decoded).map((pixels, n) => ({
      ...taken[n].placement,
      pixels,
    }));

    if (!isPlaced && isLevel(decoded[0])) {
      return {
        finest: { path: decoded[0].path, width, height },
        layers: [],
        warnings: [...warnings],
      };
    }
    const level = (name: string): Level => ({ path: join(scratchDir, name), width, height });
    const finest = await createLevel(level('finest.tif'), UNCOVERED, 3);
    const coverage = isPlaced ? await createLevel(level('coverage.tif'), 0, 1) : undefined;
    return { finest, layers, coverage, warnings: [...warnings] };
  } finally {
    scratch.close();
  }
}

/** A trick for speed: what libvips makes of most pictures is a level already. */
const isLevel = ({ offset, channels, sampleType, maskPath, nodata }: Pixels): boolean =>
  offset === LEVEL_HEADER_BYTES &&
  channels === 3 &&
  sampleType === 'uint8' &&
  (maskPath ?? nodata) === undefined;

async function openImages(
  { files, options, limits }: TextureOrder,
  scratch: DiskScratch,
  warn: ReadContext['warn'],
): Promise<Image[]> {
  const mayBeOfUse = async (source: Source): Promise<boolean> =>
    isImage(source) || archiveOf(source, host.archives) !== undefined;
  const sources = await gather(
    files.map(({ name, path }) => scratch.open(name, path)),
    new Unpacking({ scratch, limits, host }, mayBeOfUse),
  );
  const context: ServerContext = {
    ...{ host, limits, scratch, sources, warn, options: { crs: options.crs } },
    async sidecar(source, ...extensions) {
      const found = findSidecar(sources, source, extensions) ?? findStray(sources, extensions);
      return found && readSidecar(found);
    },
  };
  const candidates = sources.filter((source) => !isSidecar(source));
  const pictures = candidates.filter(isImage);
  if (pictures.length === 0) throw refuseOthers(candidates);
  // A tile that is empty, or is a login page, must not pass for one that is missing.
  const lost = candidates.find(
    (one) => !isImage(one) && /\.(tiff?|jpe?g|png|jp2)$/i.test(one.name),
  );
  if (lost) throw refuseOthers([lost]);

  const images: Image[] = [];
  for (const source of pictures)
    images.push(await openImage(source, limits.maxTextureSide, context));
  return images;
}

function checkUnpacked(taken: Chosen['taken'], { maxUnpackedBytes }: Limits): void {
  const bytes = taken.reduce(
    (sum, { image }) => sum + image.width * image.height * image.pixelBytes,
    0,
  );
  if (taken.length === 1 || bytes <= maxUnpackedBytes) return;
  throw new Problem(
    413,
    `The ${taken.length} images unpack to more than the limit of ${count(maxUnpackedBytes)} bytes. ` +
      'Scale them down, or raise --max-unpacked-bytes.',
  );
}
