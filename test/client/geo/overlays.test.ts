// Imagery and features, as they are drawn.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { latitudeAt, longitudeAt } from '../../../shared/geo/mercator.ts';
import { startTileServer } from '../../support/tile-server.ts';
import { openSite } from '../sources/heightmap-file/support.ts';

let site;
beforeAll(async () => {
  site = await openSite(fileURLToPath(new URL('page.ts', import.meta.url)));
});
afterAll(() => site.close());

const inPage = (use, argument) => site.page.evaluate(use, argument);
const serve = (path, type, body) => (site.files.set(path, [type, body]), path);

async function service(options) {
  const started = await startTileServer(options);
  onTestFinished(() => started.close());
  return started;
}

const HOOD = [-121.5, 45.2];
const mercatorOf = ([lon, lat]) => [
  lon / 360 + 0.5,
  0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI),
];

describe('imagery', () => {
  test('lies within half a pixel of where MapLibre puts it, on any grid, flat or on the globe', async () => {
    // Soft dots, 40 pixels of zoom 9 apart.
    const PIXEL = 2 ** -17;
    const nearestDot = (place) =>
      place.map((along) => 40 * PIXEL * Math.round(along / (40 * PIXEL)));
    const pixelAt = (u, v) => {
      const [du, dv] = nearestDot([u, v]);
      return [255 * Math.exp(-((u - du) ** 2 + (v - dv) ** 2) / (2 * (2 * PIXEL) ** 2)), 0, 0];
    };
    const { template } = await service({ pixelAt, minZoom: 9, maxZoom: 9 });
    for (const name of ['maplibre-gl', 'maplibre-gl-worker']) {
      serve(
        `/${name}.mjs`,
        'text/javascript',
        readFileSync(
          new URL(`../../../node_modules/maplibre-gl/dist/${name}.mjs`, import.meta.url),
        ),
      );
    }

    for (const [name, shape, near] of [
      ['utm', 'flat', HOOD],
      ['utm', 'globe', HOOD],
      ['oregon', 'globe', HOOD],
      ['mercator', 'flat', HOOD],
    ]) {
      const [u, v] = nearestDot(mercatorOf(near));
      const dots = [-40, 0, 40].flatMap((x) =>
        [-40, 0, 40].map((y) => [longitudeAt(u + x * PIXEL), latitudeAt(v + y * PIXEL)]),
      );
      const gaps = await inPage(
        async ({ name, shape, template, dots }) => {
          // Where MapLibre draws each dot, in degrees.
          window.drawn ??= await (async () => {
            const maplibre = await (0, eval)('import("/maplibre-gl.mjs")');
            maplibre.setWorkerUrl('/maplibre-gl-worker.mjs');
            const container = document.body.appendChild(document.createElement('div'));
            container.style.cssText = 'width: 128px; height: 128px';
            const sources = {
              dots: { type: 'raster', tiles: [template], tileSize: 256, minzoom: 9, maxzoom: 9 },
            };
            const layers = [
              { id: 'dots', type: 'raster', source: 'dots', paint: { 'raster-fade-duration': 0 } },
            ];
            const map = new maplibre.Map({
              ...{ container, center: dots[4], zoom: 8, style: { version: 8, sources, layers } },
              canvasContextAttributes: { preserveDrawingBuffer: true },
            });
            await map.once('idle');
            const context = new OffscreenCanvas(128, 128).getContext('2d');
            context.drawImage(map.getCanvas(), 0, 0);
            const { data } = context.getImageData(0, 0, 128, 128);
            const picture = { pixel: (x, y) => [data[4 * (128 * y + x)]] };
            const places = dots.map((dot) => {
              const { x, y } = redAround(picture, [map.project(dot).x, map.project(dot).y]);
              return map.unproject([x, y]).toArray();
            });
            map.remove();
            return places;
          })();
          return onWorld(name, { shape, lod: { maxError: 1 } }, async (rig) => {
            rig.terrain.overlays.add(imagery(template, { minZoom: 9, maxZoom: 9 }));
            const picture = await lookDown(rig, dots[4], name === 'mercator' ? 290 : 205);
            return drawn.map((place) => {
              const [x, y] = picture.at(...place);
              const found = redAround(picture, [x, y]);
              return Math.hypot(found.x - x, found.y - y);
            });
          });
        },
        { name, shape, template, dots },
      );
      // Between meridians, a flat triangle shears what lies on it.
      expect(Math.max(...gaps), `${name}, ${shape}`).toBeLessThan(name === 'oregon' ? 0.5 : 0.25);
    }
  });

  test('has no seam between tiles or across the antimeridian, and is coarser where a zoom is missing', async () => {
    const pixelAt = (u, v, z) => [128 + 100 * Math.sin(80 * Math.PI * u), 255 * v, 50 * z];
    const tiles = await service({
      pixelAt,
      maxZoom: 4,
      has: ({ z, y }) => z < 3 || y < 2 ** (z - 1),
      stated: { attribution: '© A' },
    });
    const found = await inPage(
      (url) =>
        onWorld('mercator', { shape: 'globe' }, async (rig) => {
          const overlay = rig.terrain.overlays.add(imagery(url));
          const { pixel, colourAt } = await lookDown(rig, [180, 0], 8000);
          const rows = [20, 100].map((y) => Array.from({ length: 128 }, (_, x) => pixel(x, y)[0]));
          const bends = rows.flatMap((row) =>
            row.slice(2).map((red, x) => Math.abs(red - 2 * row[x + 1] + row[x])),
          );
          const { attribution } = overlay;
          return {
            attribution,
            bend: Math.max(...bends),
            range: Math.max(...rows[0]) - Math.min(...rows[0]),
            zooms: [2, -2].map((lat) => colourAt(179, lat)[2] / 50),
          };
        }),
      tiles.tileJson,
    );
    expect(found).toMatchObject({ zooms: [4, 2], attribution: [{ text: '© A' }] });
    expect(found.range).toBeGreaterThan(190);
    expect(found.bend).toBeLessThan(5);
  });

  test('opens from a TileJSON file whose address has no extension', async () => {
    const { template } = await service({ pixelAt: () => [0, 0, 0], maxZoom: 0 });
    const tileJson = { tiles: [template], maxzoom: 0, attribution: '© B' };
    const attribution = await inPage(
      (url) =>
        onWorld('utm', {}, async (rig) => {
          const overlay = rig.terrain.overlays.add(imagery(url));
          return overlay.ready.then(() => overlay.attribution);
        }),
      serve('/photos', 'application/json', JSON.stringify(tileJson)),
    );
    expect(attribution).toEqual([{ text: '© B' }]);
  });

  test('that fails is reported, and coarser imagery stands in', async () => {
    const tiles = await service({ pixelAt: (u, v, z) => [0, 0, 50 * z], maxZoom: 3 });
    tiles.intercept = ({ url }) => (url.startsWith('/3/') ? { body: 'no picture' } : undefined);
    const { zoom, failures, refusal } = await inPage(
      ({ template, origin }) =>
        onWorld('utm', {}, async (rig) => {
          rig.terrain.overlays.add(imagery(template, { maxZoom: 3 }));
          const missing = rig.terrain.overlays.add(imagery(`${origin}/gone.json`));
          const { pixel } = await lookDown(rig, [-121.5, 45.2], 200);
          return {
            zoom: pixel(64, 64)[2] / 50,
            failures: rig.failures,
            refusal: await missing.ready.catch(String),
          };
        }),
      { template: tiles.template, origin: tiles.origin },
    );
    expect(zoom).toBe(2);
    expect(failures.join()).toMatch(/Tile 3\/1\/2 of .* is no image/);
    expect(refusal).toMatch(/gone.json was not found/);
  });

  test('that has no tile at all says so, unlike one that lacks the coarse zooms', async () => {
    const pixelAt = () => [0, 0, 255];
    const [none, fine] = await Promise.all(
      [() => false, ({ z }) => z >= 6].map((has) => service({ pixelAt, maxZoom: 9, has })),
    );
    const failures = await inPage(
      (templates) =>
        onWorld('utm', {}, async (rig) => {
          const failed = new Promise((resolve) => rig.terrain.addEventListener('error', resolve));
          for (const url of templates) rig.terrain.overlays.add(imagery(url, { maxZoom: 9 }));
          await lookDown(rig, [-121.5, 45.2], 200);
          await failed;
          await lookDown(rig, [-121.5, 45.2], 200);
          return rig.failures;
        }),
      [fine.template, `${none.template}?key=secret`],
    );
    expect(failures).toEqual([expect.stringContaining(`No tile was found at ${none.template}. `)]);
  });

  test('from a picture or a tiled TIFF lies where its world file or its bounds say', async () => {
    const [RED, GREEN, BLUE, CLEAR] = [
      [255, 0, 0, 255],
      [0, 255, 0, 255],
      [0, 0, 255, 255],
      [9, 9, 9, 0],
    ];
    const pixels = Array.from(
      { length: 600 * 400 },
      (_, n) => [RED, GREEN, BLUE, CLEAR][Number(n % 600 >= 300) + 2 * Number(n >= 600 * 200)],
    );
    const raw = { width: 600, height: 400, channels: 4 };
    serve(
      '/map.png',
      'image/png',
      await sharp(Buffer.from(pixels.flat()), { raw }).png().toBuffer(),
    );
    const tiled = {
      tile: true,
      pyramid: true,
      tileWidth: 128,
      tileHeight: 128,
      compression: 'deflate',
    };
    serve(
      '/map.tif',
      'image/tiff',
      await sharp(Buffer.from(pixels.flat()), { raw }).tiff(tiled).toBuffer(),
    );
    serve('/map.pgw', 'text/plain', '0.0005\n0\n0\n-0.0005\n-121.64975\n45.29975\n');
    const { pictures, refusal } = await inPage(() =>
      onWorld('utm', {}, async (rig) => {
        const pictures = [];
        for (const overlay of [
          imagery(['/map.png', '/map.pgw']),
          imagery(await (await fetch('/map.tif')).blob(), {
            bounds: [-121.65, 45.1, -121.35, 45.3],
          }),
          imagery('/map.png', { bounds: [-121.65, 45.1, -121.35, 45.3] }),
        ]) {
          rig.terrain.overlays.add(overlay);
          const { colourAt } = await lookDown(rig, [-121.5, 45.2], 250);
          const places = [
            [-121.505, 45.204],
            [-121.495, 45.204],
            [-121.505, 45.196],
            [-121.495, 45.196],
            [-121.66, 45.25],
          ];
          pictures.push({
            colours: places.map((place) => colourAt(...place)),
            bounds: overlay.bounds.map((side) => +side.toFixed(6)),
          });
          rig.terrain.overlays.clear();
        }
        return {
          pictures,
          refusal: await rig.terrain.overlays.add(imagery('/map.png')).ready.catch(String),
        };
      }),
    );
    const colours = [RED, GREEN, BLUE, [0, 0, 0], [0, 0, 0]].map((colour) => colour.slice(0, 3));
    expect(pictures).toEqual(Array(3).fill({ colours, bounds: [-121.65, 45.1, -121.35, 45.3] }));
    expect(refusal).toMatch(/does not say where it lies/);
  });
});

