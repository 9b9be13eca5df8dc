import type { WebPModule } from '@jsquash/webp/codec/dec/webp_dec.js';
import { started } from '../../../../shared/formats/wasm-decoder.ts';
import { writeCodes } from '../worker/codes.ts';

export { serveJobs } from '../../../workers/jobs.ts';

/** As a chunk of its own, it is the same one that heightmapFile loads. */
const load = (): Promise<WebPModule> =>
  import('@jsquash/webp/codec/dec/webp_dec.js').then((codec) => codec.default());

let loading: ReturnType<typeof load> | undefined;

async function decodeWebp(file: Uint8Array<ArrayBuffer>): Promise<Float32Array> {
  const codec = await started('WebP', (loading ??= load()));
  const image = codec.decode(file);
  if (!image) throw new Error('it is a damaged WebP image.');
  return writeCodes(image.data, 4, new Float32Array(image.width * image.height));
}

export const JOBS = { decodeWebp };
