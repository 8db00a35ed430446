import type { Session } from '../session/index.js';
import type { RelationName } from '../sql/index.js';
import { andThen, type MaybePromise } from '../template/index.js';
import { isEphemeral, type Node, type SourceFiles, type SourceNode } from './nodes.js';

export type FileSource = SourceNode & { readonly files: SourceFiles };

/** Its `location` is dbt-duckdb's SQL over files on S3. It is loaded only if DuckDB cannot read those. */
export interface ExpressionFiles extends SourceFiles {
  readonly isExpression: true;
}

export function isExpression(files: SourceFiles): boolean {
  return 'isExpression' in files;
}

export function isFileSource(node: Node): node is FileSource {
  return node.resourceType === 'source' && node.files !== undefined;
}

/** Whether its rows come from its files, and not from a table of the user's. */
export function isLanded(source: FileSource, session: Session): MaybePromise<boolean> {
  const { warehouse } = session;
  if (isExpression(source.files))
    return session.isDry || andThen(warehouse.driver.readsS3?.(warehouse) ?? false, (reads) => !reads);
  return !source.files.yieldsToTable || session.find(source.relation).then((table) => !table);
}

/** What `source()` names. */
export function sourceRelation(source: SourceNode, session: Session): MaybePromise<RelationName> {
  if (!isFileSource(source)) return source.relation;
  return andThen(isLanded(source, session), (landed) => (landed ? source.files.landing : source.relation));
}

/**
 * The file sources whose rows a node reads: at first hand, through ephemeral models and through views.
 * A test of a view judges the rows that are published, so it asks for no new ones.
 */
export function fileSourcesOf(
  node: Node,
  nodes: ReadonlyMap<string, Node>,
  throughViews = node.resourceType !== 'test',
): FileSource[] {
  const isView = ({ resourceType, config }: Node): boolean =>
    resourceType === 'model' && config.values.materialized === 'view';
  const reached = new Set([node]);
  for (const each of reached) {
    if (each !== node && !isEphemeral(each) && !(throughViews && isView(each))) continue;
    for (const parent of each.parents.flatMap((id) => nodes.get(id) ?? [])) reached.add(parent);
  }
  return [...reached].filter(isFileSource);
}
