import type { Place, SourceFile } from '../../errors/index.js';
import type { Quoting } from '../../sql/index.js';
import { Dict, fromPlain, type Value } from '../../template/index.js';
import type { Setting } from '../config/setting.js';
import { type BuildNode, type Description, type GenericTest, NONE } from '../nodes.js';
import { type Draft, type Findings, nodeOf } from '../parse/build-node.js';
import type { Parser } from '../parse/parser.js';
import { testCode } from '../parse/tests/generic-tests.js';

/** The number of a file, and an offset in it. */
type StoredPlace = readonly [file: number, offset: number];

/** What reading a node's templates found, as JSON. An empty list is left out. */
interface StoredFindings {
  readonly settings: readonly (readonly [key: string, value: unknown, StoredPlace])[] | undefined;
  readonly refs: readonly (readonly [name: string, owner: string | null, version: unknown, StoredPlace])[] | undefined;
  readonly sources: readonly (readonly [source: string, table: string, StoredPlace])[] | undefined;
  readonly macros: readonly string[] | undefined;
  readonly relation: readonly [database: string | null, schema: string | null, identifier: string];
  /** Where it is not the project's. */
  readonly quoting: Quoting | undefined;
}

interface StoredTest extends StoredFindings {
  readonly uniqueId: string;
  readonly fqn: readonly string[];
  readonly path: string;
  readonly place: StoredPlace;
  readonly raw: string;
  readonly description: Description | undefined;
  readonly tags: readonly string[] | undefined;
  readonly test: readonly [name: string, namespace: string | null, column: string | null, args: unknown];
}

/** A model and its generic tests, less what its draft says. */
export interface StoredModel extends StoredFindings {
  readonly primaryKey: readonly string[];
  readonly tests: readonly StoredTest[];
}

const DEEPEST_VALUE = 20;
const UNFIT = Symbol('unfit');

/** ReadWriteLock models into JSON and back. */
export class NodeStore {
  readonly #numbers: ReadonlyMap<SourceFile, number>;

  /** A place lies in one of `files`, or else in the model's own file, -1, or in its YAML file, -2. */
  constructor(
    private readonly parser: Parser,
    private readonly files: readonly SourceFile[],
  ) {
    this.#numbers = new Map(files.map((file, index) => [file, index]));
  }

  /** Undefined for one that holds what would not come back exactly. */
  store(draft: Draft, [model, ...tests]: readonly BuildNode[]): StoredModel | undefined {
    if (!model?.model || model.model.timeSpine || model.model.deprecationDate) return undefined;
    try {
      return Object.assign(this.#storeFindings(draft, model, draft.settings?.length ?? 0), {
        primaryKey: model.model.primaryKey,
        tests: tests.map((test) => this.#storeTest(draft, test)),
      });
    } catch (error) {
      if (error === UNFIT) return undefined;
      throw error;
    }
  }

  restore(draft: Draft, stored: StoredModel): BuildNode[] {
    const model = nodeOf(this.parser, draft, this.#findings(draft, stored));
    if (model.model && stored.primaryKey.length) model.model = { ...model.model, primaryKey: stored.primaryKey };
    const nodes: BuildNode[] = [model];
    for (const test of stored.tests) nodes.push(this.#restoreTest(draft, model, test));
    return nodes;
  }

  #storeTest(draft: Draft, node: BuildNode): StoredTest {
    const { uniqueId, fqn, path, description, docBlocks, genericTest: test } = node;
    if (!test || node.descriptionFaults) throw UNFIT;
    return Object.assign(this.#storeFindings(draft, node, 0), {
      uniqueId,
      fqn,
      path,
      place: this.#storePlace(draft, node.place),
      raw: node.code.raw,
      description: description || docBlocks.length ? { description, docBlocks } : undefined,
      tags: unlessEmpty(node.tags),
      test: [test.name, test.namespace, test.columnName, storeValue(test.arguments)] as const,
    });
  }

