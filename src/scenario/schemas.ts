import { isBuildNode, type Manifest } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { Session } from '../session/index.js';
import { type RelationName, type SchemaName, schemaKey, type Targets } from '../sql/index.js';
import { ownSchema, ownTable, ownTableOf, prepareOwnSchema, selectRows } from '../state/index.js';

/** The schemas that Starloom has made for scenarios. No other is ever emptied or dropped. */
const SCENARIOS = { schema_name: 'text', scenario: 'text', run_id: 'text' } as const;

/** What `ownTableOf` names for a relation, apart from its sequence. */
export const MEMORIES = ['unadjusted', 'effects', 'seen', 'times'] as const;

export interface ScenarioSchema extends SchemaName {
  readonly schema: string;
  readonly scenario: string;
  readonly runId: string;
}

function ownOf({ warehouse }: Session, { database }: SchemaName): SchemaName {
  return ownSchema({ database, schema: warehouse.schema });
}

/** In every database that the session sees. */
export async function listSchemas(session: Session): Promise<ScenarioSchema[]> {
  const found: ScenarioSchema[] = [];
  for (const schema of await session.schemas()) {
    const table = ownTable(ownOf(session, schema), 'scenarios');
    if (schemaKey(schema) !== schemaKey(table) || !(await session.find(table))) continue;
    for (const row of await selectRows(session, table, SCENARIOS, 'order by schema_name')) {
      const [name, scenario, runId] = [String(row.schema_name), String(row.scenario), String(row.run_id)];
      found.push({ database: schema.database, schema: name, scenario, runId });
    }
  }
  return found;
}

/** Throws for a schema that is somebody else's. */
export async function checkFree(session: Session, manifest: Manifest, wanted: readonly SchemaName[]): Promise<void> {
  const made = new Set((await listSchemas(session)).map(schemaKey));
  const others = (await session.schemas()).filter((each) => !made.has(schemaKey(each)));
  const built = [...manifest.nodes.values()].filter(isBuildNode).map(({ relation }) => relation);
  const taken = new Set([...others, ...built].map(schemaKey));
  const clash = wanted.find((each) => taken.has(schemaKey(each)));
  if (!clash) return;
  throw new StarloomError({
    message: `the schema ${clash.schema} is not one that Starloom made for a scenario, and a run would empty it`,
    hint: 'give the scenario another name, or rename that schema',
  });
}

/** Keeps other runs out of the schema until the session is given back. */
export function lockSchema(session: Session, { database, schema }: SchemaName): Promise<void> {
  return session.lock({ database, schema, identifier: 'starloom scenario' });
}

/** Leaves it there and empty. It is not dropped, so that what was granted on it holds. */
export async function claimSchema(session: Session, wanted: ScenarioSchema): Promise<void> {
  await prepareOwnSchema(session, ownOf(session, wanted), { scenarios: SCENARIOS });
  const earlier = (await listSchemas(session)).find((each) => schemaKey(each) === schemaKey(wanted));
  if (earlier) await forgetState(session, earlier);
  const values = [wanted.schema, wanted.scenario, wanted.runId].map((text) => session.dialect.literal(text));
  await session.publisher.atomically(async () => {
    for (const relation of await session.relationsIn(wanted)) await session.drop(relation);
    await session.createSchema(wanted);
    await session.query(`delete from ${rowOf(session, wanted)}`);
    await session.query(`insert into ${listOf(session, wanted)} values (${values.join(', ')})`);
  });
}

export async function dropSchema(session: Session, made: ScenarioSchema): Promise<void> {
  await forgetState(session, made);
  await session.publisher.atomically(async () => {
    await session.runScript(session.dialect.dropSchema(made));
    await session.query(`delete from ${rowOf(session, made)}`);
  });
}

/** Takes what a build has recorded out of Starloom's own schema. A scenario is never carried on, so it needs none of it. */
export async function forgetState(session: Session, made: ScenarioSchema): Promise<void> {
  const { dialect } = session;
  const own = ownOf(session, made);
  const prefix = dialect.literal(`${made.schema}.`);
  const isInside = `left(relation, length(${prefix})) = ${prefix}`;
  const rows = {
    adjustment_state: isInside,
    stars: isInside,
    batches: `batch_id = ${dialect.literal(made.runId)}`,
    adjustment_rules: `run_id = ${dialect.literal(made.runId)} and action = 'tried'`,
  };
  const tables = new Map((await session.relationsIn(own)).map((table) => [table.identifier, table]));
  await session.publisher.atomically(async () => {
    for (const relation of await session.relationsIn(made)) {
      for (const role of [...MEMORIES, 'star']) {
        const table = tables.get(ownTableOf(own, relation, role).identifier);
        if (table) await session.drop(table);
      }
    }
    for (const [name, condition] of Object.entries(rows)) {
      if (tables.has(name))
        await session.query(`delete from ${dialect.qualified(ownTable(own, name))} where ${condition}`);
    }
  });
}

/** For the pool's `onWrite`: refuses a statement of a template, a hook or a materialization that reaches out of the schema. */
export function confinedTo(schema: string, base: readonly RelationName[]): (targets: Targets) => void {
  const names = new Set(base.map(({ identifier }) => identifier.toLowerCase()));
  const isOutside = (target: Exclude<Targets, 'any'>[number]): boolean =>
    target.schema === null
      ? names.has(target.identifier?.toLowerCase())
      : target.schema.toLowerCase() !== schema.toLowerCase();
  return (targets) => {
    const target = targets === 'any' ? undefined : targets.find(isOutside);
    if (targets !== 'any' && !target) return;
    const what = target ? [target.schema ?? [], target.identifier].flat().join('.') : 'any table';
    throw new StarloomError({
      message: `one of its statements may change ${what}, and a scenario changes nothing outside ${schema}`,
      hint: "name the node's own table as {{ this }}, and move other work into a hook",
    });
  };
}

function listOf(session: Session, schema: SchemaName): string {
  return session.dialect.qualified(ownTable(ownOf(session, schema), 'scenarios'));
}

function rowOf(session: Session, made: ScenarioSchema): string {
  return `${listOf(session, made)} where schema_name = ${session.dialect.literal(made.schema)}`;
}
