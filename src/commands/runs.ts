import { StarloomError } from '../errors/index.js';
import { ownSchema, type RecordedRun, readHistory } from '../state/index.js';
import { keepsHistory, type SelectOptions, selectNodes, withProject } from '../workspace/index.js';

export type { RecordedNode, RecordedRun, RecordedTest } from '../state/index.js';

const DEFAULT_LIMIT = 10;
const RECORDED = ['model', 'seed', 'snapshot', 'source', 'function', 'test', 'unit_test'] as const;

/** The options of `runs`. */
export interface RunsOptions extends SelectOptions {
  /** The most runs to give. Default: 10. */
  readonly limit?: number | undefined;
}

/** What `runs` gives. */
export interface RunsResult {
  /** The newest first. With a selection, the runs that had one of its nodes, and of each only those nodes. */
  readonly runs: readonly RecordedRun[];
  /** Whether this project records its runs. */
  readonly isRecording: boolean;
}

/**
 * Reads the history of this project's runs on the target.
 *
 * @example
 * const history = await runs({ projectDir: 'shop' });
 */
export function runs(options: RunsOptions = {}): Promise<RunsResult> {
  return withProject('runs', options, async (project) => {
    const { select, exclude, selector, limit = DEFAULT_LIMIT } = options;
    if (!Number.isSafeInteger(limit) || limit < 1) throw new StarloomError('--limit takes a whole number, 1 or more');
    const isSelective = [select, exclude, selector].some((each) => each?.length);
    const nodes = isSelective ? selectNodes(project, RECORDED).nodes.map((node) => node.uniqueId) : undefined;
    const filter = { project: project.manifest.project.root.name, limit, nodes };
    return {
      runs: await project.pool.use((session) => readHistory(session, ownSchema(project.warehouse), filter)),
      isRecording: keepsHistory(project),
    };
  });
}