  #restoreTest(draft: Draft, model: BuildNode, stored: StoredTest): BuildNode {
    const { entry } = draft;
    if (!entry) throw new Error(`the tests of ${model.uniqueId} stand in no YAML`);
    const { uniqueId, fqn, path, description, tags, test } = stored;
    const place = this.#place(draft, stored.place);
    const genericTest: GenericTest = {
      name: test[0],
      namespace: test[1],
      arguments: fromPlain(test[3]) as Dict,
      columnName: test[2],
      attachedTo: model.uniqueId,
      group: model.config.values.group,
      fileKey: `${entry.section}.${entry.name}`,
    };
    const { packageName, file } = entry;
    const identity = {
      uniqueId,
      name: fqn.at(-1) ?? '',
      packageName,
      fqn,
      path,
      originalPath: file.originalPath,
      place,
    };
    const code = testCode(genericTest, place, stored.raw);
    const own: Draft = { identity, resourceType: 'test', code, description, genericTest, tags };
    return nodeOf(this.parser, own, this.#findings(draft, stored));
  }

  /** The first `skipped` settings are the draft's. */
  #storeFindings(draft: Draft, { config, dependencies, relation }: BuildNode, skipped: number): StoredFindings {
    const { refs, sources, macros, metrics, functions, missingVars, readsDataDate } = dependencies;
    if (metrics.length || functions.length || missingVars?.length || readsDataDate) throw UNFIT;
    const at = (place: Place | undefined): StoredPlace => this.#storePlace(draft, place);
    const storeSetting = ({ key, value, place, yaml, unrendered }: Setting): [string, unknown, StoredPlace] => {
      if (yaml || unrendered !== undefined) throw UNFIT;
      return [key, storeValue(value), at(place)];
    };
    return {
      settings: unlessEmpty(config.own.slice(skipped))?.map(storeSetting),
      refs: unlessEmpty(refs)?.map((each) => [each.name, each.packageName, storeValue(each.version), at(each.place)]),
      sources: unlessEmpty(sources)?.map(({ source, table, place }) => [source, table, at(place)]),
      macros: unlessEmpty(macros),
      relation: [relation.database, relation.schema, relation.identifier],
      quoting: relation.quoting === this.parser.projectContext.quoting ? undefined : relation.quoting,
    };
  }

  #findings(draft: Draft, { settings, refs, sources, macros = NONE, relation, quoting }: StoredFindings): Findings {
    const at = (place: StoredPlace): Place => this.#place(draft, place);
    return {
      settings: settings?.map(([key, value, place]) => ({ key, value: fromPlain(value), place: at(place) })) ?? NONE,
      dependencies: {
        refs:
          refs?.map((ref) => ({ name: ref[0], packageName: ref[1], version: fromPlain(ref[2]), place: at(ref[3]) })) ??
          NONE,
        sources: sources?.map(([source, table, place]) => ({ source, table, place: at(place) })) ?? NONE,
        metrics: NONE,
        functions: NONE,
        macros,
        missingVars: NONE,
        readsDataDate: false,
      },
      relation: {
        database: relation[0],
        schema: relation[1],
        identifier: relation[2],
        quoting: quoting ?? this.parser.projectContext.quoting,
      },
    };
  }

  #storePlace(draft: Draft, place: Place | undefined): StoredPlace {
    if (!place) throw UNFIT;
    const { file, offset } = place;
    const number = file === this.#file(draft, -1) ? -1 : file === this.#file(draft, -2) ? -2 : this.#numbers.get(file);
    if (number === undefined) throw UNFIT;
    return [number, offset];
  }

  #place(draft: Draft, place: StoredPlace): Place {
    return { file: this.#file(draft, place[0]) as SourceFile, offset: place[1] };
  }

  #file({ identity, entry }: Draft, number: number): SourceFile | undefined {
    return number === -1 ? identity.place.file : number === -2 ? entry?.file.yaml.place.file : this.files[number];
  }
}

function unlessEmpty<T>(items: readonly T[]): readonly T[] | undefined {
  return items.length ? items : undefined;
}

/** JSON has no tuples or dates, takes 1.0 for 1, and JavaScript puts the keys that are numbers first. */
function storeValue(value: Value, depth = 0): unknown {
  if (value === null || (typeof value !== 'object' && typeof value !== 'bigint')) return value;
  if (depth > DEEPEST_VALUE) throw UNFIT;
  if (Array.isArray(value)) return value.map((item) => storeValue(item, depth + 1));
  if (!(value instanceof Dict) || value.constructor !== Dict) throw UNFIT;
  const stored: Record<string, unknown> = {};
  for (const key of value.keys()) {
    if (typeof key !== 'string' || /^(?:\d|__proto__)/.test(key)) throw UNFIT;
    stored[key] = storeValue(value.get(key) ?? null, depth + 1);
  }
  return stored;
}
