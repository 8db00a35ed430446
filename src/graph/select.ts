import { type Diagnostic, didYouMean, StarloomError } from '../errors/index.js';
import type { Dag } from './dag.js';
import { type Matcher, METHODS, type Method, type ProjectFacts, prefixMatcher } from './methods.js';
import { type GraphNode, isTest } from './node.js';
import type { Criterion, IndirectSelection, Selector } from './selector.js';

export interface SelectOptions {
  readonly project: ProjectFacts;
  readonly indirect: IndirectSelection;
  /** Methods that need more than the graph, such as `state`. */
  readonly methods?: ReadonlyMap<string, Method>;
}

export interface Miss extends Diagnostic {
  /** Whether a name, tag or path was asked for, as against a property that no node happens to have. */
  readonly isLikelyTypo: boolean;
}

export interface Selection {
  readonly ids: ReadonlySet<string>;
  /** The nodes that were taken out by name. */
  readonly excluded: ReadonlySet<string>;
  /** The terms that matched nothing. */
  readonly misses: readonly Miss[];
}

/** `waiting` holds the tests that read some selected node, and join once all that they read is selected. */
interface Picked {
  readonly chosen: Set<string>;
  readonly waiting: Set<string>;
}

export function select(dag: Dag, selector: Selector, options: SelectOptions): Selection {
  const selecting = new Selecting(dag, options);
  return { ids: selecting.pick(selector).chosen, excluded: selecting.excluded, misses: selecting.misses };
}

const COMBINE = {
  union: (sets: Set<string>[]): string[] => sets.flatMap((set) => [...set]),
  intersection: ([first = new Set(), ...rest]: Set<string>[]): string[] =>
    [...first].filter((id) => rest.every((set) => set.has(id))),
  difference: ([first = new Set(), ...rest]: Set<string>[]): string[] =>
    [...first].filter((id) => !rest.some((set) => set.has(id))),
} as const;

class Selecting {
  readonly misses: Miss[] = [];
  readonly excluded = new Set<string>();

  constructor(
    private readonly dag: Dag,
    private readonly options: SelectOptions,
  ) {}

  pick(selector: Selector): Picked {
    if (selector.kind === 'everything') return { chosen: new Set(this.dag.nodes.keys()), waiting: new Set() };
    if (selector.kind === 'criterion') return this.#pickCriterion(selector);
    const parts = selector.parts.map((part) => this.pick(part));
    const combine = COMBINE[selector.kind];
    const chosen = new Set(combine(parts.map((part) => part.chosen)));
    const candidates = combine(parts.map((part) => new Set([...part.chosen, ...part.waiting])));
    const waiting = new Set(candidates.filter((id) => !chosen.has(id)));
    if (selector.kind === 'difference') {
      for (const id of parts[1]?.chosen ?? []) this.excluded.add(id);
    } else if (this.options.indirect === 'cautious' || this.options.indirect === 'buildable') {
      this.#admit({ chosen, waiting }, this.options.indirect);
    }
    return { chosen, waiting };
  }

  #pickCriterion(criterion: Criterion): Picked {
    const { dag } = this;
    const matched = this.#match(criterion);
    const below = criterion.childrensParents ? [...matched, ...dag.descendants(matched)] : [];
    const chosen = new Set([
      ...matched,
      ...below,
      ...dag.ancestors(below),
      ...dag.ancestors(matched, criterion.parents),
      ...dag.descendants(matched, criterion.children),
    ]);
    const indirect = criterion.indirect ?? this.options.indirect;
    // A dimension must be free to load before the facts that point at it, so their implied tests come only with them.
    const comesAlong = (node: GraphNode): boolean =>
      isTest(node) && (!node.genericTest?.isImplied || chosen.has(node.genericTest.attachedTo ?? ''));
    const tests = indirect === 'empty' ? [] : [...dag.descendants(chosen, 1)].filter((id) => comesAlong(dag.get(id)));
    const picked = { chosen, waiting: new Set(tests) };
    this.#admit(picked, indirect);
    return picked;
  }

  #admit({ chosen, waiting }: Picked, indirect: IndirectSelection): void {
    const { dag } = this;
    const upstream = indirect === 'buildable' ? dag.ancestors(chosen) : undefined;
    const isAtHand = (id: string): boolean =>
      chosen.has(id) || (upstream !== undefined && (upstream.has(id) || dag.get(id).resourceType === 'source'));
    for (const id of waiting) {
      if (indirect !== 'eager' && !dag.parents(id).every(isAtHand)) continue;
      chosen.add(id);
      waiting.delete(id);
    }
  }

  #match({ method: fullName, value, text, place }: Criterion): string[] {
    const [name = '', ...path] = fullName.split('.');
    const methods = new Map([...METHODS, ...(this.options.methods ?? [])]);
    const method = methods.get(name);
    if (!method) {
      const hint = didYouMean(name, methods.keys()) ?? `the methods are: ${[...methods.keys()].join(', ')}`;
      throw new StarloomError({ message: `there is no selector method '${name}'`, place, hint });
    }
    const nodes = [...this.dag.nodes.values()];
    const matching = (matcher: Matcher): string[] => nodes.filter(matcher).map((node) => node.uniqueId);
    let ids = matching(method.matcher(value, this.options.project, path));
    const isPrefix = name === 'fqn' && value.endsWith('_');
    if (!ids.length && isPrefix) ids = matching(prefixMatcher(value));
    if (ids.length || method.mayMatchNothing) return ids;

    const values = nodes.flatMap((node) => method.valuesOf?.(node) ?? []);
    const wanted = name === 'fqn' ? (value.split('.').at(-1) ?? value) : value;
    const hint = didYouMean(wanted, isPrefix ? values.map((each) => each.slice(0, each.indexOf('_') + 1)) : values);
    this.misses.push({
      message: `'${text}' matches no enabled node`,
      place,
      hint,
      isLikelyTypo:
        'valuesOf' in method ||
        (name === 'config' && !nodes.some((node) => node.config.get(path[0] ?? '') !== undefined)),
    });
    return ids;
  }
}
