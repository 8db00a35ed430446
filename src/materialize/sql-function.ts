import { joinSql, writtenAt } from '../sql/index.js';
import { toStr } from '../template/index.js';
import type { Materialization } from './build.js';

const VOLATILITY: ReadonlyMap<unknown, string> = new Map([
  ['deterministic', 'immutable'],
  ['stable', 'stable'],
  ['non-deterministic', 'volatile'],
]);

/** A user-defined function whose body is SQL. */
export const sqlFunction: Materialization = async ({ node, select, session, dialect }) => {
  const { config, signature, relation, properties } = node;
  if (config.values.type !== 'scalar') throw config.error('type', 'only scalar functions are supported');
  if (!signature) throw config.error('materialized', "only a function can be materialized as a 'function'");
  const parameters = signature.arguments.map(({ name, dataType, defaultValue }) =>
    writtenAt(
      dialect.parameter(name, dataType, defaultValue === null ? undefined : toStr(defaultValue)),
      properties?.place,
    ),
  );
  const parameterNames = signature.arguments.map(({ name }) => name);
  const spec = {
    parameters: joinSql(parameters, ', '),
    parameterNames,
    returns: signature.returns.dataType,
    body: select,
  };
  await session.query(
    dialect.createFunction(relation, { ...spec, volatility: VOLATILITY.get(config.values.volatility) }),
  );
  return {};
};
