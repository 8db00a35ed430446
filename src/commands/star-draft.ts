import type { Draft } from '../draft/index.js';
import { StarloomError } from '../errors/index.js';
import { type SelectOptions, selectNodes, withProject } from '../workspace/index.js';

/** The options of `starDraft`. */
export interface StarDraftOptions extends SelectOptions {
  /** A selected table that is to be a fact, whatever it looks like. */
  readonly fact?: string | undefined;
  /** Adds the files to the project: all of them or none, and none over another. */
  readonly write?: boolean | undefined;
}

/** What `starDraft` gives. */
export type StarDraftResult = Draft;

/**
 * Sorts the selected tables into facts, dimensions and bridges, and drafts their models. It only reads the warehouse.
 *
 * @example
 * await starDraft({ projectDir: 'shop', select: 'staging' });
 */
export function starDraft(options: StarDraftOptions): Promise<StarDraftResult> {
  return withProject('draft', options, async (project) => {
    if (!options.select?.length && options.selector === undefined) {
      throw new StarloomError({
        message: 'there is nothing to draft a star from',
        hint: 'name its tables with --select',
      });
    }
    const { manifest, pool } = project;
    const { nodes } = selectNodes(project, ['model', 'seed', 'snapshot', 'source']);
    const tables = nodes.filter((node) => 'relation' in node);
    const { draftStar, writeNewFiles } = await import('../draft/index.js');
    const draft = await pool.use((session) => draftStar(session, manifest, tables, options.fact));
    options.signal?.throwIfAborted();
    if (options.write) writeNewFiles(manifest.project.root.file.directory, draft.files);
    return draft;
  });
}
