// A module of jobs runs in a worker, or on the page where there can be none, so Vite would bundle it twice.
// This plugin bundles it once, as a function that refers to nothing outside. The page calls that function,
// and the worker's script is its text. Should a user's bundler rewrite it to need outside helpers, the
// worker fails to start and the jobs run on the page.
import { dirname, join } from 'node:path';
import { build, normalizePath } from 'vite';
import { markPrivateNames } from './private-names.js';

const SEALED = '\0sealed-jobs';

/** `folder` holds jobs.ts, which exports `JOBS` alone, and main.ts, which serves them. */
export function jobsOnce(folder, serverModule) {
  const [jobs, main] = ['jobs.ts', 'main.ts'].map((name) => normalizePath(join(folder, name)));
  return {
    name: 'jobs-once',
    apply: 'build',
    enforce: 'pre',
    resolveId(id, importer) {
      if (id === SEALED) return id;
      const isWorker =
        importer && normalizePath(join(dirname(importer), id)) === `${main}?worker&inline`;
      return isWorker ? `${SEALED}/worker` : null;
    },
    async load(id) {
      if (id === jobs) return `import open from '${SEALED}'; export const { JOBS } = open({});`;
      if (id === `${SEALED}/worker`) return WORKER;
      if (id !== SEALED) return null;
      const code = await bundle(
        `export { JOBS } from ${JSON.stringify(jobs)};
         export { serveJobs } from ${JSON.stringify(serverModule)};`,
      );
      return `export default function (exports) {\n${code}\nreturn exports;\n}`;
    },
  };
}

const WORKER = `
  import open from '${SEALED}';
  let url;
  export default function () {
    const script = \`const { JOBS, serveJobs } = (\${open})({}); serveJobs(JOBS);\`;
    url ??= URL.createObjectURL(new Blob(["'use strict';", script], { type: 'text/javascript' }));
    return new Worker(url, { name: 'scarp' });
  }`;

async function bundle(source) {
  const entry = '\0entry';
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [
      markPrivateNames,
      {
        name: 'entry',
        resolveId: (id) => (id === entry ? id : null),
        load: (id) => (id === entry ? source : null),
      },
    ],
    build: {
      write: false,
      minify: false,
      // Any older target rewrites async functions, which the worker trips over as it starts.
      target: 'es2017',
      rolldownOptions: {
        input: entry,
        preserveEntrySignatures: 'strict',
        transform: { assumptions: { setPublicClassFields: true } },
        output: { format: 'cjs', generatedCode: { symbols: false } },
      },
    },
  });
  return output[0].code;
}
