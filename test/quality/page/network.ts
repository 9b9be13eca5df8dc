const realFetch = globalThis.fetch.bind(globalThis);

/** Stands between the page and its tiles, to count, hold back, fail or alter them. */
export class Network {
  /** Every tile request so far, as `{ tile: 'level/x/y', signal, open }`. */
  requests = [];
  /** While `holding`, requests wait in `held` until `pass` or `fail` is called on them. */
  holding = false;
  held = [];
  /** May return other bytes for a tile. */
  alter = null;

  constructor() {
    globalThis.fetch = (url, options) => {
      const [, tile] = String(url).match(/\/tiles\/(\d+\/\d+\/\d+)/) ?? [];
      return tile
        ? this.carry({ tile, signal: options.signal, open: true }, url)
        : realFetch(url, options);
    };
  }

  async carry(request, url) {
    const { signal } = request;
    this.requests.push(request);
    try {
      const verdict = this.holding ? await this.hold(request) : 'pass';
      if (verdict === 'fail') return new Response('', { status: 503 });
      // Only a whole tile can be altered.
      const address = this.alter ? String(url).replace('/refined', '') : url;
      const bytes = new Uint8Array(await (await realFetch(address, { signal })).arrayBuffer());
      return new Response(this.alter?.(bytes) ?? bytes);
    } finally {
      request.open = false;
    }
  }

  hold(request) {
    this.held.push(request);
    return new Promise((resolve, reject) => {
      const end = (how, outcome) => () => {
        this.held = this.held.filter((other) => other !== request);
        how(outcome);
      };
      Object.assign(request, { pass: end(resolve, 'pass'), fail: end(resolve, 'fail') });
      request.signal.addEventListener('abort', end(reject, new Error('Cancelled.')));
    });
  }

  release() {
    this.holding = false;
    for (const request of this.held) request.pass();
  }

  close() {
    this.release();
    globalThis.fetch = realFetch;
  }
}
