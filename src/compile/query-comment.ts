import { parseInline, TEXT_OPTIONS, type YamlNode } from '../project/index.js';
import type { Session } from '../session/index.js';
import { callValue, type MacroDefinition, toStr } from '../template/index.js';
import type { Compiler } from './compiler.js';
import { nodeObject } from './dbt-shape/model-value.js';
import type { Node } from './nodes.js';
import { RunScope } from './run-scope.js';

/** For a `query-comment` that gives only options. */
const USUAL = `{{ tojson({'app': 'starloom', 'dbt_version': dbt_version, 'profile_name': target.profile_name,
  'target_name': target.target_name, 'node_id' if node else 'connection_name': connection_name}) }}`;

const parsed = new WeakMap<YamlNode, MacroDefinition | undefined>();

/** As in dbt, the template is the body of a macro, so it may `return`. */
function macroOf(setting: YamlNode): MacroDefinition | undefined {
  if (!parsed.has(setting)) {
    const comment = setting.content.kind === 'mapping' ? setting.get('comment') : setting;
    const text = `{% macro query_comment(connection_name, node) %}${comment?.text() ?? USUAL}{% endmacro %}`;
    parsed.set(setting, parseInline(text, (comment ?? setting).place).macros[0]);
  }
  return parsed.get(setting);
}

/** Has the session's statements carry the project's `query-comment`, for a node or for a connection of that name. */
export async function commentQueries(compiler: Compiler, session: Session, owner: Node | string): Promise<void> {
  const { manifest } = compiler;
  const { root } = manifest.project;
  const setting = root.settings.get('query-comment');
  if (!setting) return;
  const macro = macroOf(setting)?.bind(new RunScope(compiler, session, root.name, undefined), TEXT_OPTIONS);
  const given = typeof owner === 'string' ? [owner, null] : [owner.uniqueId, nodeObject(owner, manifest)];
  const text = toStr((await callValue(macro ?? null, given)) ?? '').trim();
  // Comments nest in SQL, so an opening mark is as harmful as a closing one.
  if (/\/\*|\*\//.test(text)) throw setting.error(`a query comment cannot hold '/*' or '*/', and this one is: ${text}`);
  const isAppended = setting.content.kind === 'mapping' && (setting.get('append')?.boolean() ?? false);
  session.setComment(text ? { text, isAppended } : undefined);
}