describe('features', () => {
  test.each([
    ['utm', 'flat', HOOD],
    ['degrees', 'globe', [180, 70]],
  ])('keep their place and their width from far to near: %s, %s', async (name, shape, place) => {
    const found = await inPage(
      ({ name, shape, place: [lon, lat] }) =>
        onWorld(name, { shape, size: [48, 48] }, async (rig) => {
          const overlay = rig.terrain.overlays.add(
            features({ type: 'Point', coordinates: [lon, lat] }),
          );
          overlay.style = { stroke: 'red', strokeWidth: 4, pointRadius: 4 };
          const lines = [
            [
              [lon - 0.3, lat],
              [lon + 0.3, lat],
            ],
            [
              [lon, lat - 0.3],
              [lon, lat + 0.3],
            ],
          ];
          const [widths, offsets] = [[], []];
          for (const metres of name === 'utm' ? [300, 9, 0.05] : [900, 25]) {
            for (const [n, coordinates] of lines.entries()) {
              overlay.data = { type: 'LineString', coordinates };
              const picture = await lookDown(rig, [lon, lat], metres);
              const { x, y, area } = redAround(picture, [24, 24], 8, true);
              widths.push(area / 16);
              offsets.push(Math.abs((n ? x : y) - 24) * Math.min(metres / 0.2, 1));
            }
          }
          return { widths, offsets };
        }),
      { name, shape, place },
    );
    expect(Math.min(...found.widths)).toBeGreaterThan(4 * 0.68);
    expect(Math.max(...found.widths)).toBeLessThan(4 * 1.45);
    expect(Math.max(...found.offsets)).toBeLessThan(0.3);
  });

  test('have holes and their own styles, cross the antimeridian, and go when they are hidden', async () => {
    const found = await inPage(() =>
      onWorld('degrees', { shape: 'globe' }, async (rig) => {
        const box = (west, south, east, north) => [
          [west, south],
          [east, south],
          [east, north],
          [west, north],
          [west, south],
        ];
        const feature = (type, coordinates, properties) => ({
          type: 'Feature',
          geometry: { type, coordinates },
          properties,
        });
        const overlay = features(
          {
            type: 'FeatureCollection',
            features: [
              feature('Polygon', [box(176, -4, -176, 4), box(-179, -1, -177, 1)], { fill: '#00f' }),
              feature('MultiPoint', [[178, 2]], { kind: 'hut' }),
              feature('Point', [178, -2], { kind: 'secret' }),
            ],
          },
          ({ properties: { kind } }) =>
            kind === 'secret' ? null : { stroke: null, pointColor: 'lime' },
        );
        rig.terrain.overlays.add(overlay);
        const look = async () => {
          const { colourAt } = await lookDown(rig, [180, 0], 9000);
          return [
            [180, 3],
            [-178, 0],
            [178, 2],
            [178, -2],
            [175.3, 0],
          ].map((place) => colourAt(...place).join());
        };
        const shown = await look();
        overlay.visible = false;
        return { shown, hidden: await look(), bounds: overlay.bounds };
      }),
    );
    expect(found.shown).toEqual(['0,0,255', '0,0,0', '0,255,0', '0,0,255', '0,0,0']);
    expect(found.hidden).toEqual(Array(5).fill('0,0,0'));
    expect(found.bounds).toEqual([176, -4, -176, 4]);
  });
});

