/**
 * JPEG and WebP, by the libraries that the server uses, compiled to WebAssembly. A browser's own
 * decoders give pixels only through a canvas, which may change colours or add noise for privacy.
 *
 * On bad data a codec exits, which reaches JavaScript as an exception of no fixed kind.
 */
import type { MozJPEGModule } from '@jsquash/jpeg/codec/dec/mozjpeg_dec.js';
import type { WebPModule } from '@jsquash/webp/codec/dec/webp_dec.js';
import { attempt } from '../../../../shared/errors.ts';
import { viewOf } from '../../../../shared/formats/files/binary.ts';
import { startsWith } from '../../../../shared/formats/files/source.ts';
import type { Reader } from '../../../../shared/formats/raster.ts';
import { webpHeader } from '../../../../shared/formats/readers/webp-header.ts';
import { BadData, checkSize, unsupported } from '../../../../shared/formats/refusals.ts';
import { bands } from '../../../../shared/formats/samples.ts';
import { started } from '../../../../shared/formats/wasm-decoder.ts';
import { serverOnly } from './server-only.ts';

interface Size {
  width: number;
  height: number;
}

const UNREADABLE = 'its image cannot be decoded';
const CUT_OFF = 'it is cut off before its last row';

export const readPicture: Reader = async (source, { limits }) => {
  const { name } = source;
  const isJpeg = startsWith(source, '\xff\xd8');
  if (!isJpeg && !startsWith(source, 'RIFF')) {
    throw serverOnly(name, 'a TIFF with JPEG or WebP compression');
  }
  const bytes = await source.open();
  const data = bytes.read(0, bytes.size);
  const stated = isJpeg ? { ...jpegSize(name, data), lossy: true } : webpHeader(data);
  checkSize(name, stated.width, stated.height, limits);
  // Exif may turn the image, so its size is known only once it is decoded.
  const { width, height, data: rgba } = await (isJpeg ? decodeJpeg(data) : decodeWebp(data));
  const pixels = new Uint8Array(rgba.buffer);
  return {
    width,
    height,
    channels: 4,
    sampleType: 'uint8',
    unitless: true,
    lossy: stated.lossy,
    read(emit) {
      for (const [row, count] of bands(height, 4 * width)) {
        const samples = pixels.slice(4 * width * row, 4 * width * (row + count));
        emit({ col: 0, row, width, samples });
      }
    },
  };
};

/** Segments are 0xff, a marker and a length. The markers 0xc0 to 0xc3, and 0xc9 up, start a frame. */
function jpegSize(name: string, data: Uint8Array): Size {
  const view = viewOf(data);
  for (let at = 2; at + 10 <= data.length;) {
    const marker = data[at + 1];
    if (data[at] !== 0xff || marker === 0xff) {
      at++;
    } else if ([0xc0, 0xc1, 0xc2, 0xc3, 0xc9, 0xca].includes(marker)) {
      if (data[at + 9] === 4) throw unsupported(name, 'is in CMYK', 'Save it again, in grey.');
      return { height: view.getUint16(at + 5), width: view.getUint16(at + 7) };
    } else {
      at += 2 + view.getUint16(at + 2);
    }
  }
  throw new BadData(CUT_OFF);
}

async function decodeJpeg(data: Uint8Array<ArrayBuffer>): Promise<ImageData> {
  const { default: load } = await import('@jsquash/jpeg/codec/dec/mozjpeg_dec.js');
  // libjpeg only warns of damage, and fills what it lacks with grey.
  let complaint = '';
  const codec = await started<MozJPEGModule>(
    'JPEG',
    load({ printErr: (line: string) => (complaint ||= line) }),
  );
  const image = attempt(() => codec.decode(data, true));
  if (image && !complaint) return image;
  throw new BadData(/premature end/i.test(complaint) ? CUT_OFF : UNREADABLE);
}

async function decodeWebp(data: Uint8Array<ArrayBuffer>): Promise<ImageData> {
  const { default: load } = await import('@jsquash/webp/codec/dec/webp_dec.js');
  const codec = await started<WebPModule>('WebP', load());
  const image = attempt(() => codec.decode(data));
  if (image) return image;
  throw new BadData(UNREADABLE);
}
