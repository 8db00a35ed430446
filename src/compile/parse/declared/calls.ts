import { type Diagnostic, Problems } from '../../../errors/index.js';
import { parseInline, type YamlNode } from '../../../project/index.js';
import type { Dependencies, NodeBase } from '../../nodes.js';
import { ParseScope } from '../parse-scope.js';
import type { Parser } from '../parser.js';

/** What texts such as `ref('orders')` name. Each must be a call of one of `functions`, or `onOther` hears of it. */
export function readCalls(
  { projectContext, problems }: Parser,
  { packageName, place }: Pick<NodeBase, 'packageName' | 'place'>,
  calls: readonly YamlNode[],
  functions: readonly string[],
  onOther: (diagnostic: Diagnostic) => void = (diagnostic) => problems.error(diagnostic),
): Dependencies {
  const scope = new ParseScope(projectContext, packageName, undefined, place);
  // As in dbt, a project's own `ref` macro has no say here.
  for (const name of functions) scope.define(name, scope.member(name) ?? null);
  const read = (call: YamlNode): void => {
    const text = call.text();
    if (!functions.includes(/^\s*(\w+)\s*\(/.exec(text)?.[1] ?? '')) {
      const expected = functions.map((name) => `${name}()`).join(' or ');
      const hint = /^\w+$/.test(text) ? `ref('${text}')` : undefined;
      onOther({ message: `expected ${expected} for '${call.name}'`, place: call.place, hint });
      // It may still hold calls, as `[ref('a'), ref('b')]` does.
      new Problems().attempt(() => scope.read(parseInline(`{{ ${text} }}`, call.place)));
    } else scope.read(parseInline(`{{ ${text} }}`, call.place));
  };
  for (const call of calls) problems.attempt(() => read(call), call.place);
  return scope.dependencies;
}
