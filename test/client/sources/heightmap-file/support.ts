import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { portableChunks } from '../../../../scripts/portable-chunks.js';
import { describeHeightmap } from '../../../../shared/formats/describe.ts';
import { alias } from '../../../../vite.config.js';
import { openPage } from '../../../support/page.ts';

/** Bundles a module as a user's site would, with its chunks apart. */
async function bundleChunks(entry) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    resolve: { alias },
    plugins: [portableChunks()],
    build: { write: false, minify: false, lib: { entry, formats: ['es'], fileName: 'main' } },
  });
  return output.filter(({ type }) => type === 'chunk');
}

/** A page with `heightmapFile` and the analysers, and a host for its files on another origin. */
export async function openSite(entry = fileURLToPath(new URL('page.ts', import.meta.url))) {
  const [chunks, site, host] = await Promise.all([
    bundleChunks(entry),
    openPage('export {}'),
    startHost(),
  ]);
  for (const { fileName, code } of chunks)
    site.files.set(`/${fileName}`, ['text/javascript', code]);

  /** Starts afresh, under a Content Security Policy if one is given. */
  async function reload(policy = '') {
    const meta = policy && `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
    site.files.set('/', ['text/html', `<!doctype html>${meta}<link rel="icon" href="data:,">`]);
    await site.page.reload();
    await site.page.evaluate('import("/main.js").then((all) => void Object.assign(window, all))');
  }
  await reload();

  /** What the page makes of files, in the form that `summarise` gives, or its error. */
  const open = (urls, options = {}) =>
    site.page.evaluate(
      async ([urls, options]) => {
        const settings = { signal: new AbortController().signal, fetchOptions: {} };
        try {
          const { heights, read, ...description } = await heightmapFile(urls, options).open(
            settings,
          );
          if (read) return { ...description, streamed: true };
          const plain = heights.map((metres) => (Number.isNaN(metres) ? -Infinity : metres));
          const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', plain));
          return { ...description, heights: btoa(String.fromCharCode(...digest)) };
        } catch ({ message, status, needs }) {
          return { message, status, needs };
        }
      },
      [urls, options],
    );
  const close = () => Promise.all([site.close(), host.close()]);
  return { ...site, host, reload, open, close };
}

/** What the server makes of files, given a promise of their spool with its `values`. */
export async function summarise(reading, name) {
  try {
    const { values, ...spool } = await reading;
    const heights = new Float32Array(values.length).map((_, i) =>
      Number.isNaN(values[i]) ? -Infinity : values[i] * spool.heightScale + spool.heightOffset,
    );
    const digest = createHash('sha256').update(heights).digest('base64');
    return { ...describeHeightmap(spool, name), heights: digest };
  } catch ({ message, status, needs }) {
    return { message, status, needs };
  }
}

/** A static host. A file is a Buffer, or anything with its `length` and `subarray`. */
async function startHost() {
  const files = new Map();
  const host = {
    sentBytes: 0,
    /** `how` may turn off `ranges`, `cors` or `exposed` (headers), add `headers`, or `intercept` the response. */
    add(name, file, how = {}) {
      const path = `/${files.size}/${encodeURIComponent(name)}`;
      files.set(path, { file, ranges: true, cors: true, exposed: true, ...how });
      return `http://127.0.0.1:${server.address().port}${path}`;
    },
    addAll: (contents) =>
      Object.entries(contents).map(([name, bytes]) => host.add(name, Buffer.from(bytes))),
    close: () => server.close().closeAllConnections(),
  };
  const server = createServer(async (request, response) => {
    const { file, ranges, cors = true, exposed, headers, intercept } = files.get(request.url) ?? {};
    if (cors) response.setHeader('access-control-allow-origin', '*');
    if (cors && exposed) response.setHeader('access-control-expose-headers', '*');
    if (!file) return response.writeHead(404).end();
    if (intercept) return intercept(response);
    const range = ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '');
    const [start, end] = range
      ? [+range[1], Math.min(+range[2] + 1, file.length)]
      : [0, file.length];
    if (range && start >= end) return response.writeHead(416).end();
    if (range) response.setHeader('content-range', `bytes ${start}-${end - 1}/${file.length}`);
    response.writeHead(range ? 206 : 200, { 'content-length': end - start, ...headers });
    const PIECE = 1 << 20;
    for (let at = start; at < end && request.method === 'GET' && !response.destroyed; at += PIECE) {
      const piece = file.subarray(at, Math.min(at + PIECE, end));
      host.sentBytes += piece.length;
      await new Promise((resolve) => response.write(piece, resolve));
    }
    response.end();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return host;
}
