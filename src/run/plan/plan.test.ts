import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dag } from '../../graph/index.js';
import { plan } from './plan.js';
import { schedule } from './schedule.js';

const draft = (kinds, minLength) =>
  fc.record({
    kind: fc.constantFrom(...kinds),
    picks: fc.array(fc.nat(), { minLength, maxLength: 3 }),
    isSelected: fc.constantFrom(true, true, true, false),
    publish: fc.constantFrom('audited', 'audited', 'immediate'),
  });

const projects = fc
  .tuple(
    fc.array(draft(['table', 'table', 'table', 'ephemeral'], 0), { minLength: 1, maxLength: 10 }),
    fc.array(draft(['test'], 1), { maxLength: 8 }),
  )
  .map(([models, tests]) =>
    [...models, ...tests].map(({ kind, picks, ...rest }, index) => {
      const parents = index ? [...new Set(picks.map((pick) => `n${pick % Math.min(index, models.length)}`))] : [];

      return {
        ...rest,
        kind,
        parents,
        uniqueId: `n${index}`,
        resourceType: kind === 'test' ? 'test' : 'model',
        config: { values: { materialized: kind } },
        relation: {},
        code: {},
        genericTest: kind === 'test' ? { attachedTo: parents.at(-1) } : undefined,
      };
    }),
  );

/** Runs a plan in which only `failing` goes wrong, and gives the steps in the order that they ran. */
async function runPlan(nodes, failing = undefined) {
  const dag = new Dag(new Map(nodes.map((node) => [node.uniqueId, node])));
  const selected = new Set(nodes.filter((node) => node.isSelected).map((node) => node.uniqueId));
  const ran = [];
  await schedule(plan({ dag, publishOf: (node) => node.publish }, selected), 1, {
    isStopped: () => false,
    skip() {},
    async run({ id, audits }) {
      ran.push([id, ...audits.map((audit) => audit.uniqueId)]);
      return !ran.at(-1).includes(failing);
    },
  });
  return { dag, selected, ran, turnOf: (id) => ran.findIndex((ids) => ids.includes(id)) };
}

test('every selected node runs once: there is never a deadlock', async () => {
  const property = fc.asyncProperty(projects, async (nodes) => {
    const { selected, ran } = await runPlan(nodes);
    expect(ran.flat().sort()).toEqual([...selected].sort());
  });
  await fc.assert(property, { seed: 4, numRuns: 1500 });
});

test('no node runs before its ancestors, and a test waits for all that need not follow its gate', async () => {
  const property = fc.asyncProperty(projects, async (drafts) => {
    // With several tests, the order that one needs can rule out the order that another would like.
    const nodes = drafts.filter((node, index) => node.kind !== 'test' || index === drafts.length - 1);
    const { dag, selected, ran, turnOf } = await runPlan(nodes);
    for (const id of selected) {
      const [gate] = ran[turnOf(id)];
      const followsGate = gate === id ? new Set() : dag.descendants([gate]);
      const ancestors = [...dag.ancestors([id])].filter((each) => !followsGate.has(each));
      expect(Math.max(-1, ...ancestors.map(turnOf))).toBeLessThanOrEqual(turnOf(id));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test('a test gates the last built of the relations that it reads', async () => {
  const property = fc.asyncProperty(projects, async (drafts) => {
    const nodes = drafts.map((node) => ({ ...node, publish: 'audited' }));
    const { dag, selected, ran, turnOf } = await runPlan(nodes);
    const relationsOf = (id) =>
      dag.parents(id).flatMap((each) => (dag.get(each).kind === 'table' ? each : relationsOf(each)));
    for (const { uniqueId, parents } of nodes.filter(({ kind, isSelected }) => kind === 'test' && isSelected)) {
      if (!parents.some((id) => selected.has(id) && dag.get(id).kind === 'table')) continue;
      const last = Math.max(...relationsOf(uniqueId).map(turnOf));
      expect(ran[last].slice(1)).toContain(uniqueId);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 1500 });
});

test('a test that fails stops every model that is downstream of all that it reads', async () => {
  const property = fc.asyncProperty(projects, async (nodes) => {
    for (const { uniqueId, parents } of nodes.filter(({ kind, isSelected }) => kind === 'test' && isSelected)) {
      const { dag, ran } = await runPlan(nodes, uniqueId);
      const isBelow = (id) => dag.get(id).kind !== 'test' && parents.every((each) => dag.ancestors([id]).has(each));
      expect(ran.flat().filter(isBelow)).toEqual([]);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 700 });
});
