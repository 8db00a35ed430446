import { type Place, StarloomError } from '../errors/index.js';

export const INDIRECT_SELECTIONS = ['eager', 'cautious', 'buildable', 'empty'] as const;
/** Which tests come along with the nodes that they read. */
export type IndirectSelection = (typeof INDIRECT_SELECTIONS)[number];

/** One term, such as `2+tag:daily+`. */
export interface Criterion {
  readonly kind: 'criterion';
  readonly text: string;
  readonly place?: Place | undefined;
  /** With its arguments: `config.materialized`. */
  readonly method: string;
  readonly value: string;
  /** How many steps up and down the graph. */
  readonly parents: number;
  readonly children: number;
  /** `@`: the descendants too, and all that they need. */
  readonly childrensParents: boolean;
  readonly indirect?: IndirectSelection | undefined;
}

export type Selector =
  | Criterion
  | { readonly kind: 'union' | 'intersection' | 'difference'; readonly parts: readonly Selector[] }
  | { readonly kind: 'everything' };

const TERM = /^(@)?(?:(\d*)(\+))?(?:([\w.]+):)?(.*?)(?:(\+)(\d*))?$/s;

function defaultMethod(value: string): string {
  if (/[\\/]/.test(value)) return 'path';
  return /\.(sql|py|[ct]sv(\.gz)?|xlsx)$/i.test(value) ? 'file' : 'fqn';
}

export function parseCriterion(text: string, place?: Place): Criterion {
  const [, at, up, hasParents, method, value = '', hasChildren, down] = TERM.exec(text) ?? [];
  const refuse = (cause: string): StarloomError =>
    new StarloomError({ message: `the selector '${text}' ${cause}`, place });
  if (!value) throw refuse('names nothing');
  if (at && hasChildren) throw refuse("has both '@' and a closing '+', and '@' already takes the descendants");
  return {
    kind: 'criterion',
    text,
    place,
    method: method ?? defaultMethod(value),
    value,
    parents: hasParents ? Number(up || Infinity) : 0,
    children: hasChildren ? Number(down || Infinity) : 0,
    childrensParents: at !== undefined,
  };
}

/** Spaces join terms into a union, and commas into an intersection. */
function parseUnion(texts: readonly string[]): Selector {
  const words = texts.flatMap((text) => text.split(/\s+/)).filter(Boolean);
  // As from an unset shell variable. Taking it for "everything" could rebuild a whole warehouse.
  if (!words.length) throw new StarloomError('the selector is empty');
  const intersection = (word: string): Selector => ({
    kind: 'intersection',
    parts: word.split(',').map((term) => parseCriterion(term)),
  });
  return { kind: 'union', parts: words.map(intersection) };
}

/** Makes a selector from `--select` and `--exclude`. */
export function parseSelector(select: readonly string[], exclude: readonly string[]): Selector {
  const included: Selector = select.length ? parseUnion(select) : { kind: 'everything' };
  return exclude.some((text) => text.trim())
    ? { kind: 'difference', parts: [included, parseUnion(exclude)] }
    : included;
}
