import { Map, MercatorCoordinate } from 'maplibre-gl';

/** The side of a tile in its own coordinates. */
const EXTENT = 8192;

/** The tiles stay the same. The smaller that MapLibre takes them to be, the deeper its zooms. */
const hillshaded = (url) => (tileSize) => ({
  version: 8,
  sources: { dem: { type: 'raster-dem', url: `${url}/tilejson.json`, tileSize } },
  terrain: { source: 'dem' },
  layers: [
    { id: 'ground', type: 'background', paint: { 'background-color': '#aaa' } },
    { id: 'shade', type: 'hillshade', source: 'dem' },
  ],
});

export const open = (setup) => openWith(hillshaded(setup.url), setup);

export async function openWith(styleOf, { size, view, detail }) {
  const container = document.body.appendChild(document.createElement('div'));
  container.style.cssText = `width: ${size[0]}px; height: ${size[1]}px`;
  const map = new Map({
    container,
    style: styleOf(detail),
    maxPitch: 90,
    centerClampedToGround: false,
    attributionControl: false,
  });
  map.setVerticalFieldOfView(60);
  const failure = map.once('error').then(({ error }) => Promise.reject(error));

  /** The centre is on the ground. One at sea level would push the near plane out, and so lift the camera. */
  function aim({ lon, lat, position, centre }) {
    map.jumpTo(map.calculateCameraOptionsFromTo([lon, lat], position[1], ...centre));
  }
  function setDetail(tileSize) {
    if (tileSize !== detail) map.setStyle(styleOf((detail = tileSize)), { diff: false });
  }
  /** A tile's regular grid, lifted as the vertex shader lifts it. */
  function meshOf({ tileID }) {
    const { meshSize } = map.terrain;
    const { tile, u_terrain_matrix: matrix } = map.terrain.getTerrainData(tileID);
    const { x, y, z } = tileID.canonical;
    const [points, indices] = [[], []];
    for (let n = 0; tile?.dem && n < (meshSize + 1) ** 2; n++) {
      const [u, v] = [n % (meshSize + 1), Math.floor(n / (meshSize + 1))].map((i) => i / meshSize);
      const { lng, lat } = new MercatorCoordinate((x + u) / 2 ** z, (y + v) / 2 ** z).toLngLat();
      const pixel = [matrix[0] * u * EXTENT + matrix[12], matrix[5] * v * EXTENT + matrix[13]];
      points.push([lng, lat, tile.dem.sampleBilinear(...pixel.map((t) => t * tile.dem.dim - 0.5))]);
      const below = n + meshSize + 1;
      if (u < 1 && v < 1) indices.push(n, below, below + 1, n, below + 1, n + 1);
    }
    return { points, indices };
  }
  /** A custom layer is told of the far plane, in pixels of the map's centre. */
  function farMetres() {
    let pixels;
    map.addLayer({ id: 'far', type: 'custom', render: (_, { farZ }) => void (pixels = farZ) });
    map.redraw();
    map.removeLayer('far');
    const metre = MercatorCoordinate.fromLngLat(map.getCenter()).meterInMercatorCoordinateUnits();
    return pixels / (512 * 2 ** map.getZoom() * metre);
  }
  aim(view);
  return {
    gl: map.getCanvas().getContext('webgl2'),
    aim,
    render: () => map.redraw(),
    /** It keeps its shading in textures, which stay empty if nothing was drawn when they were made. */
    repaint: () => map.setPaintProperty('ground', 'background-color', '#ccc'),
    settle: () => (map.triggerRepaint(), Promise.race([map.once('idle'), failure])),
    setDetail,
    farMetres,
    surface: () => map.terrain.tileManager.getRenderableTiles().map(meshOf),
  };
}
