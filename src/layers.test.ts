import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const SOURCE = fileURLToPath(new URL('.', import.meta.url));

/** From the top down, as `docs/architecture.md` has them. */
const LAYERS = [
  ['cli', 'studio'],
  ['index.ts', 'commands'],
  ['passes'],
  ['report'],
  ['workspace'],
  ['artifacts', 'draft', 'edit', 'export', 'scenario', 'site'],
  ['run'],
  ['adjust'],
  ['lineage', 'materialize', 'quality'],
  ['baseline', 'diff', 'files', 'packages', 'state'],
  ['compile', 'graph'],
  ['session'],
  ['publish'],
  ['project', 'warehouse'],
  ['s3', 'sql', 'template'],
  ['system'],
  ['definitions', 'errors'],
];

const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /(?<!\.test|\.d)\.tsx?$/.test(path));

const imports = files.flatMap((file) =>
  [...readFileSync(SOURCE + file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/gm)].map(([, specifier]) => ({
    file,

    target: specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts') : undefined,
    specifier,
  })),
);

const folderOf = (path: string) => path.split('/')[0];
const layerOf = (path: string) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));
const crossing = imports.filter(({ file, target }) => target && folderOf(target) !== folderOf(file));
const show = (list) => list.map(({ file, specifier }) => `${file} imports ${specifier}`);

test('every source file is in a layer', () => {
  expect(files.length).toBeGreaterThan(100);
  expect(files.filter((file) => layerOf(file) === -1)).toEqual([]);
});

test('a folder imports only from the layers below its own', () => {
  expect(crossing.length).toBeGreaterThan(100);
  const upwards = crossing.filter(({ file, target }) => file !== 'index.ts' && layerOf(target) <= layerOf(file));
  expect(show(upwards)).toEqual([]);
});

test('no circle of imports crosses a subfolder, not even one of types', () => {
  const next = new Map(files.map((file) => [file.replace(/x$/, ''), []]));
  for (const { file, target } of imports) if (next.has(target)) next.get(file.replace(/x$/, '')).push(target);
  const reached = (start) => {
    const found = new Set([start]);
    for (const file of found) for (const target of next.get(file)) found.add(target);
    return found;
  };
  const leaving = imports.filter(
    ({ file, target }) => next.has(target) && posix.dirname(file) !== posix.dirname(target),
  );
  const reachedFrom = new Map([...new Set(leaving.map(({ target }) => target))].map((each) => [each, reached(each)]));
  expect(leaving.length).toBeGreaterThan(100);
  expect(show(leaving.filter(({ file, target }) => reachedFrom.get(target).has(file.replace(/x$/, ''))))).toEqual([]);
});

test('only the publisher and the warehouses begin or end a transaction', () => {
  const outside = files.filter((file) => !['publish', 'warehouse'].includes(folderOf(file)));
  const having = (pattern) => outside.filter((file) => pattern.test(readFileSync(SOURCE + file, 'utf8'))).sort();
  // The one that only wraps a connection's own `commit`, to log it.
  expect(having(/\.(begin|commit|rollback|savepoint)\(/)).toEqual(['workspace/statement-listener.ts']);
  expect(
    having(
      /(query|runScript|runUnguarded|send)\(\s*(sql)?['"`]\s*(begin|start|commit|end|rollback|abort|savepoint)\b/i,
    ),
  ).toEqual(['workspace/statement-listener.ts']);
  // These pass on what a user's SQL or template has asked for, or has left open.
  expect(having(/\.passOn\(/)).toEqual([
    'compile/context/adapter/queries.ts',
    'run/nodes/materialization-macros.ts',
    'run/nodes/operation.ts',
    'run/nodes/run-test.ts',
    'run/run-hooks.ts',
    'session/session.ts',
  ]);
});

test('the command line uses the library as any program would', () => {
  const allowed = ['index.ts', 'errors/index.ts'];
  expect(show(crossing.filter(({ file, target }) => folderOf(file) === 'cli' && !allowed.includes(target)))).toEqual(
    [],
  );
});

test("only the list of drivers knows a warehouse's folder", () => {
  // `postgres-protocol/` is the protocol that several of them speak.
  const driverOf = (path = '') => /^warehouse\/(?!postgres-protocol\/)([^/]+)\//.exec(path)?.[1];
  const reaching = imports.filter(({ file, target }) => driverOf(target) && driverOf(target) !== driverOf(file));
  expect([...new Set(reaching.map(({ file }) => file))]).toEqual(['warehouse/drivers.ts']);
});

test('heavy libraries are not loaded at start-up', () => {
  const inNode = files.filter((file) => !file.startsWith('site/app/'));
  const eager = inNode.filter((file) =>
    /^import (?!type )[^;]*from '(@duckdb\/node-api|@aws-sdk\/[\w-]+|sql-formatter|proxy-agent|saxes|yauzl)';/m.test(
      readFileSync(SOURCE + file, 'utf8'),
    ),
  );
  expect(eager).toEqual([]);
});
