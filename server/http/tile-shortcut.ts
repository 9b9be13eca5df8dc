/**
 * Nearly every request is for a height tile that is in memory, and routing, validating and logging
 * take as long as sending it. A server of Scarp's own therefore answers those before Fastify sees
 * them. In someone else's app it does not, since that app's hooks must see every request.
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Mounted } from './mount.ts';
import { heightTile } from './routes/tiles.ts';
import { limitStall } from './stalls.ts';

const TILE_URL =
  /^(\/[^?]*)\/terrains\/([\w-]+)\/tiles\/(\d\d?)\/(\d{1,9})\/(\d{1,9})(\/refined)?(?:\?v=(\w+))?$/;

/** Returns whether it has answered. The route would have answered the same. */
type Shortcut = (request: IncomingMessage, response: ServerResponse) => boolean;

export function tileShortcut({ context, access }: Mounted): Shortcut {
  const { base, store, tiles, limits } = context;
  return (request, response) => {
    const { method, url = '', headers } = request;
    const match = method === 'GET' && TILE_URL.exec(url);
    if (!match || match[1] !== base) return false;
    try {
      const allowing = access.admit(headers);
      const address = { id: match[2], level: +match[3], x: +match[4], y: +match[5] };
      const tile = heightTile(store, address, match[7], match[6] !== undefined);
      if (!tiles.sendCached(headers, response, tile, allowing)) return false;
      // The system nearly always takes a whole tile at once, which saves the timer.
      if (response.writableLength > 0) limitStall(request, response, limits);
      return true;
    } catch {
      // The route will find the same fault, and put it into words.
      return false;
    }
  };
}
