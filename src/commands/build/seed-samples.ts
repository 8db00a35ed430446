import { makesRelation } from '../../compile/index.js';
import { doBookkeeping } from '../../report/index.js';
import { type OpenProject, type RunResult, type Table, toTable } from '../../workspace/index.js';

const ROWS = 10;

/** The result, in which each seed that was loaded has some of the rows that its table now holds. */
export async function withSeedSamples(project: OpenProject, result: RunResult): Promise<RunResult> {
  const samples = new Map<string, Table>();
  const cause = await doBookkeeping(project, async (session) => {
    for (const { uniqueId, resourceType, status } of result.results) {
      const node = project.manifest.nodes.get(uniqueId);
      if (resourceType !== 'seed' || status !== 'success' || !node || !makesRelation(node)) continue;
      const table = session.dialect.qualified(node.relation);
      samples.set(uniqueId, toTable(await session.query(`select * from ${table} limit ${ROWS}`)));
    }
  });
  if (cause) project.call.notice({ event: 'SeedNotShown', message: `a seed's rows cannot be shown: ${cause}` });
  return {
    ...result,
    results: result.results.map((each) => ({ ...each, sample: samples.get(each.uniqueId) ?? each.sample })),
  };
}
