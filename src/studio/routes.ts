import * as v from 'valibot';
import { adjustApply } from '../commands/adjust/apply.js';
import { adjustLog } from '../commands/adjust/log.js';
import { build } from '../commands/build/build.js';
import * as editing from '../commands/editing/index.js';
import { scenarioDrop, scenarioRun } from '../commands/scenario/scenario.js';
import { ConditionForm, ModelForm, RuleDraft, SeenRule } from '../edit/index.js';
import { exactSelector } from '../graph/index.js';
import { Refusal } from './guard.js';
import { finishedStep } from './job.js';
import { overviewOf } from './overview.js';
import type { StudioState } from './studio-state.js';

export interface Route<Input, Output> {
  /** For its type alone. */
  readonly input?: Input;
  run(studio: StudioState, body: unknown, signal: AbortSignal): Promise<Output>;
}

function route<Entries extends v.ObjectEntries, Output>(
  entries: Entries,
  work: (input: v.InferOutput<v.ObjectSchema<Entries, undefined>>, studio: StudioState, signal: AbortSignal) => Output,
): Route<v.InferOutput<v.ObjectSchema<Entries, undefined>>, Awaited<Output>> {
  return {
    async run(studio, body, signal): Promise<Awaited<Output>> {
      const { success, output, issues } = v.safeParse(v.object(entries), body, { abortEarly: true });
      if (!success)
        throw new Refusal(400, `${v.getDotPath(issues[0]) ?? 'the body'}: ${issues[0].message.slice(0, 200)}`);
      return await work(output, studio, signal);
    },
  };
}

/** The page that made a change has it when it next asks. */
async function saved<T>(studio: StudioState, saving: T | Promise<T>): Promise<T> {
  const result = await saving;
  await studio.project.refresh();
  return result;
}

const text = v.string();
const texts = v.array(text);
const limit = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(2000));
const REACH = { node: ['', ''], upstream: ['+', ''], downstream: ['', '+'] } as const;

/** Each is `POST /api/NAME`, with JSON both ways. They serve the studio's own page, and may change with any release. */
export const ROUTES = {
  status: route({ after: v.number() }, async ({ after }, studio, signal) => {
    await studio.changeFrom(after, signal);
    const { revision, project, job, comparison } = studio;
    return { revision, projectRevision: project.revision, job, comparison };
  }),
  project: route({}, async (_, studio) => overviewOf(await saved(studio, studio.project))),
  part: route({ name: v.picklist(['code', 'lineage', 'runs', 'samples', 'images']) }, ({ name }, { project }) => ({
    [name]: project.state?.data.parts[name] ?? (name === 'runs' ? [] : {}),
  })),
  readWarehouse: route({}, (_, studio, signal) => studio.withWarehouse(signal, () => studio.project.readWarehouse())),

  openFile: route({ path: text }, ({ path }, { options }) => editing.openFile(options, path)),
  saveFile: route({ path: text, text, version: v.nullable(text) }, (change, studio) =>
    saved(studio, editing.saveFile(studio.options, change)),
  ),
  tryFile: route({ path: text, text, limit }, ({ limit: rows, ...file }, studio, signal) =>
    studio.withWarehouse(signal, (options) => editing.tryFiles(options, [file], rows)),
  ),
  tryModel: route({ form: ModelForm, limit }, (input, studio, signal) =>
    studio.withWarehouse(signal, (options) => editing.tryModel(options, input.form, input.limit)),
  ),
  addModel: route({ form: ModelForm }, async ({ form }, studio, signal) => ({
    id: await saved(
      studio,
      studio.withWarehouse(signal, (options) => editing.addModel(options, form)),
    ),
  })),

  columns: route({ node: text }, ({ node }, studio, signal) =>
    studio.withWarehouse(signal, (options) => editing.columnsOfNode(options, node)),
  ),
  rows: route(
    {
      node: text,
      conditions: v.array(ConditionForm),
      order: v.array(v.object({ column: text, isDescending: v.boolean() })),
      limit,
    },
    (query, studio, signal) => studio.withWarehouse(signal, (options) => editing.storedRows(options, query)),
  ),
  trace: route(
    {
      node: text,
      cells: v.array(v.tuple([text, v.nullable(text)])),
      key: texts,
      dataDate: text,
      downstream: v.boolean(),
      limit,
    },
    (query, studio, signal) => studio.withWarehouse(signal, (options) => editing.traceRow(options, query)),
  ),

  previewRules: route({ draft: v.optional(RuleDraft) }, ({ draft }, studio, signal) =>
    studio.withWarehouse(signal, (options) => editing.previewRules(options, draft)),
  ),
  saveRule: route({ draft: RuleDraft }, ({ draft }, studio, signal) =>
    saved(
      studio,
      studio.withWarehouse(signal, (options) => editing.saveRule(options, draft)),
    ),
  ),
  approveRule: route({ rule: SeenRule, user: v.nullable(text) }, ({ rule, user }, studio) =>
    saved(studio, editing.approveRule(studio.options, rule, user)),
  ),
  removeRule: route({ rule: SeenRule }, ({ rule }, studio) => saved(studio, editing.removeRule(studio.options, rule))),
  ruleLog: route({ rule: text, limit }, (filter, studio, signal) =>
    studio.withWarehouse(signal, (options) => adjustLog({ ...options, ...filter })),
  ),

  /** With no node, the whole project. */
  build: route(
    { title: text, nodes: texts, reach: v.picklist(['node', 'upstream', 'downstream']) },
    (input, studio) => {
      const select = input.nodes.map((id) => REACH[input.reach].join(exactSelector(id)));
      studio.startJob(
        input.title,
        async (options) => (await build({ ...options, select, buildMissingParents: true })).success,
      );
    },
  ),
  apply: route({}, (_, studio) =>
    studio.startJob('Apply the rules', async (options, { steps }) => {
      const { success, recalculated } = await adjustApply(options);
      for (const [at, step] of steps.entries()) {
        const reason = recalculated.find(({ uniqueId }) => uniqueId === step.uniqueId)?.reason;
        if (reason && step.status === 'success') steps[at] = { ...step, message: reason };
      }
      return success;
    }),
  ),
  compare: route({ scenarios: texts, compare: text, by: texts, at: texts }, (input, studio) =>
    studio.startJob('Compare scenarios', async (options) => {
      const version = studio.project.state?.editing.rules.map((rule) => rule.version) ?? [];
      const result = await scenarioRun({ ...options, ...input });
      if (options.signal?.aborted) return false;
      const scenarios = result.scenarios.map(({ results, ...scenario }) => ({
        ...scenario,
        faults: results.filter(({ status }) => ['warn', 'fail', 'error'].includes(status)).map(finishedStep),
      }));
      studio.comparison = { ...result, scenarios, version };
      return result.success;
    }),
  ),
  dropScenarios: route({}, (_, studio, signal) => studio.withWarehouse(signal, (options) => scenarioDrop(options))),
  cancel: route({}, (_, studio) => studio.cancelJob()),
};
