import fc from 'fast-check';
import { expect, test } from 'vitest';
import { schedule } from './schedule.js';

const task = (id, needs = [], after = []) => ({ id, needs, after, doesWork: true });

/** A task refers only to those before it, so there is no cycle. */
const graphs = fc
  .array(
    fc.record({
      needs: fc.array(fc.nat(), { maxLength: 3 }),
      after: fc.array(fc.nat(), { maxLength: 2 }),
      kind: fc.constantFrom('good', 'good', 'good', 'bad', 'idle'),
      turns: fc.nat(6),
    }),
    { maxLength: 25, size: 'max' },
  )
  .map((drafts) =>
    drafts.map(({ needs, after, kind, turns }, index) => {
      const earlier = (picks) => (index ? picks.map((pick) => String(pick % index)) : []);
      return { ...task(String(index), earlier(needs), earlier(after)), doesWork: kind !== 'idle', kind, turns };
    }),
  );

async function trace(tasks, threads, stopAfter = Infinity) {
  const log = [];
  let [running, mostRunning, started] = [0, 0, 0];
  await schedule(tasks.toReversed(), threads, {
    isStopped: () => started >= stopAfter,
    skip: ({ id }) => log.push(`skip ${id}`),
    async run({ id, kind, turns }) {
      log.push(`start ${id}`);
      started += 1;
      mostRunning = Math.max(mostRunning, ++running);
      for (let turn = 0; turn < turns; turn++) await null;
      running -= 1;
      log.push(`end ${id}`);
      return kind !== 'bad';
    },
  });
  return { log, mostRunning, started };
}

test('a task runs once, after all before it, unless one that it needs went wrong', async () => {
  const property = fc.asyncProperty(graphs, fc.integer({ min: 1, max: 5 }), async (tasks, threads) => {
    const { log, mostRunning } = await trace(tasks, threads);
    const [spoilt, earlier, expected] = [new Set(), new Map(), []];
    for (const { id, needs, after, kind, doesWork } of tasks) {
      const isSkipped = needs.some((each) => spoilt.has(each));
      if (isSkipped || kind === 'bad') spoilt.add(id);
      earlier.set(id, new Set([...needs, ...after].flatMap((each) => [each, ...earlier.get(each)])));
      if (doesWork) expected.push(...(isSkipped ? [`skip ${id}`] : [`start ${id}`, `end ${id}`]));
      if (!doesWork || isSkipped) continue;
      for (const each of earlier.get(id)) expect(log.indexOf(`end ${each}`)).toBeLessThan(log.indexOf(`start ${id}`));
    }
    expect(log.toSorted()).toEqual(expected.toSorted());
    expect(mostRunning).toBeLessThanOrEqual(threads);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('after a stop nothing starts, and every task is still accounted for', async () => {
  const property = fc.asyncProperty(graphs, fc.nat(8), async (tasks, stopAfter) => {
    const { log, started } = await trace(tasks, 3, stopAfter);
    expect(started).toBeLessThanOrEqual(stopAfter);
    expect(log.filter((line) => !line.startsWith('start'))).toHaveLength(tasks.filter((each) => each.doesWork).length);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test('every thread is used, and the shallowest task goes first', async () => {
  const tasks = [task('a'), task('b', ['a']), task('c'), task('d')].map((each) => ({ ...each, turns: 3 }));
  expect((await trace(tasks, 3)).mostRunning).toBe(3);
  expect((await trace(tasks, 1)).log.filter((line) => line.startsWith('end')).join()).toBe('end a,end c,end d,end b');
});

test('a skip names the task that failed, along a chain of any length', async () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => task(String(index), index ? [String(index - 1)] : []));
  const causes = [];
  await schedule(chain, 2, { isStopped: () => false, run: async () => false, skip: (_, cause) => causes.push(cause) });
  expect(causes).toEqual(Array(19_999).fill('0'));
});

test('a fault is thrown only once the other tasks have ended', async () => {
  const ended = [];
  const run = async ({ id }) => {
    if (id === 'a') throw new Error('fault');
    await new Promise(setImmediate);
    return ended.push(id) > 0;
  };
  await expect(schedule([task('a'), task('b')], 2, { isStopped: () => false, skip() {}, run })).rejects.toThrow(
    'fault',
  );
  expect(ended).toEqual(['b']);
});
