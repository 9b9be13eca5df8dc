import { messageOf } from '../../../shared/errors.ts';
import type { Bytes } from '../../../shared/formats/files/bytes.ts';
import { Problem } from '../../../shared/problem.ts';
import { knownProblem } from '../../failure.ts';
import sharp from '../../sharp.ts';
import { pathOf } from '../read/disk.ts';
import { LEVEL_FORMAT, LEVEL_HEADER_BYTES } from './levels.ts';
import type { Decodable } from './pixels.ts';

/** Colour profiles are heeded, and give 8-bit sRGB. Other 16-bit images keep their values. */
export async function openWithLibvips(
  bytes: Bytes,
  { autoOrient }: { autoOrient: boolean },
): Promise<Decodable> {
  const refuse = (error: unknown): never => {
    const name = JSON.stringify(bytes.name);
    const cause = messageOf(error).split('\n')[0].replaceAll(pathOf(bytes), bytes.name);
    const detail = `${name} is damaged, cut off or of an unusual kind (${cause}). Save it again.`;
    throw knownProblem(error) ?? new Problem(422, detail);
  };
  const image = sharp(pathOf(bytes), { limitInputPixels: false, failOn: 'error', autoOrient });
  const metadata = await image.metadata().catch(refuse);
  const { width, height } = autoOrient ? metadata.autoOrient : metadata;
  const isDeep = ['rgb16', 'grey16'].includes(metadata.space) && !metadata.hasProfile;
  const isGrey = isDeep && metadata.space === 'grey16';
  const white = isDeep ? 65535 : 255;
  return {
    ...{ width, height, pixelBytes: (metadata.hasAlpha ? 4 : 3) * (isDeep ? 2 : 1) },
    isGrey: metadata.channels < 3,
    async decode(path) {
      const converted = image.toColourspace(isDeep ? metadata.space : 'srgb');
      const { channels } = await converted.tiff(LEVEL_FORMAT).toFile(path).catch(refuse);
      return {
        ...{ path, offset: LEVEL_HEADER_BYTES, width, height, channels },
        sampleType: isDeep ? 'uint16' : 'uint8',
        colours: isGrey ? [0, 0, 0] : [0, 1, 2],
        alpha: channels % 2 === 0 ? { channel: channels - 1, opaque: white } : undefined,
        tones: [0, white],
      };
    },
  };
}
