import { statSync } from 'node:fs';
import type { SourceFile } from '../../errors/index.js';
import { type Environment, md5, type Project, VERSION } from '../../project/index.js';
import { toRepr } from '../../template/index.js';
import type { Warehouse } from '../../warehouse/index.js';
import type { Draft } from '../parse/build-node.js';

/** The files that bear on every model. */
export function commonFiles({ packages }: Project): SourceFile[] {
  return [...packages.values()].flatMap(({ file, macros, docs }) => [
    file.yaml.place.file,
    ...[...macros, ...docs].map(({ source }) => source),
  ]);
}

/** A digest of all that bears on every model. */
export function projectKey(project: Project, { driver, database, schema }: Warehouse): string {
  // Two builds of Starloom may have one version.
  const build = statSync(new URL(import.meta.url), { throwIfNoEntry: false });
  const packages = [...project.packages.values()].map(({ name, file, settings, macros, docs }) => [
    [name, file.directory, macros.length, docs.length],
    toRepr([settings.toValue(), ...project.varLayers(name)]),
  ]);
  const target = [driver.type, database, schema, toRepr(project.basis.target ?? null)];
  return md5(JSON.stringify([VERSION, build?.ctimeMs, process.version, target, packages, commonFiles(project)]));
}

const ofFiles = new WeakMap<SourceFile, string>();

/** A digest of a model's file and its YAML. */
export function modelKey({ identity: { uniqueId, path, place }, entry }: Draft): string {
  const own = `${uniqueId}\0${path}\0${place.file.path}\0${place.file.text.length}\0${place.file.text}`;
  if (!entry) return md5(own);
  const { yaml, unrendered, file } = entry;
  const source = file.yaml.place.file;
  let ofFile = ofFiles.get(source);
  if (!ofFile) {
    ofFile = md5(`${entry.packageName}\0${source.path}\0${source.text}`);
    ofFiles.set(source, ofFile);
  }
  const rendered = yaml === unrendered ? '' : toRepr([entry.readsDataDate, yaml.toValue()]);
  return md5(`${own}\0${ofFile}\0${yaml.place.offset}\0${rendered}`);
}

export function environmentKey(names: readonly string[], env: Environment): string {
  return md5(JSON.stringify(names.map((name) => env[name] ?? null)));
}
