import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeCatalog } from '../../artifacts/index.js';
import { type BuildNode, isBuildNode, makesRelation } from '../../compile/index.js';
import { type Problem, StarloomError, toProblem } from '../../errors/index.js';
import type { Outcome } from '../../run/index.js';
import { WarehouseError } from '../../warehouse/index.js';
import { hasContent, type OpenProject, type SelectOptions, selectNodes, withProject } from '../../workspace/index.js';
import { renderNodes } from '../compile/render-nodes.js';
import { readCatalog, withoutWarehouse } from './catalog.js';

/** The options of `generateDocs`. */
export interface DocsOptions extends SelectOptions {
  /** False gives the site no compiled SQL, and leaves `manifest.json` as it is. */
  readonly compile?: boolean | undefined;
  /** Writes a catalog of nothing, without reading the warehouse. */
  readonly emptyCatalog?: boolean | undefined;
  /** Writes the site as `static_index.html` too. */
  readonly static?: boolean | undefined;
  /** Puts the first rows of each selected relation into the site. */
  readonly samples?: boolean | undefined;
  /** Whether the rows of each selected table are counted. Default: true. */
  readonly rowCounts?: boolean | undefined;
}

/** What `generateDocs` gives. */
export interface DocsResult {
  /** The site, which is one file. */
  readonly sitePath: string;
  /** Not written when the warehouse cannot be reached. */
  readonly catalogPath: string;
  /** The unique ids of the selected nodes and sources that the warehouse holds. */
  readonly catalogued: readonly string[];
  /** The errors of the schemas that could not be read. The catalog holds the others. */
  readonly problems: readonly Problem[];
}

/**
 * Writes the site, the compiled manifest, and `catalog.json` with the warehouse's columns of each selected relation.
 *
 * @example
 * await generateDocs({ projectDir: 'shop' });
 */
export function generateDocs(options: DocsOptions = {}): Promise<DocsResult> {
  return withProject('generate', options, async (opened) => {
    const [site, { readSources }] = await Promise.all([import('../../site/index.js'), import('./site.js')]);
    const { artifacts, call, manifest, dag } = opened;
    const { nodes } = selectNodes(opened, ['model', 'seed', 'snapshot', 'test', 'analysis', 'operation', 'source']);
    const relations = options.emptyCatalog
      ? []
      : nodes.filter((node) => node.resourceType === 'source' || makesRelation(node));
    const offline = relations.length ? await offlineProject(opened) : undefined;
    const project = offline ?? opened;
    const catalog = offline || !relations.length ? undefined : await readCatalog(project, relations);
    const { entries = new Map(), errors = [] } = catalog ?? {};

    const keptRuns = site.keptRuns(artifacts.path, dag).slice(0, site.runLimit(dag.nodes.size));
    if (keptRuns.length) artifacts.writeJson(site.KEPT_RUNS, keptRuns);
    const rendered = nodes.filter(hasContent).filter(isBuildNode).filter(isSql);
    const compiled = options.compile === false ? new Map() : await render(project, rendered, entries.size > 0);
    const messages = errors.map(({ message }) => message);
    if (!offline) writeCatalog(artifacts, call, entries, messages);

    const { rowCounts = true, samples = false } = options;
    const sources = await readSources(project, { compiled, catalog, keptRuns, rowCounts, samples });
    const data = await call.compute(() => site.siteData(manifest, sources));
    options.signal?.throwIfAborted();
    const page = site.renderPage({ title: data.site.project.name, app: 'site', data });
    for (const [path, file] of site.assetsOf(manifest.project, artifacts.path))
      artifacts.write(path, readFileSync(file));
    artifacts.write('index.html', page);
    if (options.static) artifacts.write('static_index.html', page);
    return {
      sitePath: join(artifacts.path, options.static ? 'static_index.html' : 'index.html'),
      catalogPath: join(artifacts.path, 'catalog.json'),
      catalogued: [...entries.keys()],
      problems: errors.flatMap(({ diagnostics }) => diagnostics.map((each) => toProblem(each, call.secrets))),
    };
  });
}

/** A Python model has nothing to render, and its table still belongs in the catalog. */
function isSql({ code }: BuildNode): boolean {
  return code.language === 'sql';
}

/** Undefined where the warehouse can be reached. */
async function offlineProject(project: OpenProject): Promise<OpenProject | undefined> {
  const { pool, call, options } = project;
  try {
    await pool.use((session) => session.schemas());
    return undefined;
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    options.signal?.throwIfAborted();
    const [cause] = error.diagnostics;
    const message = `the site has no catalog, and catalog.json is left as it was: ${cause?.message}`;
    call.warn({ ...cause, event: 'WarehouseNotReached', message });
    return withoutWarehouse(project);
  }
}

/** With nothing built, a template that asks the warehouse may well be refused, and the site is made without its SQL. */
async function render(
  project: OpenProject,
  nodes: readonly BuildNode[],
  isBuilt: boolean,
): Promise<ReadonlyMap<string, string>> {
  const excused: string[] = [];
  const isExcused = ({ node, cause }: Outcome): boolean =>
    !isBuilt && cause instanceof WarehouseError && excused.push(node.name) > 0;
  const texts = await renderNodes(project, nodes, undefined, isExcused);
  if (excused.length) {
    const names = excused.sort().slice(0, 5).join(', ') + (excused.length > 5 ? ` and ${excused.length - 5} more` : '');
    project.call.warn({
      event: 'NotCompiled',
      message: `the site lacks compiled SQL that needs the warehouse: ${names}`,
    });
  }
  return texts;
}
