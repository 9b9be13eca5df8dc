// Packs the browser's entry points alone, as scarp-VERSION-browser.tgz in the folder given or in this one.
// The package is named scarp too, so a program imports the same names from either.
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { ensureBuilt, ensureInstalled, root, run } from './project.js';

const DECLARATIONS = /\.d\.([cm]?)ts$/;

const destination = resolve(process.argv[2] ?? root);
if (!process.env.SCARP_SKIP_BUILD) {
  ensureInstalled();
  ensureBuilt();
}
const { default: typescript } = await import('typescript');

const whole = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const exports = Object.fromEntries(
  Object.entries(whole.exports).filter(([entry]) => entry !== './server'),
);

const folder = mkdtempSync(join(tmpdir(), 'scarp-browser-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** Other packages' declarations go beside our own, so that none of those packages need be installed. */
const placeOf = (file) =>
  join(folder, relative(root, file).replace(/^node_modules/, 'dist/types/vendor'));

// The entries' code and declarations, and all that they import.
const files = new Set(
  Object.values(exports)
    .flatMap((entry) => (typeof entry === 'string' ? [] : Object.values(entry)))
    .map((path) => join(root, path)),
);
for (const file of files) {
  // gl-matrix declares itself by its name, and here it is imported by a path.
  let text = readFileSync(file, 'utf8').replace(/^declare module "gl-matrix" \{([^]*)\}\s*$/, '$1');
  // No one looks these up through Scarp, and their comments would be a twentieth of the package.
  // Those that speak to the compiler stay.
  if (relative(root, file).startsWith('node_modules') && DECLARATIONS.test(file)) {
    text = text.replace(/^ *\/\*\*(?! @ts-)[^]*?\*\/\n/gm, '');
  }
  for (const name of importsOf(text)) {
    if (/^(three|scarp)(\/|$)/.test(name)) continue;
    const imported = locate(name, file);
    files.add(imported);
    if (name.startsWith('.')) continue;
    const path = relative(dirname(placeOf(file)), placeOf(imported)).replaceAll(sep, '/');
    text = text.replace(
      new RegExp(`(['"])${name}\\1`, 'g'),
      `'./${path.replace(DECLARATIONS, '.$1js')}'`,
    );
    const home = join(root, 'node_modules', name.split('/')[0]);
    files.add(
      join(
        home,
        readdirSync(home).find((entry) => entry.startsWith('LICENSE')),
      ),
    );
  }
  mkdirSync(dirname(placeOf(file)), { recursive: true });
  writeFileSync(placeOf(file), text);
}
// dist/browser also has the licences of the libraries that are bundled.
for (const path of ['dist/browser', 'README.md', 'LICENSE']) {
  cpSync(join(root, path), join(folder, path), { recursive: true });
}

function importsOf(text) {
  // TypeScript's scanner passes over `export * as name from`.
  const scanned = typescript.preProcessFile(
    text.replace(/export \* as \w+ from/g, 'export * from'),
  );
  return scanned.importedFiles.map(({ fileName }) => fileName);
}

function locate(name, importer) {
  if (DECLARATIONS.test(importer)) {
    const options = { moduleResolution: typescript.ModuleResolutionKind.Bundler };
    const found = typescript.resolveModuleName(name, importer, options, typescript.sys);
    return resolve(found.resolvedModule.resolvedFileName);
  }
  if (name.startsWith('.')) return join(dirname(importer), name);
  throw new Error(`${relative(root, importer)} imports ${name}, which the browser package lacks.`);
}

const { name, version, keywords, license, type, peerDependencies } = whole;
const manifest = {
  name,
  version: `${version}-browser`,
  description: 'Crack-free terrain LOD for three.js: the library without its server',
  keywords,
  license,
  type,
  // Importing scarp/geo gives the globe its projections.
  sideEffects: [exports['./geo'].default],
  exports,
  peerDependencies,
};
writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
run('npm', ['pack', '--loglevel', 'warn', '--pack-destination', destination, folder]);
