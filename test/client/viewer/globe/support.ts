import { Terrain } from 'scarp';
import { afterAll } from 'vitest';

const loaded = new Map();
afterAll(() => Promise.all([...loaded.values()].map(async (each) => (await each).dispose())));

/** The whole Earth in cells of 2°, at one height. */
export const earthAt = (metres) =>
  load(`earth at ${metres}`, 'globe', () => metres, {
    width: 181,
    height: 91,
    cellSize: 222_000,
    bounds: [-180, -90, 180, 90],
    georeference: { crs: 'EPSG:4326', transform: [2, 0, -180, 0, -2, 90] },
  });

/** Its samples are the middles of pixels of 2°, so the globe adds a cell. The first column is high. */
export const earthOfPixels = () =>
  load('pixels', 'globe', (col) => (col ? 0 : 8000), {
    width: 180,
    height: 90,
    cellSize: 222_000,
    georeference: { crs: 'EPSG:4326', transform: [2, 0, -179, 0, -2, 89] },
  });

/** Six kilometres of UTM zone 10, where the grid's north is 2° east of the true one. It rises to the east. */
export const slopeOf = (shape) =>
  load(`${shape} slope`, shape, (col) => 1000 + 3 * col, {
    width: 201,
    height: 201,
    cellSize: 30,
    bounds: [-120.21, 45.09, -120.13, 45.15],
    georeference: {
      crs: '+proj=utm +zone=10 +datum=WGS84',
      transform: [30, 0, 720_000, 0, -30, 5_003_000],
    },
  });

/** A file's tests share each terrain. */
function load(key, shape, metresAt, grid) {
  const length = grid.width * grid.height;
  const open = () => ({
    ...grid,
    heights: Float32Array.from({ length }, (_, n) => metresAt(n % grid.width)),
  });
  if (!loaded.has(key)) loaded.set(key, Terrain.load({ open }, { shape }));
  return loaded.get(key);
}
