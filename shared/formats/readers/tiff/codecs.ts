import type { Bytes } from '../../files/bytes.ts';
import type { Chunks } from '../../files/streams.ts';
import type { Zlib } from '../../files/zlib.ts';
import { BadData, unsupported } from '../../refusals.ts';
import { bytesOf } from '../../samples.ts';
import { started } from '../../wasm-decoder.ts';
import { REWRITE, type Layout } from './layout.ts';
import { lzw } from './lzw.ts';

/** Unpacks a strip or tile. Each chunk is valid until the next is asked for. */
export type Codec = (packed: Bytes) => Chunks;

/** A larger block is streamed, since a file may be one giant strip. */
const WHOLE_BYTES = 8 << 20;

/** By the value of the Compression field. */
const CODECS: Partial<Record<number, (layout: Layout, zlib: Zlib) => Codec | Promise<Codec>>> = {
  1: () => (packed) => packed.chunks(),
  5: lzw,
  8: deflate,
  32773: () => packBits,
  32946: deflate,
  34887: lerc,
  50000: zstd,
};

const UNREAD: Partial<Record<number, string>> = {
  2: 'CCITT',
  3: 'CCITT',
  4: 'CCITT',
  6: 'old-style JPEG',
  34712: 'JPEG 2000',
  34925: 'LZMA',
  50002: 'JPEG XL',
  52546: 'JPEG XL',
};

export async function codecOf(layout: Layout, zlib: Zlib): Promise<Codec> {
  const { compression, directory } = layout;
  const codec = await CODECS[compression]?.(layout, zlib);
  if (codec) return codec;
  const what = `uses ${UNREAD[compression] ?? `number ${compression}`} compression`;
  throw unsupported(directory.bytes.name, what, REWRITE);
}

const isSmall = (packed: Bytes, { blockBytes }: Layout): boolean =>
  Math.max(packed.size, blockBytes) <= WHOLE_BYTES;

function deflate(layout: Layout, zlib: Zlib): Codec {
  return (packed) =>
    isSmall(packed, layout)
      ? [zlib.inflateWhole(packed.read(0, packed.size), layout.blockBytes, WHOLE_BYTES)]
      : zlib.inflate(packed.chunks(), 'zlib');
}

function* packBits(packed: Bytes): Generator<Uint8Array> {
  const LONGEST_RUN = 129;
  const output = new Uint8Array((1 << 14) + LONGEST_RUN);
  for (let offset = 0; offset < packed.size;) {
    const input = packed.read(offset, Math.min(packed.size - offset, output.length));
    let [at, written] = [0, 0];
    while (at < Math.min(input.length, 1 << 14) && written < 1 << 14) {
      const control = input[at++];
      if (control < 128) {
        const literal = input.subarray(at, (at += control + 1));
        output.set(literal, written);
        written += literal.length;
      } else if (control > 128 && at < input.length) {
        output.fill(input[at++], written, (written += 257 - control));
      }
    }
    offset += at;
    yield output.subarray(0, written);
  }
}

async function loadZstd(): Promise<InstanceType<typeof import('zstddec/stream').ZSTDDecoder>> {
  const decoder = new (await import('zstddec/stream')).ZSTDDecoder();
  await started('ZSTD', decoder.init());
  return decoder;
}

async function zstd(layout: Layout): Promise<Codec> {
  const decoder = await loadZstd();
  return function* (packed) {
    if (isSmall(packed, layout)) {
      yield decoder.decode(packed.read(0, packed.size), layout.blockBytes);
      return;
    }
    // On bad data the decoder gives empty chunks without end. A good block has a few in a row.
    let empty = 0;
    try {
      for (const chunk of decoder.decodeStreaming(packed.chunks())) {
        empty = chunk.length === 0 ? empty + 1 : 0;
        if (empty > 16) break;
        yield chunk;
      }
    } catch (error) {
      if (!(error instanceof Error && error.message.startsWith('Incomplete'))) throw error;
    }
  };
}

/** LERC's header holds its own size, which is checked before the library allocates by it. */
async function lerc(layout: Layout, zlib: Zlib): Promise<Codec> {
  const { directory, blockWidth, blockHeight, blockBytes, stride, bits } = layout;
  const library = await import('lerc');
  await started('LERC', library.load());
  const wrapping = directory.numbers('lercParameters', 2)[1];
  const zstdDecoder = wrapping === 2 ? await loadZstd() : undefined;
  const maxBlobBytes = Math.ceil(1.5 * blockBytes) + 4096;

  const decode = (blob: Uint8Array): Uint8Array => {
    const info = library.getBlobInfo(blob);
    const fits = info.width === blockWidth && info.height <= blockHeight;
    if (!fits || info.bandCount !== 1 || info.depthCount > stride) throw new RangeError();
    const { pixels, mask, depthCount } = library.decode(blob, { returnInterleaved: true });
    const [values] = pixels;
    if (8 * values.BYTES_PER_ELEMENT !== bits) throw new RangeError();
    const valid = (pixel: number): boolean => info.validPixelCount > 0 && mask?.[pixel] !== 0;
    // The mask stands for the alpha channel of an image, and for the NaNs among floats.
    if (depthCount < stride) {
      return Uint8Array.from({ length: info.width * info.height * stride }, (_, i) => {
        const [pixel, channel] = [Math.floor(i / stride), i % stride];
        return channel < depthCount ? values[pixel * depthCount + channel] : 255 * +valid(pixel);
      });
    }
    if (layout.sampleType.startsWith('float') && info.validPixelCount * stride < values.length) {
      for (let i = 0; i < values.length; i++) if (!valid((i / stride) | 0)) values[i] = NaN;
    }
    return bytesOf(values);
  };

  return function* (packed) {
    let blob: Uint8Array = packed.read(0, Math.min(packed.size, maxBlobBytes));
    if (wrapping === 1) blob = zlib.inflateWhole(blob, maxBlobBytes);
    if (zstdDecoder) blob = zstdDecoder.decode(blob, maxBlobBytes);
    let block: Uint8Array;
    try {
      block = decode(blob);
    } catch {
      throw new BadData('its LERC data is not valid');
    }
    yield block;
  };
}
