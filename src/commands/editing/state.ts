import { posix } from 'node:path';
import { Adjuster, Ledger } from '../../adjust/index.js';
import {
  type BuildNode,
  Compiler,
  isBuildNode,
  isReferable,
  makesRelation,
  type Rule,
  rowKeyOf,
  rulesInForce,
  versionsOf,
} from '../../compile/index.js';
import { formOf, type RuleForm } from '../../edit/index.js';
import { lineAt, type Problem, toProblem } from '../../errors/index.js';
import { compileNodes } from '../../run/index.js';
import { keptRuns, keyColumns, type SiteData, type SiteSources, siteData } from '../../site/index.js';
import { WarehouseError } from '../../warehouse/index.js';
import { hasContent, type OpenProject, type ProjectOptions, withProject } from '../../workspace/index.js';
import { readCatalog, withoutWarehouse } from '../docs/catalog.js';
import { readSources } from '../docs/site.js';

export interface FileLine {
  readonly path: string;
  readonly line: number;
}

export interface EditableNode {
  /** Where it is written, for a node of the root project. */
  readonly file?: FileLine | undefined;
  /** The columns that rules name its rows by. */
  readonly rowKey: readonly string[];
  /** The columns that tell its stored rows apart. */
  readonly key: readonly string[];
  readonly dimension?: { readonly naturalKey: readonly string[]; readonly keepsHistory: boolean } | undefined;
}

export interface EditableRule {
  readonly form: RuleForm;
  readonly version: string;
  readonly file: FileLine | undefined;
  /** Whether the warehouse's rows have it, as it is written now. */
  readonly isApplied: boolean;
}

/** What the studio knows of a project beyond the site. */
export interface Editing {
  readonly target: string;
  readonly dataDate: string;
  readonly ruleFiles: readonly string[];
  /** The folders that hold a model. */
  readonly usedFolders: readonly string[];
  /** By unique id. */
  readonly nodes: Readonly<Record<string, EditableNode>>;
  readonly rules: readonly EditableRule[];
  /** Whether `adjust apply` has work to do. */
  readonly isBehind: boolean;
}

/** What the warehouse said when it was last read. */
export interface Known {
  readonly sources: SiteSources;
  /** Each node's template, by unique id. */
  readonly code: ReadonlyMap<string, string>;
  /** The versions of the rules that its rows had. */
  readonly applied: ReadonlySet<string>;
  /** Whether a descendant of a stage had not followed it. */
  readonly isUneven: boolean;
}

export interface ProjectState {
  readonly data: SiteData;
  readonly editing: Editing;
  /** The errors of the templates that do not render. */
  readonly problems: readonly Problem[];
  readonly known: Known | undefined;
}

/** Reads the files and the warehouse, and writes nothing. A warehouse that cannot be reached is an error. */
export function readWithWarehouse(options: ProjectOptions): Promise<ProjectState> {
  return withProject('generate', options, async (project) => {
    const { manifest, dag, pool, artifacts } = project;
    await pool.use((session) => session.schemas());
    const nodes = [...manifest.nodes.values()];
    const catalog = await readCatalog(
      project,
      nodes.filter((node) => node.resourceType === 'source' || makesRelation(node)),
    );
    const { compiled, problems } = await render(project);
    const kept = keptRuns(artifacts.path, dag);
    const sources = await readSources(project, { compiled, catalog, keptRuns: kept, rowCounts: true, samples: false });
    const ledger = await pool.use((session) => Ledger.read(session, manifest));
    const applied = await pool.use((session) => ledger.appliedRules(session));
    const rulesOf = (node: BuildNode): readonly Rule[] => applied.get(node.uniqueId) ?? [];
    const adjuster = new Adjuster(new Compiler(manifest, []), dag, ledger, { rulesOf });
    return stateOf(project, sources, problems, {
      sources,
      code: new Map(nodes.filter(isBuildNode).map(({ uniqueId, code }) => [uniqueId, code.raw])),
      applied: new Set(versionsOf([...applied.values()].flat())),
      isUneven: adjuster.outOfLine().some(({ uniqueId }) => catalog.entries.has(uniqueId)),
    });
  });
}

