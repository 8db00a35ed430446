import { isBuildNode, isFileSource, type Manifest, type Node } from '../../compile/index.js';
import { Session, SessionPool } from '../../session/index.js';
import {
  type Column,
  type ExistingRelation,
  onlyReads,
  type RelationKind,
  type RelationName,
  relationKey,
  type SchemaName,
  type Sql,
  splitStatements,
  textOf,
  withoutTexts,
} from '../../sql/index.js';
import { type QueryResult, RelationCache } from '../../warehouse/index.js';
import { addedTo, OTHER_COLUMNS, selectedBy, storedIn, unquoted } from './assumed-columns.js';
import type { Recording } from './recording.js';

/** Lends sessions on a warehouse that is empty but for the project's sources, and for what they would have made. */
export class DryPool extends SessionPool {
  readonly made = new Map<string, ExistingRelation>();
  readonly schemas: SchemaName[] = [];
  /** The project's nodes, by their relation's key and by its text. */
  readonly owners = new Map<string, Node>();

  constructor(
    readonly manifest: Manifest,
    readonly recording: Recording,
  ) {
    super(recording.inPlaceOf(manifest.warehouse));
    for (const node of manifest.nodes.values()) {
      // A source may name what a model builds.
      if (!('relation' in node) || (node.resourceType === 'source' && this.owners.has(relationKey(node.relation))))
        continue;
      this.owners.set(relationKey(node.relation), node).set(manifest.dialect.qualified(node.relation), node);
    }
  }

  override async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const session = new DrySession(this);
    try {
      return await work(session);
    } finally {
      await session.reset();
    }
  }
}

class DrySession extends Session {
  override readonly isDry = true;

  constructor(private readonly pool: DryPool) {
    super(pool.warehouse, new RelationCache(pool.warehouse.driver));
  }

  override async runScript(...[script, options]: Parameters<Session['runScript']>): Promise<QueryResult> {
    const { dialect } = this;
    if (splitStatements(script, dialect).some(({ text }) => onlyReads(text, dialect))) this.pool.recording.assume();
    return super.runScript(script, options);
  }

  override async find(name: RelationName): Promise<ExistingRelation | undefined> {
    const { made, owners, recording } = this.pool;
    const key = relationKey({ ...name, database: name.database ?? this.warehouse.database });
    const owner = owners.get(key);
    if (made.has(key) || (owner && (isBuildNode(owner) || isFileSource(owner)))) return made.get(key);
    if (recording.creationOf(this.dialect.qualified(name)) !== undefined) return { ...name, kind: 'table' };
    recording.assume();
    return owner && { ...name, kind: 'table' };
  }

  override async relationsIn(): Promise<ExistingRelation[]> {
    this.pool.recording.assume();
    return [];
  }

  override async schemas(): Promise<SchemaName[]> {
    this.pool.recording.assume();
    return this.pool.schemas;
  }

  override async createSchema(name: SchemaName): Promise<void> {
    await super.createSchema(name);
    this.pool.schemas.push(name);
  }

  override async replace<T>(
    kind: RelationKind,
    name: RelationName,
    create: (target: RelationName) => Promise<T>,
  ): Promise<T> {
    const result = await create(name);
    this.pool.made.set(relationKey(name), { ...name, kind });
    return result;
  }

  override async describe(select: Sql): Promise<Column[]> {
    const { recording } = this.pool;
    const [, relation = ''] = /^select \* from (.*?)(?: as dimension)?$/.exec(textOf(select)) ?? [];
    const creation = recording.creationOf(relation);
    if (creation?.startsWith(' (')) return definedBy(creation);
    recording.assume();
    // A batch may have a column of Starloom's own at its end.
    const [, isDate, name] = /select \*, (date )?.*? as (starloom_at|starloom_batch) from/s.exec(creation ?? '') ?? [];
    const last = name ? [{ name, type: this.dialect.typeName({ kind: isDate ? 'date' : 'timestamp' }) }] : [];
    return [...this.#namedIn(creation ?? textOf(select), relation), OTHER_COLUMNS, ...last];
  }

  #namedIn(select: string, relation: string): Column[] {
    const { dialect } = this;
    const { manifest, owners, recording } = this.pool;
    const { node } = recording;
    const owner = owners.get(relation);
    if (owner && isBuildNode(owner)) return storedIn(dialect, owner, node);
    if (!node || !isBuildNode(node)) return selectedBy(dialect, node);
    if (select.endsWith(') as dimension')) {
      const targets = node.star?.lookups.flatMap(({ target }) => manifest.nodes.get(target) ?? []) ?? [];
      return targets.filter(isBuildNode).flatMap((ephemeral) => storedIn(dialect, ephemeral, node));
    }
    const around = select.replace(recording.select, '');
    return [...addedTo(dialect, node).filter(({ name }) => around.includes(name)), ...selectedBy(dialect, node)];
  }

  /** It would stand before every statement, and say no more than their heading. */
  override setComment(): void {}
}

/** The columns between the brackets of a `create table`. */
function definedBy(definitions: string): Column[] {
  const column = /\s*("(?:[^"]|"")+"|[^\s",()]+)\s+((?:[^,()]|\([^()]*\))+)([,)])/y;
  const code = withoutTexts(definitions);
  const columns: Column[] = [];
  column.lastIndex = code.indexOf('(') + 1;
  for (let match = column.exec(code); match; match = match[3] === ',' ? column.exec(code) : null) {
    const [, name = '', rest = ''] = match;
    const type = rest.replace(/\s+(encode|not null|primary key|unique|check|references|default)\b.*/is, '');
    columns.push({ name: unquoted(name), type });
  }
  return columns;
}
