import { homedir } from 'node:os';
import { resolve, sep } from 'node:path';
import { externalLocation, isExpression, isFileSource, isLanded, type SourceNode } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { type ExportTarget, isFolder } from '../files/index.js';
import { globMatcher, reach } from '../graph/index.js';
import { isS3 } from '../s3/index.js';
import type { Build } from './build.js';

/** Throws before an external model replaces the files that it is made from, or adds its own to them. */
export async function refuseOwnSource(build: Build, target: ExportTarget): Promise<void> {
  const { node, scope } = build;
  if (node.config.values.overwritesSource) return;
  const { nodes } = scope.compiler.manifest;
  const { directory } = scope.projectContext.project.root.file;
  for (const id of reach([node.uniqueId], (each) => nodes.get(each)?.parents ?? [])) {
    const source = nodes.get(id);
    if (source?.resourceType !== 'source') continue;
    const patterns = (await patternsOf(build, source)).map((each) => absolute(each, directory));
    if (!patterns.some((pattern) => overlaps(pattern, target, directory))) continue;
    throw new StarloomError({
      message: `'${node.name}' would write to ${target.shownPath}, where the source ${source.sourceName}.${source.name} that it reads has its files`,
      place: node.config.placeOf('location') ?? node.place,
      hint: "give it another 'location'; if the source stands for this model's own files, set 'overwrites_source: true'",
    });
  }
}

async function patternsOf({ session }: Build, source: SourceNode): Promise<string[]> {
  if (isFileSource(source) && !isExpression(source.files)) {
    const { location } = source.files;
    // A location without a wildcard may be a folder.
    const below = /[*?]/.test(location) ? [] : [`${location.replace(/\/+$/, '')}/**`];
    return (await isLanded(source, session)) ? [location, ...below] : [];
  }
  const sql = session.warehouse.driver.capabilities.readsFiles ? externalLocation(source) : undefined;
  return (sql?.match(/'(?:[^']|'')*'/g) ?? []).map((literal) => literal.slice(1, -1).replaceAll("''", "'"));
}

/** With forward slashes, and one spelling of S3's scheme. */
function absolute(path: string, directory: string): string {
  if (isS3(path)) return path.replace(/^\w+:/, 's3:');
  return resolve(directory, path.replace(/^~(?=$|[\\/])/, homedir())).replaceAll(sep, '/');
}

function overlaps(pattern: string, target: ExportTarget, directory: string): boolean {
  const path = absolute(target.path, directory);
  if (pattern === path || (isFolder(target) && pattern.startsWith(`${path}/`))) return true;
  const inner = isFolder(target) ? [...target.partitions.map((name) => `${name}=1`), `data_0.${target.format}`] : [];
  // The project's own folder is no pattern, even with brackets in its name.
  const root = `${absolute('.', directory)}/`;
  const skipped = pattern.startsWith(root) && path.startsWith(root) ? root.length : 0;
  return globMatcher(pattern.slice(skipped), 'path')([path, ...inner].join('/').slice(skipped));
}
