import { Dict, isTruthy, toStr, type Value } from '../../template/index.js';
import { dialect } from './dialect.js';
import { isOnMotherDuck } from './motherduck.js';

const name = (value: Value): string => dialect.identifier(toStr(value));
const literal = (value: Value): string => dialect.literal(toStr(value));

/** The statements that load an extension, for `name` or `{name, repo}`. */
export function extensionStatements(extension: Value): string[] {
  const id = extension instanceof Dict ? (extension.get('name') ?? '') : extension;
  const repository = extension instanceof Dict ? extension.get('repo') : undefined;
  const from = repository ? ` from ${/^\w+$/.test(toStr(repository)) ? toStr(repository) : literal(repository)}` : '';
  // These are part of the library, and installing them would need the network.
  const isBuiltIn = ['json', 'parquet', 'icu', 'core_functions', 'autocomplete'].includes(toStr(id));
  return [...(isBuiltIn ? [] : [`install ${literal(id)}${from}`]), `load ${literal(id)}`];
}

export function secretStatement(secret: Dict, index: number): string {
  const parameters = secret
    .entries()
    .filter(([key, value]) => value !== null && key !== 'name' && key !== 'persistent')
    .map(([key, value]) => `${name(key)} ${optionValue(value)}`);
  const lifetime = isTruthy(secret.get('persistent') ?? false) ? 'persistent' : 'temporary';
  const id = name(secret.get('name') ?? `_dbt_secret_${index + 1}`);
  return `create or replace ${lifetime} secret ${id} (${parameters.join(', ')})`;
}

export function attachStatement(attachment: Dict, locate: (path: string) => string): string {
  const extra = attachment.get('options');
  const options = new Dict(extra instanceof Dict ? extra : []);
  for (const key of ['type', 'secret', 'read_only']) {
    if (attachment.has(key)) options.set(key, attachment.get(key) ?? null);
  }
  const given = options.entries().filter(([, value]) => value !== null && value !== false);
  const list = given.map(([key, value]) => (value === true ? name(key) : `${name(key)} ${optionValue(value)}`));
  const written = toStr(attachment.get('path') ?? '');
  // MotherDuck takes no options in the path of an attachment, so they are set before it.
  const path = isOnMotherDuck(written) ? written.replace(/\?.*/s, '') : written;
  // For a server, the path is a connection string.
  const isFile = ['duckdb', 'sqlite'].includes(toStr(options.get('type') ?? 'duckdb').toLowerCase());
  const alias = attachment.get('alias');
  return [
    `attach if not exists ${literal(isFile ? locate(path) : path)}`,
    alias ? ` as ${name(alias)}` : '',
    list.length ? ` (${list.join(', ')})` : '',
  ].join('');
}

function optionValue(value: Value): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (!(value instanceof Dict)) return literal(toStr(value).replace(/^'(.*)'$/s, '$1'));
  const entries = value.entries().map(([key, item]) => `${literal(key)}: ${literal(item)}`);
  return `map {${entries.join(', ')}}`;
}
