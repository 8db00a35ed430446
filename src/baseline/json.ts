import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StarloomError } from '../errors/index.js';
import { decodeText } from '../project/index.js';
import { isoFormat, toPlainWith, toStr, type Value } from '../template/index.js';

/** A value as dbt's manifest holds it, where a time has a `T` and not a space. */
export function toManifestValue(value: Value): unknown {
  return toPlainWith(value, (object) => isoFormat(object) ?? toStr(object));
}

export type Json = Readonly<Record<string, unknown>>;

export interface ArtifactFolder {
  readonly directory: string;
  /** Its artifacts by name, if it is not on this machine. */
  readonly fetched?: ReadonlyMap<string, Buffer> | undefined;
}

/** An artifact comes from outside, so whatever should be an object and is none counts as an empty one. */
export function object(value: unknown): Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Json) : {};
}

export function list(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Equal as JSON, whatever the order of keys. A key that holds null counts as absent. */
export function isSame(first: unknown, second: unknown): boolean {
  if (Array.isArray(first) && Array.isArray(second)) {
    return first.length === second.length && first.every((item, index) => isSame(item, second[index]));
  }
  if (object(first) !== first || object(second) !== second) return (first ?? null) === (second ?? null);
  const [a, b] = [object(first), object(second)];
  return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
}

/** One of dbt's artifacts, which Starloom or dbt wrote. `mainKey` tells it from other JSON. */
export function readArtifact(
  { directory, fetched }: ArtifactFolder,
  name: string,
  mainKey: string,
  hint: string,
): Json {
  const path = fetched ? `${directory}/${name}` : join(directory, name);
  if (!(fetched ? fetched.has(name) : existsSync(path)))
    throw new StarloomError({ message: `there is no ${name} in ${directory}`, hint });
  const refuse = (cause: string): StarloomError =>
    new StarloomError({ message: cause, place: { path, line: 1, text: '' }, hint });
  let artifact: Json;
  try {
    // Python writes NaN and Infinity, which are no JSON.
    const text = decodeText(fetched?.get(name) ?? readFileSync(path));
    artifact = object(parse(text) ?? JSON.parse(text.replace(/(?<=[:[,] ?)-?(NaN|Infinity)(?=[,\]}])/g, 'null')));
  } catch (error) {
    throw refuse(`cannot read this as JSON (${(error as NodeJS.ErrnoException).code ?? 'it may be cut short'})`);
  }
  if (typeof artifact[mainKey] !== 'object' || !artifact.metadata)
    throw refuse(`this is no ${name}: it lacks '${mainKey}' or 'metadata'`);
  return artifact;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
