// Georeferenced terrains, and map tiles read as a client would. None of it uses server/maps.
import sharp from 'sharp';
import { hills } from '../../support/server.ts';
import { sendJson } from '../support.ts';

/** `west` and `south` are those of the south-west sample. */
export const PLACES = {
  geographic: { crs: 'EPSG:4326', west: 7.1, south: 45.6, cell: 1 / 1200 },
  utm: { crs: 'EPSG:32610', west: 690_000, south: 5_020_000, cell: 30 },
};

/** Imports `valueAt(col, row)` as an Esri ASCII grid, in which -9999 is nodata. */
export function addPlace(server, { crs, west, south, cell, ...rest }) {
  const { width = 400, height = 300, valueAt = hills } = rest;
  const rows = Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, col) => valueAt(col, row)).join(' '),
  );
  const header = `ncols ${width}\nnrows ${height}\nxllcenter ${west}\nyllcenter ${south}\ncellsize ${cell}\nNODATA_value -9999`;
  return server.upload([header, ...rows].join('\n'), 'place.asc', { crs });
}

export const tileJsonOf = async ({ url }, query = '') =>
  (await fetch(`${url}/tilejson.json${query}`)).json();

export const tileUrl = ({ tiles }, { z, x, y }) =>
  tiles[0].replace('{z}', z).replace('{x}', x).replace('{y}', y);

export function tileAt(z, lon, lat) {
  const v = (1 - Math.log(Math.tan(Math.PI / 4 + (lat * Math.PI) / 360)) / Math.PI) / 2;
  return { z, x: Math.floor(((lon + 180) / 360) * 2 ** z), y: Math.floor(v * 2 ** z) };
}

/** The centre of each pixel of a tile, row after row. */
export const pixelCentres = ({ z, x, y }) =>
  Array.from({ length: 256 * 256 }, (_, n) => {
    const u = (x + ((n % 256) + 0.5) / 256) / 2 ** z;
    const v = (y + (Math.floor(n / 256) + 0.5) / 256) / 2 ** z;
    const lat = (360 / Math.PI) * Math.atan(Math.exp(Math.PI * (1 - 2 * v))) - 90;
    return { lon: 360 * u - 180, lat };
  });

const DECODERS = {
  terrarium: (r, g, b) => r * 256 + g + b / 256 - 32768,
  mapbox: (r, g, b) => -10000 + (r * 256 * 256 + g * 256 + b) * 0.1,
};

export async function readTile(tileJson, address) {
  const response = await fetch(tileUrl(tileJson, address));
  if (!response.ok) throw new Error((await response.json()).detail);
  const rgb = await sharp(await response.arrayBuffer())
    .raw()
    .toBuffer();
  const decode = DECODERS[tileJson.encoding];
  return Array.from({ length: rgb.length / 3 }, (_, n) =>
    decode(rgb[3 * n], rgb[3 * n + 1], rgb[3 * n + 2]),
  );
}

export const heightsAt = async ({ url }, points) =>
  (await (await sendJson('POST', `${url}/height`, { points })).json()).heights;
