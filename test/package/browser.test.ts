// The package without the server, installed in an empty project.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fastifyStatic from '@fastify/static';
import fastify from 'fastify';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { drawOnRequest, expectGround, SIZE } from '../examples/support.ts';
import { launchBrowser, watchErrors } from '../support/browser.ts';
import { makeTempDir } from '../support/server.ts';

const project = makeTempDir();
const modules = join(project, 'node_modules');
const installed = join(modules, 'scarp');
const env = { ...process.env, SCARP_SKIP_BUILD: '1' };
const run = async (command, args) =>
  (
    await promisify(execFile)(command, args, {
      cwd: project,
      env,
      shell: process.platform === 'win32',
    })
  ).stdout;
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

let packages;
beforeAll(async () => {
  await run('node', [join(root, 'scripts/pack-browser.js'), project]);
  const [tarball] = readdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  // three is a peer, which this leaves for the project's own copy to stand in for.
  await run('npm', ['install', '--offline', '--legacy-peer-deps', '--no-audit', `./${tarball}`]);
  packages = readdirSync(modules).filter((name) => !name.startsWith('.'));
  mkdirSync(join(modules, '@types'));
  for (const name of ['three', '@types/three']) {
    symlinkSync(join(root, 'node_modules', name), join(modules, name), 'junction');
  }
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('it is one package of under 3 MB, with every entry point but the server', () => {
  expect(packages).toEqual(['scarp']);
  const files = readdirSync(installed, { recursive: true }).map((name) =>
    statSync(join(installed, name)),
  );
  expect(files.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(3_000_000);

  const { exports, peerDependencies } = manifestIn(installed);
  expect({ ...exports, './server': expect.anything() }).toEqual(manifestIn(root).exports);
  expect(exports).not.toHaveProperty(['./server']);
  expect(Object.keys(peerDependencies)).toEqual(['three']);
});

function typeErrors(...files) {
  const flags = '--noEmit --strict --module nodenext --target es2022'.split(' ');
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  return run('node', [tsc, ...flags, ...files]).catch(({ stdout }) => stdout);
}

test('its types refuse wrong use, with no package but three to lean on', async () => {
  writeFileSync(
    join(project, 'typed.ts'),
    `import { Terrain } from 'scarp';
    import { landscapeMaterial, splatMaterial } from 'scarp/materials';
    import { heightmapFile } from 'scarp/sources';
    import { tessellate } from 'scarp/tessellator';

    const terrain = await Terrain.load(heightmapFile('hills.png', { cellSize: 2 }));
    terrain.material = splatMaterial(terrain, { layers: [{ color: 'green' }] });

    terrain.lod.rule = 'best';
    const width: string = terrain.info.width;
    heightmapFile('hills.png', { encoding: 'rainbow' });
    landscapeMaterial(terrain, { look: 'urban' });
    splatMaterial(terrain, { layers: [{ size: 'large' }] });
    tessellate({ domain: 'circles', outer: [1] });`,
  );
  const report = await typeErrors('typed.ts');
  expect(report.match(/^\S+\(\d+/gm), report).toEqual(
    [9, 10, 11, 12, 13, 14].map((line) => `typed.ts(${line}`),
  );
});

test('either Terrain goes with every other entry point, and Vite builds that page', async () => {
  const pageFor = (entry) => `import { Terrain } from '${entry}';
    import { features, imagery, lonLatToLocal } from 'scarp/geo';
    import { Paint, splatMaterial } from 'scarp/materials';
    import { mapTiles } from 'scarp/sources';
    import { Volume } from 'scarp/volume';

    const terrain = await Terrain.load(mapTiles('tiles.json'), { shape: 'globe' });
    terrain.material = splatMaterial(terrain, { layers: [{}], paint: new Paint(terrain) });
    terrain.overlays.add(imagery('photo.json'));
    terrain.overlays.add(features('tracks.json'));
    terrain.overlays.add(features({ type: 'Point', coordinates: [1, 42] }));
    const block = { col: 0, row: 0, width: 65, height: 65 };
    const volume = await Volume.fromTerrain(terrain, { ...block, depth: 10 });
    volume.position.copy(lonLatToLocal(terrain, 1, 42));`;
  const pages = ['scarp', 'scarp/webgpu'].map((entry, n) => {
    writeFileSync(join(project, `page${n}.ts`), pageFor(entry));
    return join(project, `page${n}.ts`);
  });
  expect(await typeErrors(...pages)).toBe('');
  const { output } = await build({
    root: project,
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: { write: false, minify: false, rolldownOptions: { input: pages, external: [/^three/] } },
  });
  const [plain, nodes] = ['page0', 'page1'].map((page) => output.find(({ name }) => name === page));
  expect([plain, nodes].map(({ imports }) => imports.includes('three/tsl'))).toEqual([false, true]);
});

/** All the code that Vite emits for a page, what it would load later included. */
async function bundleOf(name) {
  const input = join(project, `${name}.js`);
  writeFileSync(
    input,
    `import { Terrain } from 'scarp';
    import { ${name} } from 'scarp/sources';
    Terrain.load(${name}(...globalThis.given));`,
  );
  const { output } = await build({
    root: project,
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: { write: false, rolldownOptions: { input, external: ['three'] } },
  });
  return output.map(({ code, source }) => code ?? source).join('\n');
}

test('a page that imports heightArray bundles no decoder and no projection code', async () => {
  const [array, file] = [await bundleOf('heightArray'), await bundleOf('heightmapFile')];
  // Words of the PNG, TIFF and ASCII grid readers, and of proj4.
  for (const word of [/IHDR/, /LZW/, /nodata_value/i, /tmerc/]) {
    expect(word.test(file), `heightmapFile has ${word}`).toBe(true);
    expect(word.test(array), `heightArray has ${word}`).toBe(false);
  }
  const engine = statSync(join(installed, 'dist/browser/scarp.js')).size;
  expect(array.length).toBeLessThan(engine + 5000);
});

test('an example draws from an import map, on a plain static host', async () => {
  const imports = {
    three: './node_modules/three/build/three.module.js',
    'three/addons/': './node_modules/three/examples/jsm/',
    scarp: './node_modules/scarp/dist/browser/scarp.js',
    'scarp/sources': './node_modules/scarp/dist/browser/sources.js',
    'scarp/materials': './node_modules/scarp/dist/browser/materials.js',
  };
  const map = `<script type="importmap">${JSON.stringify({ imports })}</script>`;
  const example = readFileSync(join(root, 'examples/image.html'), 'utf8');
  writeFileSync(join(project, 'index.html'), example.replace('<script', `${map}$&`));
  cpSync(join(root, 'examples/public/valley.png'), join(project, 'valley.png'));

  const site = fastify({ forceCloseConnections: true }).register(fastifyStatic, { root: project });
  const browser = await launchBrowser();
  onTestFinished(() => Promise.all([browser.close(), site.close()]));
  const page = await browser.newPage({ viewport: SIZE });
  const errors = watchErrors(page);
  const nextFrame = await drawOnRequest(page);
  await page.goto(await site.listen({ port: 0, host: '127.0.0.1' }));
  await expectGround(nextFrame);
  expect(errors).toEqual([]);
});
