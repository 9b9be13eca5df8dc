// Both contenders on the same tiles of heights and imagery, and what is measured of them in the page.
import { Terrain } from 'scarp';
import { imagery, lonLatToLocal } from 'scarp/geo';
import { mapTiles } from 'scarp/sources';
import { MeshBasicMaterial, SRGBColorSpace } from 'three';
import { captureInView } from '../../quality/page/measures.ts';
import { Probes } from '../../quality/page/probes.ts';
import { Rig } from '../../quality/page/rig.ts';
import { heapBytes } from '../../quality/page/streaming.ts';
import { sampleLocator } from '../locate.ts';
import { coarsestWithin, inSamples } from './error.ts';
import { openWith } from './maplibre.ts';
import { threeStage } from './three-stage.ts';
import { PAINTS } from './timing.ts';

export * from './timing.ts';

const RADIANS = Math.PI / 180;
const EQUATOR_KILOMETRES = 40_075;

const sourceOf = ({ heights, maxZoom }) => mapTiles(heights, { maxZoom });

export function openMapLibre({ service: { heights, imagery, maxZoom }, ...setup }) {
  const source = (template) => ({ tiles: [template], tileSize: 256, maxzoom: maxZoom });
  const style = {
    version: 8,
    sources: {
      dem: { type: 'raster-dem', encoding: 'terrarium', ...source(heights) },
      imagery: { type: 'raster', ...source(imagery) },
    },
    terrain: { source: 'dem' },
    layers: [
      { id: 'ground', type: 'background', paint: { 'background-color': '#aaa' } },
      { id: 'imagery', type: 'raster', source: 'imagery', paint: { 'raster-fade-duration': 0 } },
    ],
  };
  return openWith(() => style, setup);
}

const optionsFor = (shape, { lon, lat }) => ({
  shape,
  ...(shape === 'globe' && { origin: { lon, lat } }),
});

/** A flat map of the whole world is true to scale on the equator, and MapLibre's where it looks. */
function fit(terrain, camera, { view, far }) {
  const scale = terrain.shape === 'flat' ? Math.cos(view.lat * RADIANS) : 1;
  terrain.scale.set(scale, 1, scale);
  terrain.updateMatrixWorld();
  Object.assign(camera, { far }).updateProjectionMatrix();
}

function aimAt(terrain, camera, { lon, lat, position: [, altitude], centre }) {
  const at = (...place) => terrain.localToWorld(lonLatToLocal(terrain, ...place));
  camera.position.copy(at(lon, lat, altitude));
  camera.up.subVectors(at(lon, lat, altitude + 1), camera.position);
  camera.lookAt(at(...centre[0], centre[1]));
  camera.updateMatrixWorld();
}

/** Unlit, as MapLibre's imagery is. */
export async function openScarp(setup) {
  const { service, size, view, shape, detail = 1, maxTileBytes } = setup;
  const { renderer, camera, scene } = threeStage(size);
  renderer.outputColorSpace = SRGBColorSpace;
  const terrain = await Terrain.load(sourceOf(service), {
    ...optionsFor(shape, view),
    lod: { maxError: detail },
    material: new MeshBasicMaterial(),
    maxTileBytes,
  });
  terrain.overlays.add(imagery(service.imagery, { maxZoom: service.maxZoom }));
  scene.add(terrain);
  fit(terrain, camera, setup);
  const aim = (view) => aimAt(terrain, camera, view);
  const render = () => renderer.render(scene, camera);
  const settle = () => terrain.settled(camera, renderer).then(render);
  aim(view);
  return { gl: renderer.getContext(), aim, render, settle, terrain, camera };
}

/** About a million of the finest pixels within some bounds, and their heights. */
async function truthWithin(service, [west, south, east, north]) {
  const { signal } = new AbortController();
  const grid = await sourceOf(service).open({ signal, fetchOptions: {} });
  const sampleAt = sampleLocator(grid.georeference);
  const [[col, row], [right, bottom]] = [sampleAt(west, north), sampleAt(east, south)].map((at) =>
    at.map(Math.round),
  );
  const stride = Math.ceil(Math.sqrt((right - col) * (bottom - row)) / 1000);
  const [width, height] = [right - col, bottom - row].map((side) => Math.floor(side / stride));
  const heights = new Float32Array(width * height);
  for (let j = 0; j < height; j++) {
    const block = { col, row: row + j * stride, width: width * stride, height: 1, stride: 1 };
    const line = await grid.read(block, signal);
    for (let i = 0; i < width; i++) heights[j * width + i] = line[i * stride];
  }
  return { window: { col, row, stride, width, height }, heights };
}

/** MapLibre's error in its present view, and for each shape the coarsest `detail` at which Scarp has no more. */
export async function matchError(setup, maplibre) {
  const { service, size, view, bounds } = setup;
  const { window, heights } = await truthWithin(service, bounds);
  const found = {};
  for (const shape of ['flat', 'globe']) {
    await Rig.with(sourceOf(service), { size, ...optionsFor(shape, view) }, async (rig) => {
      const { terrain, camera } = rig;
      fit(terrain, camera, setup);
      aimAt(terrain, camera, view);
      const probes = new Probes(rig, [window]);
      const errorOf = (mesh) => probes.gaps([heights], probes.heightsOf(mesh));
      found.maplibre ??= errorOf(inSamples(maplibre.surface(), terrain.info.georeference));
      const errors = new Map();
      async function errorAt(maxError) {
        terrain.lod = { maxError };
        await rig.settle();
        return errors.set(maxError, errorOf(captureInView(rig))).get(maxError);
      }
      const { p999 } = found.maplibre;
      const details = Array.from({ length: 31 }, (_, n) => p999 * 2 ** (n / 15 - 1));
      const detail = await coarsestWithin(p999, details, errorAt);
      found[shape] = { detail, ...errors.get(detail) };
    });
  }
  return found;
}

/** Comes down from 10,000 km to the view, and flies 1,000 km east. It settles at each stop. */
export async function descendAndFly(setup) {
  const { view } = setup;
  const scarp = await openScarp({ ...setup, shape: 'globe', far: 1e8 });
  const { terrain } = scarp;
  for (const name of PAINTS) scarp.gl[name] = () => {};
  const result = { mostBytes: 0, heaps: [] };
  terrain.addEventListener('progress', () => {
    result.mostBytes = Math.max(result.mostBytes, terrain.stats.bytes);
  });
  async function stopAt(kilometres, altitude) {
    const east = (360 * kilometres) / (EQUATOR_KILOMETRES * Math.cos(view.lat * RADIANS));
    const [[lon, lat], ground] = view.centre;
    const centre = [[lon + east, lat], ground];
    scarp.aim({ ...view, lon: view.lon + east, position: [0, altitude], centre });
    await scarp.settle();
  }
  const [, low] = view.position;
  for (let altitude = 1e7; altitude > low; altitude /= 2) await stopAt(0, altitude);
  for (let kilometres = 0; kilometres <= 1000; kilometres += 25) {
    await stopAt(kilometres, low);
    if (kilometres > 0 && kilometres % 250 === 0) result.heaps.push(await heapBytes());
  }
  return result;
}
