import { isTruthy } from '../../template/index.js';
import { type Build, warn } from '../build.js';
import { layoutOf } from './design.js';
import { indexesOf } from './indexes.js';

const KEY = 'on_configuration_change';
const POLICIES = ['apply', 'continue', 'fail'] as const;
const KIND = 'materialized_view';

/**
 * Whether a materialized view is to be left as it is, rows and all, because its indexes or physical design differ
 * from its configs and `on_configuration_change` is `continue`. Throws where that is `fail`.
 */
export async function keepsOldConfiguration(build: Build): Promise<boolean> {
  const { node, session, dialect, scope, select } = build;
  const { config, relation } = node;
  const { changedConfigs, capabilities } = session.warehouse.driver;
  if (config.values.materialized !== KIND || !changedConfigs) return false;
  const policy = config.yamlOf(KEY)?.choice(POLICIES) ?? 'apply';
  if (policy === 'apply' || (await session.find(relation))?.kind !== KIND) return false;
  if (isTruthy(await scope.callMacro('should_full_refresh'))) return false;
  const changed = await changedConfigs(session.query, relation, {
    design: await layoutOf(build, KIND, () => session.describe(select)),
    indexes: capabilities.physicalDesign ? [] : indexesOf(node, dialect),
  });
  if (!changed.length) return false;
  const keys = changed.map((each) => `'${each}'`).join(' and ');
  const cause = `the stored '${node.name}' differs from its ${keys}, and ${KEY} is '${policy}'`;
  const hint = "rebuild it with --full-refresh, or set that config to 'apply'";
  if (policy === 'fail') throw config.error(KEY, cause, hint);
  const message = `${cause}, so it is neither changed nor refreshed`;
  warn(build, 'JinjaLogWarning', { message, place: config.placeOf(KEY), hint });
  return true;
}
