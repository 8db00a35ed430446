import { StarloomError } from '../../errors/index.js';
import { columnLineage } from '../../lineage/index.js';
import * as site from '../../site/index.js';
import { QUOTE_ALL } from '../../sql/index.js';
import { ownSchema, readHistory } from '../../state/index.js';
import type { OpenProject } from '../../workspace/index.js';
import type { ReadCatalog } from './catalog.js';

const SAMPLE_ROWS = 20;

export interface SiteInputs {
  /** SQL by unique id. */
  readonly compiled: ReadonlyMap<string, string>;
  /** Without it, the warehouse is asked nothing. */
  readonly catalog: ReadCatalog | undefined;
  /** Shown where the warehouse has no history. */
  readonly keptRuns: site.SiteParts['runs'];
  readonly rowCounts: boolean;
  readonly samples: boolean;
}

/** What the web application shows beyond the project's files. It writes nothing. */
export async function readSources(project: OpenProject, inputs: SiteInputs): Promise<site.SiteSources> {
  const { manifest, pool, call, dag } = project;
  const { compiled, catalog } = inputs;
  const entries = new Map([...(catalog?.landed ?? []), ...(catalog?.entries ?? [])]);
  const relations = [...entries].map(([id, entry]) => [id, { ...entry, quoting: QUOTE_ALL }] as const);
  // Counting a view runs it, as a sample of it does.
  const counted = relations.filter(([, { kind }]) => kind !== 'view' || inputs.samples);
  const shown = relations.filter(([id]) => !site.isHidden(dag.get(id)));
  const recorded = catalog ? await historyOf(project) : [];
  const runs = (recorded.length ? recorded : inputs.keptRuns).slice(0, site.runLimit(dag.nodes.size));
  const analysis = { pass: project.passOptions, signal: project.options.signal };
  const lineage = await (catalog
    ? pool.use((session) => columnLineage(manifest, { ...analysis, session }))
    : columnLineage(manifest, analysis));
  return {
    compiled,
    catalog: entries,
    rowCounts: await site.countRows(pool, inputs.rowCounts ? counted : []),
    samples: await site.sampleRows(pool, inputs.samples ? shown : [], SAMPLE_ROWS),
    lineage: Object.fromEntries(lineage),
    runs,
    secrets: call.secrets,
  };
}

async function historyOf({ pool, warehouse, manifest, dag, call }: OpenProject): Promise<site.SiteParts['runs']> {
  const filter = { project: manifest.project.root.name, limit: site.runLimit(dag.nodes.size) };
  try {
    return site.recordedRuns(await pool.use((session) => readHistory(session, ownSchema(warehouse), filter)), dag);
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    call.warn({
      event: 'HistoryNotRead',
      message: `the site lacks the history of runs: ${error.problems[0]?.message}`,
    });
    return [];
  }
}
