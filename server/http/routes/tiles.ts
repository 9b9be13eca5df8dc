import type { FastifySchema } from 'fastify';
import * as z from 'zod';
import { ATTACHMENTS_X, EXTRAS_LEVEL, HOLES_X } from '../../../shared/edits/stored.ts';
import type { Pyramid } from '../../../shared/tile/pyramid.ts';
import type { Archive } from '../../archive/read.ts';
import { Problem } from '../../../shared/problem.ts';
import type { Store } from '../../store/store.ts';
import { failedRead } from '../../store/stored-terrain.ts';
import { content, idParams, problemResponse, wholeNumberParam, type Routes } from '../api.ts';
import { refinedTile } from '../refined-tile.ts';
import type { TileAnswer } from '../tile-sender.ts';

/** Tiles come in bursts, and the disk need not be asked for each whether the terrain is still there. */
const RECHECK_MS = 1000;

const params = idParams.extend({
  level: wholeNumberParam,
  x: wholeNumberParam,
  y: wholeNumberParam,
});
const querystring = z.object({
  v: z.string().optional().describe('The revision that the terrain states.'),
});

type Address = z.infer<typeof params>;

const tileSchema = (
  summary: string,
  type: string,
  tag: string,
): { params: typeof params; querystring: typeof querystring } & FastifySchema => ({
  tags: [tag],
  summary,
  params,
  querystring,
  response: { 200: content('The tile.', type), ...problemResponse },
});

export const tileRoutes: Routes = (api, { store, tiles }) => {
  api.get(
    '/terrains/:id/tiles/:level/:x/:y',
    { schema: tileSchema('A height tile', 'application/octet-stream', 'Heights') },
    (request, reply) =>
      tiles.send(request, reply, heightTile(store, request.params, request.query.v)),
  );
  // It has a path of its own, since many caches leave the query out of their keys.
  api.get(
    '/terrains/:id/tiles/:level/:x/:y/refined',
    {
      schema: tileSchema(
        'A height tile, which may leave out the samples that its parent has',
        'application/octet-stream',
        'Heights',
      ),
    },
    (request, reply) => {
      const { params, query } = request;
      const tile = heightTile(store, params, query.v, true);
      // A refinement takes some milliseconds to make, so a busy server sends the stored tile.
      return tiles.send(request, reply, tiles.wouldWait(tile) ? heightTile(store, params) : tile);
    },
  );
  api.get(
    '/terrains/:id/texture/:level/:x/:y',
    { schema: tileSchema('A texture tile', 'image/jpeg', 'Textures') },
    (request, reply) =>
      tiles.send(request, reply, textureTile(store, request.params, request.query.v)),
  );
};

export function heightTile(
  store: Store,
  address: Address,
  wanted?: string,
  refined = false,
): TileAnswer {
  const { id, level, x, y } = address;
  const { info, pyramid, heights } = store.get(id, RECHECK_MS);
  checkRevision(info.tiles.revision, wanted);
  const extra = x === HOLES_X ? info.holeCount : x === ATTACHMENTS_X && info.attachmentBytes;
  if (!(level === EXTRAS_LEVEL && y === 0 && extra)) checkTile(pyramid, address);
  const refines = refined && level > 0 && level <= pyramid.finestLevel;
  return {
    key: `${info.tiles.revision}-${level}-${x}-${y}${refines ? '-refined' : ''}`,
    type: 'application/octet-stream',
    gzipped: true,
    immutable: true,
    load: () => (refines ? read(heights, address).then(refinedTile) : read(heights, address)),
  };
}

function textureTile(store: Store, address: Address, wanted?: string): TileAnswer {
  const { id, level, x, y } = address;
  const { texture } = store.get(id, RECHECK_MS);
  if (!texture) throw new Problem(404, `Terrain ${id} has no texture. PUT one first.`);
  checkRevision(texture.revision, wanted);
  checkTile(texture.pyramid, address);
  return {
    key: `${texture.revision}-${level}-${x}-${y}`,
    type: 'image/jpeg',
    immutable: wanted !== undefined,
    load: () => read(texture.archive, address),
  };
}

function read(archive: Archive, { id, level, x, y }: Address): Promise<Buffer> {
  return archive
    .read(level, x, y)
    .catch((error: unknown) => Promise.reject(failedRead(id, archive.path, error)));
}

function checkRevision(revision: string, wanted = revision): void {
  if (wanted === revision) return;
  throw new Problem(404, `These tiles are at revision ${revision} now. Load the terrain again.`);
}

function checkTile(
  pyramid: Pick<Pyramid, 'has' | 'finestLevel' | 'tilesAcross' | 'tilesDown'>,
  { level, x, y }: Address,
): void {
  if (pyramid.has(level, x, y)) return;
  const extent =
    level > pyramid.finestLevel
      ? `Levels run from 0 to ${pyramid.finestLevel}`
      : `Level ${level} has ${pyramid.tilesAcross(level)}×${pyramid.tilesDown(level)} tiles`;
  throw new Problem(404, `There is no tile ${level}/${x}/${y}. ${extent}.`);
}
