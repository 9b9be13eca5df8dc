// The code in docs/sources.md, run as it stands there.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { heightFunction } from 'scarp/sources';
import { ModuleKind, ScriptTarget, transpile } from 'typescript';
import { expect, onTestFinished, test } from 'vitest';
import { gridOf } from '../../../quality/page/sources.ts';
import { cameraAt, rendererOf, useHeadless } from '../../../support/headless.ts';
import { hills } from '../../../support/server.ts';

const headless = useHeadless();
const manual = readFileSync(new URL('../../../../docs/sources.md', import.meta.url), 'utf8');
const codeWith = (text) => manual.split(/```\w*/).find((part, n) => n % 2 && part.includes(text));

test('the source of raw files is under 80 lines, imports only a type, and streams the right heights', async () => {
  const code = codeWith('function rawFile');
  expect(code.split('\n').length).toBeLessThan(80);
  const exports = {};
  const options = { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 };
  new Function('exports', transpile(code, options))(exports);

  const size = { width: 600, height: 21 };
  const values = gridOf(size, (col, row) => (col === 300 && row === 9 ? -32768 : hills(col, row)));
  const file = Buffer.from(Int16Array.from(values).buffer);
  const host = createServer(({ headers }, response) => {
    const [first, last] = headers.range.match(/\d+/g).map(Number);
    response.writeHead(headers.authorization ? 206 : 401).end(file.subarray(first, last + 1));
  });
  await new Promise((resolve) => host.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void host.close());

  const url = exports.rawFile(`http://127.0.0.1:${host.address().port}`, 600, 21, 30);
  await expect(headless.load({ url })).rejects.toThrow('answered 401');
  const terrain = await headless.load(
    { url },
    { fetchOptions: { headers: { authorization: 'a' } } },
  );
  await terrain.settled(cameraAt({ position: [0, 9000, 0], pitch: -90 }), rendererOf());
  const read = await terrain.readHeights({ col: 0, row: 0, ...size });
  expect([...values.keys()].filter((n) => read[n] !== values[n])).toEqual([9 * 600 + 300]);
  expect(terrain.hasDataAt(15, -30)).toBe(false);
});

test('neighbouring chunks make one terrain', async () => {
  const chunk = (x) => gridOf({ width: 513, height: 513 }, (col, row) => hills(512 * x + col, row));
  const make = new Function(
    'chunks',
    'heightFunction',
    `${transpile(codeWith('chunks[y][x]'), { target: ScriptTarget.ES2022 })}; return world`,
  );
  const terrain = await headless.load({ url: make([[chunk(0), chunk(1)]], heightFunction) });
  expect([...(await terrain.readHeights({ col: 511, row: 512, width: 514, height: 1 }))]).toEqual(
    Array.from({ length: 514 }, (_, n) => hills(511 + n, 512)),
  );
});
