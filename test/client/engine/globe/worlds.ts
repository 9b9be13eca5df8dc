// Sources with a place on the Earth, for Node and for the page.
const [A, ES, RADIANS] = [6378137, 0.00669437999014, Math.PI / 180];
const HALF_WORLD = Math.PI * A;

/** Smooth over the poles and the antimeridian, with hills of 1,000 km, 30 km and 1 km. */
export function hills(lon, lat) {
  const [x, y, z] = earthCentred(lon, lat, 0);
  const wave = (metres) =>
    Math.sin(x / metres + 1) * Math.sin(y / metres + 2) * Math.sin(z / metres);
  return 2000 * wave(3e5) + 600 * wave(1e4) + 60 * wave(300);
}

export function earthCentred(lon, lat, height) {
  const [sine, cosine] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const radius = A / Math.sqrt(1 - ES * sine * sine);
  return [
    (radius + height) * cosine * Math.cos(lon * RADIANS),
    (radius + height) * cosine * Math.sin(lon * RADIANS),
    (radius * (1 - ES) + height) * sine,
  ];
}

const geographic = (width, height, step, west, north) => ({
  width,
  height,
  cellSize: step * 111_000,
  georeference: { crs: 'EPSG:4326', transform: [step, 0, west, 0, -step, north] },
  lonLatOf: (col, row) => [west + col * step, north - row * step],
});

function mercator(cells) {
  const step = (2 * HALF_WORLD) / cells;
  const edge = HALF_WORLD - step / 2;
  return {
    width: cells + 1,
    height: cells,
    cellSize: step,
    georeference: { crs: 'EPSG:3857', transform: [step, 0, -edge, 0, -step, edge] },
    lonLatOf: (col, row) => [
      (col * step - edge) / A / RADIANS,
      Math.atan(Math.sinh((edge - row * step) / A)) / RADIANS,
    ],
  };
}

const projected = (crs, side, step, west, north) => ({
  width: side,
  height: side,
  cellSize: step,
  georeference: { crs, transform: [step, 0, west, 0, -step, north] },
  lonLatOf: (col, row) => [(col * step) / 111_000, (row * step) / 111_000],
});

const GRIDS = {
  degrees: geographic(361, 181, 1, -180, 90),
  // Its samples are the middles of pixels, so it falls short of the poles and of a full turn.
  pixels: geographic(600, 300, 0.6, -179.7, 89.7),
  // The same, but its last tile is full, and has no room for a column that would close it.
  full: geographic(257, 128, 360 / 257, -179.3, 89),
  tile: geographic(601, 601, 1 / 600, 1, 43),
  mercator: mercator(2 ** 10),
  zoom15: mercator(2 ** 24),
  utm: projected('+proj=utm +zone=10 +datum=WGS84', 401, 250, 580_000, 5_050_000),
  antarctic: projected(
    '+proj=stere +lat_0=-90 +lat_ts=-71 +datum=WGS84',
    301,
    16_000,
    -2.4e6,
    2.4e6,
  ),
};

export function world(name, heightAt = hills) {
  const { lonLatOf, ...grid } = GRIDS[name];
  const read = ({ col, row, width, height, stride }) =>
    new Float32Array(width * height).map((_, n) =>
      heightAt(
        ...lonLatOf(
          Math.min(col + (n % width) * stride, grid.width - 1),
          Math.min(row + Math.floor(n / width) * stride, grid.height - 1),
        ),
      ),
    );
  const isStreamed = grid.width > 1000;
  return {
    open: () => ({
      ...grid,
      ...(isStreamed ? { read } : { heights: read({ ...grid, col: 0, row: 0, stride: 1 }) }),
    }),
  };
}

/** Stands a camera some metres over the ground at a sample. Heading is from the grid's north. */
export function standOver(terrain, camera, { col, row, metres, heading = 0, pitch = 0 }) {
  const { height } = terrain.localToSample(terrain.sampleToLocal(col, row));
  const at = (dCol, dRow, rise) => terrain.sampleToLocal(col + dCol, row + dRow, height + rise);
  const up = at(0, 0, 1).sub(at(0, 0, 0));
  const ahead = at(0, -0.01, 0)
    .sub(at(0, 0, 0))
    .normalize()
    .applyAxisAngle(up, -heading * RADIANS);
  camera.position.copy(at(0, 0, metres));
  camera.up.copy(up);
  camera.lookAt(ahead.multiplyScalar(1000).add(camera.position));
  camera.rotateX(pitch * RADIANS);
  Object.assign(camera, { near: Math.max(metres / 10, 0.2), far: 1e8 }).updateProjectionMatrix();
  camera.updateMatrixWorld();
  return camera;
}
