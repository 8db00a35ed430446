import type { RelationName } from '../../sql/index.js';
import { type FunctionKind, type Functions, isChangingWord } from './functions.js';
import type { Parsed } from './parser.js';
import { bareName, type ExpressionNode, type FromNode, type QueryNode } from './syntax.js';

/** What a select's result depends on. */
export interface Survey {
  /** As the SQL writes them, so a part may be null. CTEs are not among them. */
  readonly relations: readonly RelationName[];
  /** The functions and words, such as `now` or `sample`, that can give another result on the same rows. */
  readonly volatile: readonly string[];
  /** Functions that are not built in, or that read files or the catalog. They may depend on anything. */
  readonly opaque: readonly string[];
}

/** The table functions whose rows follow from their arguments alone. */
const GENERATORS = /^(?:range|generate_series|unnest|repeat|jsonb?_(?:each|tree|array_el|object_k)\w*|\w+_to_table)$/;
const MOMENTS = /^\s*(?:now|today|tomorrow|yesterday)\b/i;

export function relationNameOf(node: FromNode): RelationName {
  return { database: node.catalog_name ?? null, schema: node.schema_name ?? null, identifier: node.table_name ?? '' };
}

export function kindOfCall(node: ExpressionNode, functions: Functions): FunctionKind | undefined {
  const name = node.function_name?.toLowerCase() ?? '';
  if (node.schema && !/^(?:main|pg_catalog)$/i.test(node.schema)) return undefined;
  if (name === 'age') return node.children?.length === 1 ? 'volatile' : 'scalar';
  return /^\W+$/.test(name) ? 'scalar' : functions.get(name);
}

/** The word that makes this very node volatile, if any does. */
export function volatileWord(node: ExpressionNode, functions: Functions): string | undefined {
  if (node.class === 'FUNCTION') return kindOfCall(node, functions) === 'volatile' ? node.function_name : undefined;
  const word = bareName(node);
  if (word !== undefined) return isChangingWord(word) ? word : undefined;
  const text = node.class === 'CAST' && /DATE|TIME/.test(node.cast_type?.id ?? '') && node.child?.value?.value;
  return typeof text === 'string' && MOMENTS.test(text) ? `'${text}'` : undefined;
}

export function survey({ query, functions }: Parsed): Survey {
  const relations = new Map<string, RelationName>();
  const volatile = new Set<string>();
  const opaque = new Set<string>();

  function visit(part: Partial<QueryNode> & object, outer: readonly string[]): void {
    let ctes = part.cte_name === undefined ? outer : [...outer, part.cte_name.toLowerCase()];
    for (const { key, value } of part.cte_map?.map ?? []) {
      visit(value.query.node, ctes);
      ctes = [...ctes, key.toLowerCase()];
    }
    if (part.sample) volatile.add('sample');
    if ('class' in part) noteExpression(part as ExpressionNode);
    else if (part.type === 'BASE_TABLE') noteTable(relationNameOf(part as FromNode), ctes);
    else if (part.type === 'SHOW_REF') opaque.add('describe');
    const call = part.type === 'TABLE_FUNCTION' ? (part as FromNode).function : undefined;
    if (call && !GENERATORS.test(call.function_name ?? '')) opaque.add(call.function_name ?? '');
    for (const [key, inner] of Object.entries(call ?? part)) {
      if (typeof inner === 'object' && inner !== null && key !== 'cte_map') visit(inner, ctes);
    }
  }

  function noteExpression(node: ExpressionNode): void {
    const word = volatileWord(node, functions);
    if (word !== undefined) volatile.add(word.toLowerCase());
    const isCall = node.class === 'FUNCTION' || node.type === 'WINDOW_AGGREGATE';
    if (isCall && !kindOfCall(node, functions) && node.function_name !== 'ratio_to_report') {
      opaque.add(node.function_name ?? '');
    }
  }

  function noteTable(name: RelationName, ctes: readonly string[]): void {
    if (name.schema !== null || !ctes.includes(name.identifier.toLowerCase()))
      relations.set(JSON.stringify(name), name);
  }

  visit(query, []);
  return { relations: [...relations.values()], volatile: [...volatile], opaque: [...opaque] };
}
