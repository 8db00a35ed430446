import { type ColumnSpec, modelValue } from '../../compile/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import { isTruthy } from '../../template/index.js';
import { type Build, type Written, warn } from '../build.js';
import { columnsOf, findExactColumn } from '../columns/columns.js';
import { testConstraints } from '../relation/constraints.js';
import { layoutOf } from '../relation/design.js';
import { createIndexes } from '../relation/indexes.js';
import { Access } from './grants.js';
import { relationOf } from './relation-value.js';

/** What follows a relation's rows: its indexes, grants and comments. */
export async function finishRelation(build: Build, written: Written, access?: Access): Promise<void> {
  await testConstraints(build);
  if (written.isNew || written.lacksIndexes) await createIndexes(build);
  await (access ?? (await Access.of(build))).applyGrants(written);
  await persistDocs(build);
}

function describedColumn(build: Build, columns: readonly Column[], { name, quote }: ColumnSpec): Column | undefined {
  return quote ? findExactColumn(build, columns, name) : findColumn(columns, name);
}

async function persistDocs(build: Build): Promise<void> {
  const { node, scope, session, dialect } = build;
  const wanted = (what: string): boolean => isTruthy(node.config.values.persistDocs.get(what) ?? false);
  const isOverridden = (): boolean =>
    ['alter_relation_comment', 'alter_column_comment'].some((name) => scope.overrides(name));
  const wantsAny = wanted('relation') || wanted('columns');
  if (scope.overrides('persist_docs') || (wantsAny && isOverridden())) {
    await scope.callMacro('persist_docs', await relationOf(build), modelValue(node, scope.projectContext));
    return;
  }
  const existing = wantsAny ? await session.find(node.relation) : undefined;
  if (!existing) return;
  const table = dialect.qualified(node.relation);
  if (wanted('relation') && node.description)
    await session.query(dialect.comment(existing.kind, table, node.description));
  if (!wanted('columns') || !node.columns.length) return;
  // The columns of a late-binding view are not in the catalog.
  if (existing.kind === 'view' && (await layoutOf(build, 'view', async () => [])).isLateBinding) return;
  const columns = await columnsOf(build, table);
  for (const spec of node.columns) {
    const { name, description, yaml } = spec;
    const column = describedColumn(build, columns, spec);
    if (column)
      await session.query(dialect.comment('column', `${table}.${dialect.identifier(column.name)}`, description));
    else
      warn(build, 'ColumnNotFound', {
        message: `'${node.name}' has no column '${name}' to describe`,
        place: yaml.place,
      });
  }
}
