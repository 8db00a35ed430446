import { StarloomError } from '../../../errors/index.js';
import { MemberObject } from '../../../project/index.js';
import { Dict, getItem, iterate, toStr, Undefined, type Value } from '../../../template/index.js';
import { relationClass } from '../api.js';
import { ColumnClass } from '../column.js';
import { projectConfig } from '../project-config.js';
import type { ScopeAccess } from '../scope-access.js';
import { behavior } from './behavior.js';
import { COLUMN_METHODS } from './columns.js';
import { dispatch } from './dispatch.js';
import { connected, type Given, type Methods, none, plain } from './methods.js';
import { QUERY_METHODS } from './queries.js';
import { RELATION_METHODS } from './relations.js';

/** A built-in macro `_adapter_x` is the method `x`, which is how a warehouse adds its own. */
class Adapter extends MemberObject<ScopeAccess> {
  constructor(private readonly scope: ScopeAccess) {
    super('adapter', METHODS, scope);
  }

  override getAttribute(name: string): Value | undefined {
    return super.getAttribute(name) ?? this.scope.lookup(`_adapter_${name}`);
  }
}

export function adapter(scope: ScopeAccess): Value {
  return new Adapter(scope);
}

function strategyMacro([context = null, strategy = null]: Given): Value {
  const name = `get_incremental_${toStr(strategy ?? 'default').replaceAll('+', '_')}_sql`;
  const macro = getItem(context, name);
  if (!(macro instanceof Undefined)) return macro;
  const message = `there is no incremental strategy '${toStr(strategy)}'`;
  throw new StarloomError({ message, hint: `mend its name, or define the macro ${name}` });
}

function granteesByPrivilege([table = null]: Given): Dict {
  const grants = new Map<Value, Value[]>();
  for (const row of iterate(table)) {
    const privilege = getItem(row, 'privilege_type');
    grants.set(privilege, [...(grants.get(privilege) ?? []), getItem(row, 'grantee')]);
  }
  return new Dict(grants);
}

const METHODS: Methods = {
  ...QUERY_METHODS,
  ...RELATION_METHODS,
  ...COLUMN_METHODS,
  Relation: ({ projectContext }) => relationClass(projectContext),
  Column: ({ projectContext }) => new ColumnClass(projectContext.dialect),
  config: ({ projectContext }) => projectConfig(projectContext),
  behavior: ({ projectContext }) => behavior(projectContext.project),
  ...plain('dispatch', ['macro_name', 'macro_namespace?', 'packages?'], dispatch),
  ...plain('type', [], (_, { projectContext }) => projectContext.warehouse.driver.type),
  ...plain('quote', ['identifier'], ([name = ''], { projectContext }) =>
    projectContext.dialect.identifier(toStr(name)),
  ),
  ...plain('quote_as_configured', ['identifier', 'quote_key'], ([name = '', part = ''], { projectContext }) =>
    Dict.of({ ...projectContext.quoting }).get(part) ? projectContext.dialect.identifier(toStr(name)) : name,
  ),
  ...plain('quote_seed_column', ['column', 'quote_config'], ([name = '', quote], { projectContext }) =>
    quote === false ? name : projectContext.dialect.identifier(toStr(name)),
  ),
  ...plain('warn_once', ['msg'], ([message = ''], { basis }) => {
    basis.invocation.warn({ event: 'AdapterEventWarning', message: toStr(message) });
    return null;
  }),
  ...plain('standardize_grants_dict', ['grants_table'], granteesByPrivilege),
  ...connected('get_incremental_strategy_macro', ['model_context', 'strategy'], none, strategyMacro),
};