test('overlays cover the colour of any material, and are lit as it is', async () => {
  const colours = await inPage(() =>
    onWorld('utm', { size: [8, 8] }, async (rig) => {
      const { terrain } = rig;
      const red = {
        open:
          () =>
          ({ size }) => ({
            pixels: new Uint8Array(4 * size ** 2).map((_, n) => [200, 0, 0, 255][n % 4]),
          }),
      };
      terrain.overlays.add(red);
      const colours = {};
      for (const material of [
        ...['Basic', 'Lambert', 'Phong', 'Toon', 'Matcap', 'Physical'].map(
          (kind) => new THREE[`Mesh${kind}Material`]({ color: 'blue', name: kind }),
        ),
        new THREE.ShaderMaterial({
          name: 'Shader',
          fragmentShader: 'void main() { gl_FragColor = vec4(scarpOverlaid(vec3(0, 0, 1)), 1); }',
        }),
        Object.assign(splatMaterial(terrain, { layers: [{ color: 'blue' }] }), { name: 'splat' }),
        Object.assign(landscapeMaterial(terrain, { look: 'height' }), { name: 'landscape' }),
      ]) {
        terrain.material = material;
        colours[material.name] = (await lookDown(rig, [-121.5, 45.2], 1000)).pixel(4, 4);
      }
      return colours;
    }),
  );
  expect(colours.Basic).toEqual([200, 0, 0]);
  expect(colours.Lambert[0]).toBeLessThan(190);
  for (const [name, [red, , blue]] of Object.entries(colours))
    expect(red, name).toBeGreaterThan(3 * blue + 40);
});
