import { lstatSync } from 'node:fs';
import { expect, test } from 'vitest';
import { archive, listOf, packageFiles, startHub, under } from './support/packages.js';
import { nativeProject, TestProject } from './support/project.js';

/** Variables under which the command meets a disk as Windows has it: no links, and each file held at first. */
function likeWindows() {
  const script = `
    const fs = require('node:fs');
    const refuse = (syscall) => { throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM', syscall }); };
    const { renameSync } = fs;
    let calls = 0;
    fs.renameSync = (from, to) => (++calls % 3 ? refuse('rename') : renameSync(from, to));
    fs.symlinkSync = () => refuse('symlink');`;
  return { NODE_OPTIONS: `--require ${JSON.stringify(new TestProject({ 'disk.cjs': script }).path('disk.cjs'))}` };
}

test('artifacts, external models and exports are written while their files are held', async () => {
  const project = nativeProject({
    'models/a.sql':
      "{{ config(materialized='external', location='out', format='csv', partition_by='k') }} select 1 as n, 'NULL' as k",
  });
  const env = likeWindows();
  for (const command of ['build', 'build', 'export airflow']) expect((await project.ok(command, env)).stderr).toBe('');
  expect(project.statuses()).toEqual({ a: 'success' });
  expect(await project.rows('a')).toEqual([[1, 'NULL']]);
});

test("an archive's links are copied where none can be made", async () => {
  const hub = await startHub();
  const link = (linkpath: string) => ({ type: 'SymbolicLink' as const, linkpath });
  const entries = {
    ...under('top', packageFiles('kit', 'one')),
    'top/chain.sql': link('all/again.sql'),
    'top/all': link('macros'),
    'top/macros/again.sql': link('edition.sql'),
    'top/tests/itself': link('..'),
    'top/loose': link('nothing'),
    'top/out': link('../..'),
  };
  hub.routes.set('/kit.tgz', archive(entries));
  const project = nativeProject({ 'packages.yml': listOf({ tarball: `${hub.url}/kit.tgz`, name: 'kit' }) });
  const { stderr } = await project.ok('deps', { ...hub.env, ...likeWindows() });
  for (const name of ['chain.sql', 'all/again.sql', 'all/edition.sql', 'macros/again.sql']) {
    expect(lstatSync(project.path(`dbt_packages/kit/${name}`)).isFile(), name).toBe(true);
    expect(project.read(`dbt_packages/kit/${name}`)).toContain('one');
  }
  expect(stderr.match(/(?<=the link 'top\/)[^']+/g).sort()).toEqual(['loose', 'out', 'tests/itself']);
});
