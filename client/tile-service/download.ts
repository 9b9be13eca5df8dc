/** One request to a tile service, with its retries. */
import { formatBytes } from '../../shared/format.ts';
import { Host } from './host.ts';

export type FetchOptions = Omit<RequestInit, 'signal'>;

export interface Download {
  bytes: Uint8Array<ArrayBuffer>;
  response: Response;
}

const ATTEMPTS = 4;
const FIRST_DELAY_MS = 250;
/** A request fails at once rather than wait longer for its host. */
const LONGEST_PAUSE_MS = 30_000;
/** Callers come and go while they share a request, so their own time limits might never end it. */
const TIMEOUT_MS = 45_000;
/** Far more than any tile, directory or TileJSON file has. */
const MAX_BYTES = 32 << 20;

const isPassing = (status: number): boolean => status === 408 || status === 429 || status >= 500;

/** Resolves with null if the host has nothing at that address. */
export async function download(
  url: URL,
  options: FetchOptions,
  signal: AbortSignal,
): Promise<Download | null> {
  const host = Host.of(url);
  for (let attempt = 1; ; attempt++) {
    const backOffMs = FIRST_DELAY_MS * 2 ** (attempt - 1) * (1 + Math.random() / 2);
    const { response, bytes } = await host.inTurn(async () => {
      await waitFor(host, url, signal);
      return inTime(url, signal, async (signal) => {
        const response = await send(host, url, { ...options, signal });
        if (response.ok) return { response, bytes: await bodyOf(response, url, options, signal) };
        response.body?.cancel().catch(() => undefined);
        // This comes before the next in line takes its turn.
        if (isPassing(response.status)) host.pause(pauseOf(response, backOffMs));
        return { response, bytes: null };
      });
    }, signal);

    if (bytes) return bytes.length === 0 || isPage(response, bytes) ? null : { bytes, response };
    if (response.status === 404 || response.status === 410) return null;
    if (!isPassing(response.status) || attempt === ATTEMPTS) throw refusal(url, response);
    await sleep(backOffMs, signal);
  }
}

async function inTime<T>(
  url: URL,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal.reason);
  const late = `${url} gave no answer in ${TIMEOUT_MS / 1000} s.`;
  const timer = setTimeout(() => controller.abort(new Error(late)), TIMEOUT_MS);
  signal.addEventListener('abort', abort);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}

async function waitFor(host: Host, url: URL, signal: AbortSignal): Promise<void> {
  for (let ms; (ms = host.pauseMs) > 0; await sleep(ms, signal)) {
    if (ms > LONGEST_PAUSE_MS) {
      throw new Error(
        `${url.host} has asked for no requests in the next ${Math.ceil(ms / 1000)} s.`,
      );
    }
  }
}

/** `Retry-After` is seconds or a date (RFC 9110). Without it, only a 429 speaks for the whole host. */
function pauseOf({ status, headers }: Response, backOffMs: number): number {
  const after = headers.get('Retry-After') ?? '';
  // The host's date is measured on the host's clock, if the page may see that.
  const now = Date.parse(headers.get('Date') ?? '') || Date.now();
  const ms = /^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - now;
  return ms > 0 ? ms : status === 429 ? backOffMs : 0;
}

async function send(host: Host, url: URL, init: RequestInit): Promise<Response> {
  try {
    const response = await fetch(url, init);
    host.hasAnswered = true;
    return response;
  } catch (cause) {
    init.signal!.throwIfAborted();
    throw new Error(await whyUnreachable(host, url, init.signal!), { cause });
  }
}

/** A browser hides why a request failed. One that asks to read nothing tells if the host is there. */
async function whyUnreachable(host: Host, url: URL, signal: AbortSignal): Promise<string> {
  const cors = '`Access-Control-Allow-Origin: *`';
  if (host.hasAnswered) {
    return `${url} could not be fetched. Check the connection, and that ${url.host} sends ${cors} with its 404s and other errors too.`;
  }
  const probe = await fetch(url, { method: 'HEAD', mode: 'no-cors', signal }).catch(() => null);
  return probe?.type === 'opaque'
    ? `${url.host} does not let this page read its tiles (CORS). Have it send ${cors}, and for an archive allow the \`Range\` header.`
    : `${url} could not be fetched. Check the address and the connection. A page on https cannot read from http.`;
}

async function bodyOf(
  response: Response,
  url: URL,
  options: FetchOptions,
  signal: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for (const reader = response.body?.getReader(); reader;) {
    const { value } = await reader.read().catch((cause: unknown) => {
      signal.throwIfAborted();
      throw new Error(`The transfer of ${url} was cut off.`, { cause });
    });
    if (!value) break;
    pieces.push(value);
    size += value.length;
    if (size <= MAX_BYTES) continue;
    reader.cancel().catch(() => undefined);
    if (new Headers(options.headers).has('Range')) throw ignoresRanges(url);
    throw new Error(
      `${url} has more than ${formatBytes(MAX_BYTES)}, so it is no tile or TileJSON.`,
    );
  }
  const bytes = new Uint8Array(size);
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}

/** Many hosts answer for a missing file with their home page. Some call any unknown type HTML. */
const isPage = ({ headers }: Response, bytes: Uint8Array): boolean =>
  /^text\/html/.test(headers.get('Content-Type') ?? '') &&
  /^\s*<(!|html|head)/i.test(new TextDecoder().decode(bytes.subarray(0, 64)));

export const ignoresRanges = (url: URL): Error =>
  new Error(
    `The host of ${url} ignores Range requests. Turn on byte serving there, and turn off compression for .pmtiles files.`,
  );

function refusal(url: URL, { status }: Response): Error {
  const key = 'Check the API key in the address, or the headers in `fetchOptions`.';
  const remedies: Partial<Record<number, string>> = {
    401: key,
    403: `${key} S3 also answers so for a missing tile, unless the bucket may be listed.`,
    429: 'The service limits your requests. Check the quota of your key.',
  };
  const otherwise = status >= 500 ? 'The service has a fault.' : 'Check the address.';
  return new Error(`${url} answered ${status}. ${remedies[status] ?? otherwise}`);
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    const timer = setTimeout(wake, ms);
    signal.addEventListener('abort', wake);
  });
}
