import { parseType, type SchemaName } from '../../sql/index.js';
import { Dialect, type PortableType } from '../dialect.js';

/** The words that may follow a table, and are no alias. */
const AFTER_TABLE =
  'where|join|left|right|full|inner|cross|natural|on|using|group|having|window|qualify|order|limit|offset|fetch|for|' +
  'union|intersect|except|minus|with|returning|when|pivot|unpivot|start|connect';
const SPARE_ALIAS = new RegExp(
  `"_dbt_limit_subq_[^"]*"(?=\\s+(?!(?:${AFTER_TABLE})(?![\\p{L}\\d_$]))[\\p{L}_"])`,
  'giu',
);

const TYPE_NAMES = {
  text: 'text',
  boolean: 'boolean',
  integer: 'integer',
  bigint: 'bigint',
  float: 'double precision',
  date: 'date',
  timestamp: 'timestamp without time zone',
} as const;

/** What the SQL of PostgreSQL's family has in common. */
export abstract class PostgresFamilyDialect extends Dialect {
  override readonly splitsTypeSizes = true;
  protected readonly integerDigits = new Map([
    ['smallint', 5],
    ['integer', 10],
    ['bigint', 19],
  ]);
  protected readonly widenings = [
    ['smallint', 'integer', 'bigint', 'numeric'],
    ['smallint', 'integer', 'double precision'],
    ['real', 'double precision'],
    ['date', TYPE_NAMES.timestamp],
  ];

  override typeName(type: PortableType): string {
    return type.kind === 'decimal' ? `numeric(${type.precision},${type.scale})` : TYPE_NAMES[type.kind];
  }

  override isText(type: string): boolean {
    return ['text', 'character', 'character varying'].includes(parseType(type).name);
  }

  /** Redshift, and PostgreSQL before version 16, need an alias on a subquery. It is dbt's. */
  override subqueryAlias(identifier: string): string {
    return ` ${this.identifier(`_dbt_limit_subq_${identifier}`)}`;
  }

  override withoutSpareAliases(text: string): string {
    return text.replace(SPARE_ALIAS, (alias) => ' '.repeat(alias.length));
  }

  override createSchema(name: SchemaName): string {
    return super.createSchema({ ...name, database: null });
  }

  override dropSchema(name: SchemaName): string {
    return super.dropSchema({ ...name, database: null });
  }
}
