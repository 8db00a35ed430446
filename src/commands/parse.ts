import { join } from 'node:path';
import { type NodeSummary, type ProjectOptions, saveManifest, summarize, withProject } from '../workspace/index.js';

/** What `parse` gives. */
export interface ParseResult {
  readonly project: string;
  /** The nodes that are enabled. */
  readonly nodes: readonly NodeSummary[];
  readonly manifestPath: string;
}

/**
 * Reads and checks the project, and writes `manifest.json`. It does not open the warehouse.
 *
 * @example
 * const { nodes } = await parse({ projectDir: 'shop' });
 */
export function parse(options: ProjectOptions = {}): Promise<ParseResult> {
  return withProject('parse', options, (project) => {
    const { manifest, artifacts } = project;
    saveManifest(project);
    return {
      project: manifest.project.root.name,
      nodes: [...manifest.nodes.values()].map(summarize),
      manifestPath: join(artifacts.path, 'manifest.json'),
    };
  });
}
