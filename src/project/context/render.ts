import { type Place, StarloomError } from '../../errors/index.js';
import {
  deepCopy,
  defineFunction,
  Float,
  type Globals,
  type HostObject,
  hasTemplateSyntax,
  isoFormat,
  type MaybePromise,
  parseLiteral,
  parseTemplate,
  type RenderOptions,
  type Template,
  toRepr,
  toStr,
  type Value,
} from '../../template/index.js';
import type { YamlNode } from '../yaml/node.js';
import type { ScopeBasis } from './base-scope.js';

function literalOf(value: Value): Value {
  const literal = typeof value === 'string' ? parseLiteral(value) : value;
  return literal === undefined ? value : literal;
}

function checked(filter: string, fits: (value: Value) => boolean): (value: Value, place?: Place) => Value {
  return (value, place) => {
    const literal = literalOf(value);
    if (!fits(literal)) throw new StarloomError({ message: `${filter} cannot convert ${toRepr(value)}`, place });
    return literal;
  };
}

const asBool = checked('as_bool', (value) => typeof value === 'boolean');

const CONVERSIONS: Readonly<Record<string, (value: Value) => Value>> = {
  as_text: toStr,
  as_native: literalOf,
  as_bool: asBool,
  as_number: checked('as_number', (value) => ['number', 'bigint'].includes(typeof value) || value instanceof Float),
};

function dbtFilters(converts: boolean): ReadonlyMap<string, HostObject> {
  const filters = Object.entries(CONVERSIONS).map(([name, convert]) =>
    defineFunction(name, ['value'], ([value = null]) => (converts ? convert(value) : value)),
  );
  filters.push(defineFunction('is_list', ['value'], ([value]) => Array.isArray(value)));
  return new Map(filters.map((filter) => [filter.name, filter]));
}

/** In SQL, dbt's `as_…` filters change nothing. */
export const TEXT_OPTIONS: RenderOptions = { filters: dbtFilters(false) };
export const NATIVE_OPTIONS: RenderOptions = { filters: dbtFilters(true) };

/** A template that was written as a YAML value, a config or a var. Its errors point at `origin`. */
export function parseInline(text: string, origin: Place | undefined): Template {
  return parseTemplate({ path: 'template', text }, origin && { origin });
}

/** The result of a template that has no warehouse to wait for. */
export function immediately<T>(result: MaybePromise<T>): T {
  if (result instanceof Promise) throw new Error('a template waited while the project was being read');
  return result;
}

/** Whether text is a template that can be rendered only for a node. An array such as `'{{1,2},{3,4}}'` is not. */
export function namesRelations(text: string): boolean {
  return /\{[{%][^}]*\b(?:(?:ref|source|is_incremental)\s*\(|this\b)/.test(text);
}

export type KeyPath = readonly string[];

/**
 * Renders every text in a YAML value, but for those under a path that `isLate` picks.
 * A path holds the keys of mappings alone.
 */
export function renderYaml(node: YamlNode, scope: Globals, isLate?: (path: KeyPath) => boolean): YamlNode {
  const visit = (each: YamlNode, path: KeyPath): YamlNode => {
    const { content } = each;
    if (content.kind === 'list') {
      return each.withContent({ kind: 'list', items: content.items.map((item) => visit(item, path)) });
    }
    if (content.kind === 'mapping') {
      const entries = new Map<string, YamlNode>();
      for (const [key, entry] of content.entries) {
        const inner = [...path, key];
        entries.set(key, isLate?.(inner) ? entry : visit(entry, inner));
      }
      return each.withContent({ kind: 'mapping', entries });
    }
    const isHeader = /^\+?sql_header$/.test(path.at(-1) ?? '');
    if (isHeader && typeof content.value === 'string' && namesRelations(content.value)) return each;
    const isFreeForm = path.some((key) => key === 'meta' || key === '+meta');
    const value = (isFreeForm ? renderFreeForm : renderScalar)(content.value, each.place, scope);
    return value === content.value ? each : each.withContent({ kind: 'scalar', value });
  };
  return visit(node, []);
}

/**
 * In dbt a constant, such as `{{ 1 }}`, gives text unless a filter converts it. That is followed only where
 * any value is allowed, so that `enabled: "{{ true }}"` is not refused.
 */
function renderFreeForm(value: Value, place: Place, scope: Globals): Value {
  const rendered = renderScalar(value, place, scope);
  if (typeof value !== 'string' || typeof rendered === 'string' || /\bas_(bool|number|native)\b/.test(value))
    return rendered;
  return parseInline(value, place).freeNames().length ? rendered : toStr(rendered);
}

export function renderScalar(value: Value, place: Place, scope: Globals & { readonly basis?: ScopeBasis }): Value {
  if (typeof value !== 'string') return isoFormat(value) ?? value;
  // dbt renders plain text too, and Jinja drops the last line end.
  if (!hasTemplateSyntax(value))
    return scope.basis?.mimicsDbt ? value.replace(/\r\n?/g, '\n').replace(/\n$/, '') : value;
  const template = parseInline(value, place);
  // The result may be a var's own list or dict, which a later template may change.
  return deepCopy(
    scope.basis?.mimicsDbt && value.includes('as_bool')
      ? renderWithLateBooleans(template, place, scope)
      : immediately(template.renderNative(scope, NATIVE_OPTIONS)),
  );
}

/**
 * dbt's `as_bool` gives text, which becomes a boolean only as the whole result. Until then 'False' is true, so
 * `(a | as_bool) and (b | as_bool)` is `b`. Which nodes a project has can depend on it.
 */
function renderWithLateBooleans(template: Template, place: Place, scope: Globals): Value {
  const marked = new Set<Value>();
  const mark = defineFunction('as_bool', ['value'], ([value = null]) => {
    marked.add(toStr(value));
    return toStr(value);
  });
  const filters = new Map([...(NATIVE_OPTIONS.filters ?? []), [mark.name, mark]]);
  const result = immediately(template.renderNative(scope, { filters }));
  return marked.has(result) ? asBool(result, place) : result;
}
