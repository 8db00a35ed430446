import { didYouMean, StarloomError } from '../errors/index.js';
import { immediately } from '../project/index.js';
import { callValue, Dict, getAttribute, type MaybePromise, operate, toStr, type Value } from '../template/index.js';
import { isExpression } from './file-source.js';
import type { SourceNode } from './nodes.js';
import type { ProjectContext } from './project-context.js';

type Formatter = (template: string, names: Dict) => MaybePromise<Value>;

/** Python's `str.format_map`, `%` and `string.Template`. */
const FORMATTERS: ReadonlyMap<string, Formatter> = new Map<string, Formatter>([
  ['newstyle', (template, names) => callValue(getAttribute(template, 'format_map'), [names])],
  ['oldstyle', (template, names) => operate('%', template, names)],
  ['template', substitute],
]);

function substitute(template: string, names: Dict): string {
  return template.replace(/\$(?:\$|([a-z_]\w*)|\{([a-z_]\w*)\})?/gi, (whole, bare?: string, braced?: string) => {
    const value = whole === '$$' ? '$' : names.get(bare ?? braced ?? '');
    if (value === undefined) throw new StarloomError(`'${whole}' stands for nothing`);
    return toStr(value);
  });
}

/** The SQL that dbt-duckdb puts in the place of a source that has an `external_location`. */
export function externalLocation({ name, relation, config, tags, place }: SourceNode): string | undefined {
  const own = [...config.given].map(({ key, value }): [Value, Value] => [key, value]);
  const { identifier, schema, database } = relation;
  const known = Dict.of({ name, identifier, schema, database, tags: [...tags] });
  const names = new Dict([...known, ...config.values.meta, ...own]);
  const template = names.get('external_location') ?? null;
  if (template === null) return undefined;
  const style = toStr(names.get('formatter') ?? 'newstyle');
  const format = FORMATTERS.get(style);
  if (!format) {
    const styles = [...FORMATTERS.keys()];
    const message = `'formatter' must be one of ${styles.join(', ')}, not '${style}'`;
    throw new StarloomError({ message, place, hint: didYouMean(style, styles) });
  }
  try {
    const location = toStr(immediately(format(toStr(template), names)));
    const isSql = location.includes('(') || location.startsWith("'");
    return isSql ? location : `'${location.replaceAll("'", "''")}'`;
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    throw new StarloomError({
      message: `cannot fill in 'external_location': ${error.diagnostics[0]?.message}`,
      place,
      hint: "it can name the source's name, identifier, schema, database and meta; for SQL with braces, set 'formatter: oldstyle'",
    });
  }
}

/** The SQL that stands for a source where the warehouse reads its files in place, and Starloom does not load them. */
export function locationInPlace(source: SourceNode, { warehouse }: ProjectContext): string | undefined {
  const isLoaded = source.files && !isExpression(source.files);
  return warehouse.driver.capabilities.readsFiles && !isLoaded ? externalLocation(source) : undefined;
}
