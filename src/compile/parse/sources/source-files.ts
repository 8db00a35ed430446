import { DRIFT_POLICIES, EXTERNAL_KEYS, FILE_FORMATS } from '../../../definitions/index.js';
import { StarloomError } from '../../../errors/index.js';
import { checkKeys, md5, type YamlNode } from '../../../project/index.js';
import { isS3 } from '../../../s3/index.js';
import { ownSchemaName, type RelationName } from '../../../sql/index.js';
import type { Config } from '../../config/config.js';
import { externalLocation } from '../../external-location.js';
import type { ExpressionFiles } from '../../file-source.js';
import type { ColumnSpec, SourceFiles, SourceNode } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Entry } from '../properties/properties.js';

/** dbt has no use for these, so they show that the files are Starloom's to read. */
const OWN_KEYS = ['ready_marker', 'on_drift'];
/** A URL, or a stage on Snowflake. */
const ELSEWHERE = /^(\w\w+:\/\/|@)/;

interface Table {
  readonly yaml: YamlNode;
  readonly uniqueId: string;
  readonly config: Config;
  readonly columns: readonly ColumnSpec[];
  readonly readsDataDate: boolean;
}

/** A table's `external:` block. In a dbt project, that may only describe a table which something else makes. */
export function readSourceFiles(parser: Parser, entry: Entry, table: Table): SourceFiles | undefined {
  const external = table.yaml.get('external');
  if (!external) return undefined;
  const isStrict = parser.isStrict(entry.packageName);
  const location = external.get('location');
  const yieldsToTable = !isStrict && !table.readsDataDate && !OWN_KEYS.some((key) => external.get(key));
  const hasExternalLocation =
    (table.config.get('external_location') ?? table.config.values.meta.get('external_location')) !== undefined;
  const given = location?.toValue();
  // Further keys beside a URL show that a package makes a table of it.
  const isReadable =
    typeof given === 'string' &&
    (!ELSEWHERE.test(given) ||
      (isS3(given) && [...external.entries().keys()].every((key) => Object.hasOwn(EXTERNAL_KEYS, key))));
  if (yieldsToTable && (!isReadable || hasExternalLocation)) return undefined;
  if (!yieldsToTable) checkKeys(external, EXTERNAL_KEYS, isStrict, parser.problems);

  return {
    location: external.require('location').text(),
    place: external.require('location').place,
    format: yieldsToTable ? undefined : external.get('format')?.choice(FILE_FORMATS),
    readyMarker: external.get('ready_marker')?.text(),
    onDrift: external.get('on_drift')?.choice(DRIFT_POLICIES) ?? 'warn',
    reading: readingOf(external),
    columns: table.columns.map(({ name, dataType, yaml }) => ({
      name,
      type: dataType ?? undefined,
      isRequired: yaml.get('required')?.boolean() ?? false,
      fallback: fallbackOf(yaml.get('default')),
      place: yaml.place,
    })),
    landing: landingOf(parser, `${entry.name}_${table.yaml.require('name').text()}`, table.uniqueId),
    yieldsToTable,
  };
}

/** An `external_location` on S3, unless the target sets the warehouse up to read that itself. */
export function expressionFiles(parser: Parser, source: SourceNode): ExpressionFiles | undefined {
  const { driver, s3 } = parser.projectContext.warehouse;
  if (!driver.capabilities.readsFiles || s3.settings.isSetUpInWarehouse) return undefined;
  try {
    const location = externalLocation(source);
    if (!location || !/'s3[an]?:\/\//i.test(location)) return undefined;
    const landing = landingOf(parser, `${source.sourceName}_${source.name}`, source.uniqueId);
    const unused = {
      format: undefined,
      readyMarker: undefined,
      onDrift: 'ignore',
      reading: readingOf(undefined),
      columns: [],
    } as const;
    return { ...unused, location, place: source.place, landing, yieldsToTable: true, isExpression: true };
  } catch (error) {
    // It is reported by the model that reads the source.
    if (error instanceof StarloomError) return undefined;
    throw error;
  }
}

function readingOf(external: YamlNode | undefined): SourceFiles['reading'] {
  const skipRows = external?.get('skip_rows');
  const nullValues = external?.get('null_values')?.oneOrMany();
  return {
    delimiter: external?.get('delimiter')?.text(),
    encoding: external?.get('encoding')?.text(),
    // YAML reads a bare NULL as no value.
    nullValues: nullValues?.map((each) => (each.isNull ? 'NULL' : each.text())),
    dateFormat: external?.get('date_format')?.text(),
    decimalSeparator: external?.get('decimal_separator')?.text(),
    quotedCells: external?.get('quoted_cells')?.boolean(),
    sheet: external?.get('sheet')?.text(),
    skipRows: skipRows && Number(skipRows.text()),
  };
}

function landingOf(parser: Parser, name: string, uniqueId: string): RelationName {
  const { database, schema } = parser.projectContext.warehouse;
  const label = name.toLowerCase().replace(/\W/g, '_').slice(0, 40);
  // The hash keeps apart the names that differ only in case, in punctuation or in their package.
  return { database, schema: ownSchemaName(schema), identifier: `source_${label}_${md5(uniqueId).slice(0, 8)}` };
}

function fallbackOf(given: YamlNode | undefined): string | undefined {
  const value = given?.toValue();
  return typeof value === 'boolean' ? String(value) : given?.text();
}
