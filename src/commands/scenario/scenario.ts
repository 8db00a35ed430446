import { isReferable, UNADJUSTED } from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import type { Comparison } from '../../scenario/index.js';
import { checkFormat, ownSchema } from '../../state/index.js';
import { type NodeResult, type ProjectOptions, withProject } from '../../workspace/index.js';

/** The options of `scenarioRun`. */
export interface ScenarioRunOptions extends ProjectOptions {
  /** As rules name them under `scenarios`, or `unadjusted`. */
  readonly scenarios: readonly string[];
  /** The model, seed or snapshot whose measures are compared with the base's. */
  readonly compare: string;
  /** Stages. Each scenario's own rules are tried at each, in place of the stage that they name. */
  readonly at?: readonly string[] | undefined;
  /** The columns that make a group. Default: the model's key, else those that are no measure. */
  readonly by?: readonly string[] | undefined;
}

/** How one scenario was built, and how it compares with the base. */
export interface ScenarioResult {
  readonly name: string;
  /** The stage that its rules were tried at. */
  readonly at: string | null;
  readonly schema: string;
  /** False when a node or a test failed in it. */
  readonly success: boolean;
  /** The ids of the rules that it has and the base's rows lack, and the other way round. An edited one is in both. */
  readonly added: readonly string[];
  readonly withdrawn: readonly string[];
  /** Null when the model could not be built. */
  readonly comparison: Comparison | null;
  /** What to know before trusting its figures. */
  readonly caveats: readonly string[];
  /** The results of the nodes that were built for it, and of their tests. */
  readonly results: readonly NodeResult[];
}

/** What `scenarioRun` gives. */
export interface ScenarioRunResult {
  readonly success: boolean;
  readonly model: string;
  readonly dataDate: string;
  readonly by: readonly string[];
  readonly scenarios: readonly ScenarioResult[];
  /** How the model changes when it is built again with the base's own rules. Null when it does not. */
  readonly drift: Comparison | null;
  /** The caveats that hold for every scenario. */
  readonly caveats: readonly string[];
}

/** The options of `scenarioDrop`. */
export interface ScenarioDropOptions extends ProjectOptions {
  /** Default: all. */
  readonly scenarios?: readonly string[] | undefined;
}

/** What `scenarioDrop` gives. */
export interface ScenarioDropResult {
  /** The names of the schemas. */
  readonly dropped: readonly string[];
}

/**
 * Builds each scenario in a schema of its own, and compares a model there with the base's. The base is left as it was.
 *
 * @example
 * await scenarioRun({ projectDir: 'shop', scenarios: ['stress'], compare: 'orders' });
 */
export function scenarioRun(options: ScenarioRunOptions): Promise<ScenarioRunResult> {
  return withProject('scenario run', options, async (project) =>
    (await import('./run.js')).runScenarios(project, options),
  );
}

/**
 * Drops the schemas that `scenarioRun` has made, those of every stage too.
 *
 * @example
 * await scenarioDrop({ projectDir: 'shop' });
 */
export function scenarioDrop(options: ScenarioDropOptions = {}): Promise<ScenarioDropResult> {
  return withProject('scenario drop', options, async ({ manifest, pool, call }) => {
    const { scenarios: names = [] } = options;
    const { dropSchema, listSchemas, lockSchema } = await import('../../scenario/index.js');
    const rules = [...manifest.nodes.values()].filter(isReferable).flatMap((node) => node.rules ?? []);
    return pool.use(async (session) => {
      await checkFormat(session, ownSchema(manifest.warehouse), await session.schemas());
      const made = await listSchemas(session);
      const known = [
        ...made.map(({ scenario }) => scenario),
        ...rules.flatMap(({ scenarios }) => scenarios),
        UNADJUSTED,
      ];
      const unknown = names.find((name) => !known.includes(name));
      if (unknown !== undefined) {
        const message = `neither the project nor the warehouse has a scenario '${unknown}'`;
        throw new StarloomError({ message, hint: didYouMean(unknown, known) });
      }
      const chosen = made.filter(({ scenario }) => !names.length || names.includes(scenario));
      for (const schema of chosen) {
        await lockSchema(session, schema);
        await dropSchema(session, schema);
      }
      return { dropped: [...new Set(chosen.map(({ schema }) => call.mask(schema)))] };
    });
  });
}
