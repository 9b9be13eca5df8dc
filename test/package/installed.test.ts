// The tarball, installed in an empty project and used as its README says.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { drawOnRequest, expectGround, SIZE } from '../examples/support.ts';
import { launchBrowser, watchErrors } from '../support/browser.ts';
import { heightmapPng, makeTempDir } from '../support/server.ts';

const project = makeTempDir();
const env = { ...process.env, SCARP_SKIP_BUILD: '1' };
const run = async (command, args, cwd = project) =>
  (await promisify(execFile)(command, args, { cwd, env, shell: process.platform === 'win32' }))
    .stdout;

beforeAll(async () => {
  const packed = await run('npm', ['pack', '--json', '--pack-destination', project], root);
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const dependencies = { scarp: `file:${JSON.parse(packed)[0].filename}` };
  for (const name of ['three', '@types/three', '@types/node'])
    dependencies[name] = devDependencies[name];
  writeFileSync(join(project, 'package.json'), JSON.stringify({ type: 'module', dependencies }));
  // The lock file picks the versions that are in npm's cache already. It adds no package.
  cpSync(join(root, 'package-lock.json'), join(project, 'package-lock.json'));
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund']);
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('the three entries import, and export only what is documented', async () => {
  writeFileSync(
    join(project, 'entries.js'),
    `const entries = ['scarp', 'scarp/tessellator', 'scarp/server'];
    const modules = await Promise.all(entries.map((entry) => import(entry)));
    const { indices } = modules[1].tessellate({ domain: 'quads', outer: [4, 4, 4, 4], inner: [4, 4] });
    console.log(JSON.stringify([...modules.map(Object.keys), indices.length / 3]));`,
  );
  const found = JSON.parse(await run('node', ['entries.js']));
  expect(found).toEqual([['Terrain'], ['tessellate'], ['default', 'scarp'], 32]);
});

test('their types check right use, and refuse wrong use', async () => {
  writeFileSync(
    join(project, 'typed.ts'),
    `import fastify from 'fastify';
    import { Terrain, type LodSettings } from 'scarp';
    import { scarp } from 'scarp/server';
    import { tessellate } from 'scarp/tessellator';
    import { Scene } from 'three';

    const lod: Partial<LodSettings> = { rule: 'error', maxError: 1 };
    const terrain = await Terrain.load('terrain.pmtiles', { lod });
    new Scene().add(terrain);
    terrain.addEventListener('error', ({ error }) => error.message);
    await fastify().register(scarp, { dataDir: 'data' });

    terrain.lod.rule = 'best';
    const width: string = terrain.info.width;
    tessellate({ domain: 'circles', outer: [1] });
    await scarp(fastify(), { dataDir: 1 });`,
  );
  const strictest = '--noEmit --strict --exactOptionalPropertyTypes';
  const flags = `${strictest} --module nodenext --target es2022 --types node`.split(' ');
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const report = await run('node', [tsc, ...flags, 'typed.ts']).catch(({ stdout }) => stdout);
  expect(report.match(/^\S+\(\d+/gm)).toEqual([13, 14, 15, 16].map((line) => `typed.ts(${line}`));
});

test('the browser entry is one file of 65 kB gzipped at most, which imports only three', () => {
  const code = readFileSync(join(project, 'node_modules/scarp/dist/browser/scarp.js'), 'utf8');
  expect(gzipSync(code).length).toBeLessThanOrEqual(65_000);
  const imported = [...code.matchAll(/\b(?:from|import|require)\(?["']([^"']+)["']/g)];
  expect(imported.map(([, name]) => name)).toEqual(['three']);
});

describe('with `scarp serve FILE` running', () => {
  let child;
  let address;
  let browser;
  beforeAll(async () => {
    writeFileSync(join(project, 'my-hills.png'), await heightmapPng(200, 150));
    const args = [join(project, 'node_modules/.bin/scarp'), 'serve', 'my-hills.png', '--port', '0'];
    child = spawn(args[0], args.slice(1), { cwd: project, stdio: ['ignore', 'pipe', 'ignore'] });
    for await (const line of createInterface(child.stdout)) {
      if ((address = line.match(/http:\S+/)?.[0])) break;
    }
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser.close();
    child.kill();
    await once(child, 'exit');
  });

  async function visit(use) {
    const page = await browser.newPage({ viewport: SIZE });
    const errors = watchErrors(page);
    await use(page);
    await page.close();
    expect(errors).toEqual([]);
  }

  test('the viewer shows that file', () =>
    visit(async (page) => {
      await page.goto(address);
      await expect.poll(() => page.title(), { timeout: 120_000 }).toContain('my-hills');
    }));

  test('so does the smallest example', () =>
    visit(async (page) => {
      const nextFrame = await drawOnRequest(page);
      await page.goto(new URL('/examples/smallest.html', address).href);
      await expectGround(nextFrame);
    }));
});
