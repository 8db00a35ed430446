import { relative, resolve, sep } from 'node:path';
import { didYouMean, type Place } from '../../errors/index.js';
import { type ExportTarget, extensionOf, formatNamed, isFolder, localPath } from '../../files/index.js';
import { addressOf, isS3, urlOf } from '../../s3/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import { Dict, toStr, type Value } from '../../template/index.js';
import type { Build } from '../build.js';
import { refuseOwnSource } from '../external-sources.js';

const QUOTED_OPTIONS = ['delimiter', 'quote', 'escape', 'null'];
const COMPRESSIONS: Readonly<Record<string, string>> = { gz: 'gzip', zst: 'zstd' };

/** Reads dbt-duckdb's configs of an external model, and `partition_by`. */
export async function exportTarget(build: Build, columns: readonly Column[]): Promise<ExportTarget> {
  const { node, scope } = build;
  const { config } = node;
  for (const key of ['plugin', 'glue_register']) {
    if (config.get(key))
      throw config.error(key, `'${key}' needs a plugin of dbt-duckdb's, and Starloom runs no Python`);
  }
  const options = await renderedOptions(build);
  const take = (key: string): string | undefined => {
    const value = options.get(key);
    options.delete(key);
    return value?.replace(/^'(.*)'$/s, '$1');
  };
  const takeFlag = (key: string): boolean => /^(true|1|)$/i.test(take(key) ?? 'false');
  if (takeFlag('append')) {
    throw config.error(
      'options',
      "'append' is not supported: each build replaces the model's files",
      "put data_date in the 'location'",
    );
  }
  const overwrites = ['overwrite', 'overwrite_or_ignore'].map(takeFlag).includes(true);
  const partitions = partitionsOf(build, columns, take('partition_by'));

  const given = config.values.location;
  const written = given === undefined ? undefined : await scope.renderText(given, config.placeOf('location'));
  const extension = written && extensionOf(written);
  const named = take('format') ?? (partitions.length && !formatNamed(extension ?? '') ? undefined : extension);
  const format = formatNamed(named ?? (options.has('delimiter') ? 'csv' : 'parquet'));
  if (!format) {
    throw config.error(
      config.isGiven('format') ? 'format' : 'location',
      `'${named}' is not a format that Starloom writes`,
      "set 'format' to parquet, csv or json",
    );
  }
  const compression = COMPRESSIONS[/\.(gz|zst)$/i.exec(written ?? '')?.[1]?.toLowerCase() ?? ''];
  if (compression && !options.has('compression')) options.set('compression', compression);
  if (format === 'csv' && named?.toLowerCase() === 'tsv' && !options.has('delimiter')) options.set('delimiter', "'\t'");

  const root = toStr(scope.projectContext.warehouse.settings.get('external_root') ?? '.').replace(/\/+$/, '');
  const location = written ?? `${root}/${node.relation.identifier}${partitions.length ? '' : `.${format}`}`;
  const { directory } = scope.projectContext.project.root.file;
  const escapesFormulas = format === 'csv' && config.values.escapeFormulas === true;
  const how = { format, partitions, options, overwrites, escapesFormulas };
  const place = config.placeOf('location');
  let path = isS3(location) ? s3Path(location, place) : localPath(location, directory, place);
  // One file cannot have the name of a folder on S3, so it goes into that.
  if (isS3(location) && /^[^/]*\/\/[^/]*$|\/$/.test(location) && !isFolder(how))
    path += `/${node.relation.identifier}.${format}`;
  const target = { ...how, path, shownPath: isWithin(path, directory) ? relative(directory, path) : path };
  checkPlace(build, target, directory);
  await refuseOwnSource(build, target);
  return target;
}

async function renderedOptions({ node: { config }, scope, dialect }: Build): Promise<Map<string, string>> {
  const given = config.get('options') ?? new Dict();
  if (!(given instanceof Dict)) throw config.error('options', "'options' must be a mapping of keys to values");
  const beside = ['format', 'delimiter'].flatMap((key): [Value, Value][] =>
    config.get(key) ? [[key, config.get(key) ?? null]] : [],
  );
  const options = new Map<string, string>();
  for (const [name, value] of [...given, ...beside]) {
    const key = toStr(name).toLowerCase();
    const text = Array.isArray(value)
      ? `(${value.map((each) => toStr(each)).join(', ')})`
      : await scope.renderText(toStr(value), config.placeOf('options'));
    options.set(key, QUOTED_OPTIONS.includes(key) && !/^'.*'$/s.test(text) ? dialect.literal(text) : text);
  }
  return options;
}

function partitionsOf(
  { node: { config, name: model } }: Build,
  columns: readonly Column[],
  option: string | undefined,
): string[] {
  const key = option === undefined ? 'partition_by' : 'options';
  const given = option === undefined ? config.partitions() : [option];
  const names = given.flatMap((text) =>
    findColumn(columns, text) ? text : text.replace(/^\((.*)\)$/s, '$1').split(','),
  );
  const partitions = names.map((name) => {
    const column = findColumn(columns, name) ?? findColumn(columns, name.trim().replace(/^'(.*)'$/s, '$1'));
    if (column) return column.name;
    const hint = didYouMean(
      name.trim(),
      columns.map((each) => each.name),
    );
    throw config.error(key, `'${model}' has no column '${name.trim()}' to partition by`, hint);
  });
  return [...new Set(partitions)];
}

function s3Path(location: string, place: Place | undefined): string {
  return urlOf(addressOf(location, place)).replace(/\/+$/, '');
}

function isWithin(path: string, folder: string): boolean {
  const slash = isS3(folder) ? '/' : sep;
  return (path + slash).startsWith(folder.endsWith(slash) ? folder : folder + slash);
}

/** A folder is replaced as a whole, so it must hold neither the project nor another model's files. */
function checkPlace({ node, scope }: Build, target: ExportTarget, directory: string): void {
  const refuse = (problem: string): never => {
    throw node.config.error(
      'location',
      `'${target.shownPath || '.'}' ${problem}`,
      "give this model a 'location' of its own",
    );
  };
  if (isWithin(directory, target.path)) refuse('holds the project');
  for (const { uniqueId, name, config } of scope.compiler.manifest.nodes.values()) {
    const location = uniqueId !== node.uniqueId && config.values.materialized === 'external' && config.values.location;
    const other = location && (isS3(location) ? location.replace(/\/+$/, '') : resolve(directory, location));
    if (other && (isFolder(target) ? isWithin(other, target.path) : other === target.path))
      refuse(`is where '${name}' is written`);
  }
}
