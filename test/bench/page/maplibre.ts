import { Map } from 'maplibre-gl';

export async function open({ url, size, view }) {
  const container = document.body.appendChild(document.createElement('div'));
  container.style.cssText = `width: ${size[0]}px; height: ${size[1]}px`;
  const map = new Map({
    container,
    style: {
      version: 8,
      sources: { dem: { type: 'raster-dem', url: `${url}/tilejson.json` } },
      terrain: { source: 'dem' },
      layers: [
        { id: 'ground', type: 'background', paint: { 'background-color': '#aaa' } },
        { id: 'shade', type: 'hillshade', source: 'dem' },
      ],
    },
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
  aim(view);
  return {
    gl: map.getCanvas().getContext('webgl2'),
    aim,
    render: () => map.redraw(),
    /** It keeps its shading in textures, which stay empty if nothing was drawn when they were made. */
    repaint: () => map.setPaintProperty('ground', 'background-color', '#ccc'),
    settle: () => (map.triggerRepaint(), Promise.race([map.once('idle'), failure])),
  };
}
