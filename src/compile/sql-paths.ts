import { posix } from 'node:path';
import { md5 } from '../project/index.js';
import type { BuildNode } from './nodes.js';

const LONGEST_FILE_NAME = 200;

/** Where dbt puts a node's rendered SQL, from the target folder. */
export function compiledPath(node: BuildNode): string {
  return pathUnder('compiled', node);
}

/** Where dbt puts the SQL that it ran for a node. */
export function runPath(node: BuildNode): string {
  return pathUnder('run', node);
}

function pathUnder(top: string, { packageName, originalPath, path, file, name, resourceType }: BuildNode): string {
  // One file can hold several snapshots, and a YAML file many tests.
  // A star's tests and aggregates come from a model, whose own name is taken by its SQL.
  const folder = !file && /\.sql$/i.test(originalPath) ? '.implied' : '';
  const inner = !file ? `${folder}/${path}` : resourceType === 'snapshot' ? `/${name}.sql` : '';
  const parts = (originalPath + inner).split(/[\\/]/);
  // A test's name is the user's text, and a source folder may lie outside the project.
  const safe = (part: string): string =>
    part === '..' ? '__' : Buffer.byteLength(part) > LONGEST_FILE_NAME ? `${md5(part)}.sql` : part;
  return posix.join(top, packageName, ...parts.map(safe));
}
