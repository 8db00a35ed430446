import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const SOURCE = fileURLToPath(new URL('.', import.meta.url));

/** From the top down, as `docs/architecture.md` has them. */
const LAYERS = [
  ['cli', 'studio'],
  ['index.ts', 'commands'],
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

test('the command line uses the library as any program would', () => {
  const allowed = ['index.ts', 'errors/index.ts'];
  expect(show(crossing.filter(({ file, target }) => folderOf(file) === 'cli' && !allowed.includes(target)))).toEqual(
    [],
  );
});

test("only the list of drivers knows a warehouse's folder", () => {
  // `wire/` is the protocol that several of them speak.
  const driverOf = (path = '') => /^warehouse\/(?!wire\/)([^/]+)\//.exec(path)?.[1];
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