/** Reads the files alone, so it waits for no lock and takes none. `known` stands in for the warehouse. */
export function readWithoutWarehouse(options: ProjectOptions, known: Known | undefined): Promise<ProjectState> {
  return withProject('generate', options, async (opened) => {
    const project = withoutWarehouse(opened);
    const { compiled, problems } = await render(project);
    const runs = known?.sources.runs ?? [];
    const read = await readSources(project, {
      compiled,
      catalog: undefined,
      keptRuns: runs,
      rowCounts: false,
      samples: false,
    });
    if (!known) return stateOf(project, read, problems, known);

    const isAsItWas = ([id]: readonly [string, unknown]): boolean => {
      const node = project.manifest.nodes.get(id);
      return node !== undefined && (!isBuildNode(node) || node.code.raw === known.code.get(id));
    };
    const fuller = Object.entries(known.sources.lineage).filter(
      (entry) => read.lineage[entry[0]]?.reason && isAsItWas(entry),
    );
    const sources = {
      ...known.sources,
      compiled: new Map([...[...known.sources.compiled].filter(isAsItWas), ...compiled]),
      lineage: { ...read.lineage, ...Object.fromEntries(fuller) },
      secrets: read.secrets,
    };
    return stateOf(project, sources, problems, known);
  });
}

/** Nobody has asked for this, so a template that queries the warehouse has what it writes discarded. */
async function render(project: OpenProject): Promise<{ compiled: Map<string, string>; problems: Problem[] }> {
  const { manifest, pool, threads, passOptions, options, call } = project;
  const nodes = [...manifest.nodes.values()]
    .filter(isBuildNode)
    .filter((node) => hasContent(node) && node.code.language === 'sql' && node.resourceType !== 'operation');
  const ids = nodes.map(({ uniqueId }) => uniqueId);
  const compiler = new Compiler(manifest, ids, passOptions);
  const outcomes = await compileNodes({ compiler, pool, threads, signal: options.signal, isTentative: true }, nodes);
  const mistakes = outcomes.flatMap(({ cause, diagnostics = [] }) =>
    cause instanceof WarehouseError ? [] : diagnostics,
  );
  const problems = mistakes.map((each) => toProblem({ ...each, calls: [] }, call.secrets));
  return {
    compiled: new Map([...compiler.compiled].map(([id, { sql }]) => [id, sql.text])),
    problems: [...new Map(problems.map((each) => [JSON.stringify(each), each])).values()],
  };
}

function stateOf(
  project: OpenProject,
  sources: SiteSources,
  problems: Problem[],
  known: Known | undefined,
): ProjectState {
  return { data: siteData(project.manifest, sources), editing: editingOf(project, known), problems, known };
}

function editingOf({ manifest, setup }: OpenProject, known: Known | undefined): Editing {
  const { root, ruleFiles } = manifest.project;
  const stages = [...manifest.nodes.values()].filter(isReferable);
  const inForce = stages.flatMap(({ rules }) => rulesInForce(rules, setup.dates.end));
  const isApplied = ({ version }: { version: string }): boolean => known?.applied.has(version) ?? false;
  const fileLine = (place: BuildNode['place']): FileLine => ({ path: place.file.path, line: lineAt(place).line });
  const nodes = [...manifest.nodes.values()].map((node): [string, EditableNode] => {
    const star = isBuildNode(node) ? node.star : undefined;
    const rowKey = isBuildNode(node) ? rowKeyOf(node) : [];
    const isOwn = node.packageName === root.name && node.resourceType !== 'seed' && node.resourceType !== 'operation';
    // A snapshot has many versions under one key.
    const key = node.resourceType === 'snapshot' ? [] : star || !rowKey.length ? keyColumns(node) : rowKey;
    const dimension =
      star?.kind === 'dimension'
        ? { naturalKey: star.naturalKey.map(({ name }) => name), keepsHistory: star.history !== undefined }
        : undefined;
    return [node.uniqueId, { file: isOwn ? fileLine(node.place) : undefined, rowKey, key, dimension }];
  });
  return {
    target: setup.output.name,
    dataDate: setup.dates.end,
    ruleFiles: ruleFiles.map(({ path }) => path),
    usedFolders: [...new Set(root.models.map(({ originalPath }) => posix.dirname(originalPath)))],
    nodes: Object.fromEntries(nodes),
    rules: stages.flatMap((stage) =>
      (stage.rules ?? []).map((rule) => ({
        form: formOf(rule, stage),
        version: rule.version,
        file: rule.place && fileLine(rule.place),
        isApplied: isApplied(rule),
      })),
    ),
    isBehind:
      known !== undefined && (known.isUneven || known.applied.size !== inForce.length || !inForce.every(isApplied)),
  };
}
