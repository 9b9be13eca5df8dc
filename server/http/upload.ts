/** Streams a request's files to disk, under names of our own. */
import { setMaxListeners } from 'node:events';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { Busboy } from '@fastify/busboy';
import type { FastifyRequest } from 'fastify';
import { formatBytes } from '../../shared/format.ts';
import { knownProblem } from '../failure.ts';
import type { InputFile } from '../import/input-file.ts';
import { stallMs, type Limits } from '../limits.ts';
import { Problem } from '../../shared/problem.ts';

const FIELDS = { fields: 50, fieldSize: 2 ** 16 };
const MAX_NAME_LENGTH = 255;

export interface Upload {
  files: InputFile[];
  fields: Record<string, string>;
  bytes: number;
}

interface Destination {
  folder: string;
  limits: Limits;
  signal: AbortSignal;
}

function tooLarge({ maxUploadBytes }: Limits): Problem {
  return new Problem(
    413,
    `The upload is over the limit of ${formatBytes(maxUploadBytes)}. Compress or crop the file, ` +
      'or raise --max-upload-bytes.',
  );
}

export function checkDeclaredSize(request: FastifyRequest, limits: Limits): void {
  if (Number(request.headers['content-length']) > limits.maxUploadBytes) throw tooLarge(limits);
}

/** Settles only when nothing is being written any more. */
export async function receiveUpload(request: FastifyRequest, to: Destination): Promise<Upload> {
  const upload: Upload = { files: [], fields: {}, bytes: 0 };
  const writes: Promise<unknown>[] = [];
  const failure = new AbortController();
  setMaxListeners(0, failure.signal);
  const fail = (error: unknown): void => failure.abort(error);
  const newFile = (name: string): Writable => {
    const path = join(to.folder, `upload-${upload.files.length}`);
    upload.files.push({ name: [...name].slice(-MAX_NAME_LENGTH).join(''), path });
    const file = createWriteStream(path, { signal: failure.signal, highWaterMark: 2 ** 20 });
    writes.push(finished(file).catch(fail));
    return file;
  };

  const isForm = /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
  const { filename } = request.query as { filename?: string };
  const sink = isForm
    ? parseForm(request, upload, { newFile, failure, limits: to.limits })
    : newFile(filename ?? 'upload');
  const cancel = (): void => fail(to.signal.reason);
  to.signal.addEventListener('abort', cancel);
  if (to.signal.aborted) cancel();
  upload.bytes = await pour(request.raw, sink, to.limits, failure);
  await Promise.all(writes);
  to.signal.removeEventListener('abort', cancel);

  failure.signal.throwIfAborted();
  if (upload.files.length === 0 || (upload.bytes === 0 && filename === undefined)) {
    throw new Problem(
      400,
      'The request holds no file. Send a form with a "file" part, as in curl -F file=@map.tif, ' +
        'or the file itself with ?filename=.',
    );
  }
  return upload;
}

/** Unlike a pipeline, this leaves the request alive when it fails, so that it can be answered. */
async function pour(
  body: Readable,
  sink: Writable,
  limits: Limits,
  failure: AbortController,
): Promise<number> {
  const { signal } = failure;
  const stall = new Problem(408, 'The upload stalled. Send it again.');
  const timer = setTimeout(() => failure.abort(stall), stallMs(limits));
  let bytes = 0;
  const count = (chunk: Buffer): void => {
    timer.refresh();
    if ((bytes += chunk.length) > limits.maxUploadBytes) failure.abort(tooLarge(limits));
  };
  finished(body).catch(() => failure.abort(new Problem(400, 'The upload broke off.')));
  body.on('data', count).pipe(sink);
  await new Promise((resolve) => {
    if (signal.aborted) resolve(undefined);
    signal.addEventListener('abort', resolve);
    sink.once('finish', resolve);
  });
  clearTimeout(timer);
  body.off('data', count).unpipe(sink);
  return bytes;
}

interface FormHandlers {
  newFile(name: string): Writable;
  failure: AbortController;
  limits: Limits;
}

function parseForm(request: FastifyRequest, upload: Upload, handlers: FormHandlers): Writable {
  const { newFile, failure, limits } = handlers;
  const fail = (error: unknown): void => failure.abort(error);
  const malformed = new Problem(
    400,
    'The multipart form is malformed or cut off. Let the HTTP client set Content-Type, with its ' +
      'boundary, and send it again.',
  );
  const failed = (error: unknown): void => fail(knownProblem(error) ?? malformed);
  const refuse = (detail: string) => (): void => fail(new Problem(413, detail));
  try {
    const files = limits.maxArchiveEntries;
    let written = Promise.resolve();
    return new Busboy({
      headers: { 'content-type': request.headers['content-type'] ?? '' },
      limits: { ...FIELDS, files },
      // Folders tell `dem/a.tif` from `slope/a.tif`. A name is never used as a path.
      preservePath: true,
      isPartAFile: (field, _type, name) => field === 'file' || name !== undefined,
    })
      .on('file', (_field, stream, name) => {
        stream.on('error', failed);
        // One at a time, since hundreds of small tiles can arrive in a moment.
        written = written.then(async () => {
          if (!failure.signal.aborted)
            await pipeline(stream, newFile(name || 'upload')).catch(failed);
        });
      })
      .on('field', (field, value) => (upload.fields[field] = value))
      .on(
        'filesLimit',
        refuse(`An upload has at most ${files} files. Send fewer, or raise --max-archive-entries.`),
      )
      .on('fieldsLimit', refuse(`A form has at most ${FIELDS.fields} fields. Send only options.`))
      .on('error', failed);
  } catch {
    throw malformed;
  }
}
