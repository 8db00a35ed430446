import type { Session } from '../../../session/index.js';
import type { ExistingRelation } from '../../../sql/index.js';
import { getItem, iterate, toStr, type Value } from '../../../template/index.js';
import { Relation, textOrNull } from '../relation.js';
import type { ScopeAccess } from '../scope-access.js';
import { connected, constant, emptyList, type Given, type Methods, none } from './methods.js';

/** A method that changes the warehouse and gives nothing. A project's macro of the same name takes its place. */
function change(
  name: string,
  parameters: string[],
  body: (relations: [Relation, ...Relation[]], session: Session) => Promise<unknown>,
): Methods {
  return connected(name, parameters, none, async (args, session, scope) => {
    const relations = args.map((each) => Relation.expect(each, `adapter.${name}`)) as [Relation];
    session.onWrite?.(relations.map(({ name }) => name));
    await (scope.overrides(name) ? scope.callMacro(name, ...relations) : body(relations, session));
    return null;
  });
}

function existing(session: Session, found: ExistingRelation): Relation {
  return new Relation(session.dialect, { ...found, type: found.kind });
}

async function find(parts: Given, session: Session, { projectContext }: ScopeAccess): Promise<Value> {
  const [database, schema, identifier] = parts.map(textOrNull);
  const found = await session.find({
    database: database ?? projectContext.warehouse.database,
    schema: schema ?? projectContext.warehouse.schema,
    identifier: identifier ?? '',
  });
  return found ? existing(session, found) : null;
}

async function schemasIn([database = null]: Given, session: Session, scope: ScopeAccess): Promise<string[]> {
  if (scope.overrides('list_schemas')) {
    return iterate(await scope.callMacro('list_schemas', database)).map((row) => toStr(getItem(row, 0)));
  }
  const wanted = textOrNull(database)?.replaceAll('"', '').toLowerCase();
  const schemas = (await session.schemas()).filter((each) => !wanted || each.database?.toLowerCase() === wanted);
  return schemas.flatMap(({ schema }) => schema ?? []);
}

const no = (): Value => false;

export const RELATION_METHODS: Methods = {
  ...connected('get_relation', ['database', 'schema', 'identifier'], none, find),
  ...connected(
    'already_exists',
    ['schema', 'name'],
    no,
    async (parts, session, scope) => (await find([null, ...parts], session, scope)) !== null,
  ),
  ...connected('list_relations_without_caching', ['schema_relation'], emptyList, async ([schema], session) => {
    const found = await session.relationsIn(Relation.expect(schema, 'list_relations_without_caching').name);
    return found.map((each) => existing(session, each));
  }),
  ...connected('list_schemas', ['database'], emptyList, schemasIn),
  ...connected('check_schema_exists', ['database', 'schema'], no, async ([database, schema = ''], session, scope) =>
    (await schemasIn([database], session, scope)).some((each) => each.toLowerCase() === toStr(schema).toLowerCase()),
  ),

  ...change('create_schema', ['relation'], ([{ name }], session) => session.query(session.dialect.createSchema(name))),
  ...change('drop_schema', ['relation'], ([{ name }], session) => session.runScript(session.dialect.dropSchema(name))),
  ...change('drop_relation', ['relation'], ([{ name }], session) => session.drop(name)),
  ...change('truncate_relation', ['relation'], ([table], session) => session.query(`delete from ${table.render()}`)),
  ...change('rename_relation', ['from_relation', 'to_relation'], ([from, to = from], session) =>
    session.rename(from.name, to.name.identifier),
  ),

  // The session notices changes by itself.
  ...constant('cache_added', ''),
  ...constant('cache_dropped', ''),
  ...constant('cache_renamed', ''),
};
