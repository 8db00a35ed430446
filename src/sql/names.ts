import { cutName } from './column-names.js';

export interface Quoting {
  readonly database: boolean;
  readonly schema: boolean;
  readonly identifier: boolean;
}

export const QUOTE_ALL: Quoting = { database: true, schema: true, identifier: true };

export interface SchemaName {
  readonly database: string | null;
  readonly schema: string | null;
  /** Every part is quoted unless the project says otherwise. */
  readonly quoting?: Quoting | undefined;
}

export interface RelationName extends SchemaName {
  readonly identifier: string;
}

export type RelationKind = 'table' | 'view' | 'materialized_view';

export interface ExistingRelation extends RelationName {
  readonly kind: RelationKind;
}

export interface Column {
  readonly name: string;
  /** As the warehouse spells it, with its size. */
  readonly type: string;
  /** In bytes, on a column whose name the warehouse may have cut short. */
  readonly nameLimit?: number;
}

/** Two names with one key are taken for one relation. */
export function relationKey({ database, schema, identifier }: RelationName): string {
  return `${database}\0${schema}\0${identifier}`.toLowerCase();
}

export function schemaKey({ database, schema }: SchemaName): string {
  return `${database}\0${schema}`.toLowerCase();
}

/** The column of that name, whatever its case, with or without quotes, and even if the warehouse has cut it short. */
export function findColumn(columns: readonly Column[], name: string): Column | undefined {
  const bare = /^".*"$/s.test(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
  const kept = ({ nameLimit }: Column): string => (nameLimit ? cutName(bare, nameLimit) : bare);
  return (
    columns.find((each) => each.name === kept(each)) ??
    columns.find((each) => each.name.toLowerCase() === kept(each).toLowerCase())
  );
}

/** The schema of Starloom's own tables, for a target with this schema. */
export function ownSchemaName(targetSchema: string): string {
  return `${targetSchema}_starloom`;
}
