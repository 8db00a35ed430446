import { join } from 'node:path';
import { type BuildNode, compiledPath, inlineNode, isBuildNode } from '../../compile/index.js';
import {
  hasContent,
  type NodeSummary,
  type OpenProject,
  type SelectOptions,
  selectNodes,
  summarize,
  warnIfNone,
  withProject,
} from '../../workspace/index.js';
import { withoutWarehouse } from '../docs/catalog.js';
import { renderNodes } from './render-nodes.js';

/** The options of `compile`. */
export interface CompileOptions extends SelectOptions {
  /** A templated select to compile in place of a selection. */
  readonly inline?: string | undefined;
  /** Formats the SQL. */
  readonly pretty?: boolean | undefined;
  /** False keeps templates from the warehouse, so that one which queries it is an error. */
  readonly introspect?: boolean | undefined;
  /** False gives a node's own SQL, without the ephemeral models that it reads. */
  readonly injectEphemeralCtes?: boolean | undefined;
  readonly fullRefresh?: boolean | undefined;
  readonly empty?: boolean | undefined;
}

/** A node with its rendered SQL. */
export interface CompiledNode extends NodeSummary {
  readonly sql: string;
  /** The file that holds it. An inline select has none. */
  readonly path: string | undefined;
}

/** What `compile` gives. */
export interface CompileResult {
  readonly nodes: readonly CompiledNode[];
}

/**
 * Renders the selected nodes to `target/compiled/`. Throws the mistakes of all of them at once.
 *
 * @example
 * const { nodes } = await compile({ projectDir: 'shop', select: 'orders' });
 */
export function compile(options: CompileOptions = {}): Promise<CompileResult> {
  return withProject('compile', options, async (project) => {
    const isInline = options.inline !== undefined;
    const nodes = nodesToRender(project, options.inline);
    const format = options.pretty ? await formatter(project) : (_: string, text: string): string => text;
    const texts = await renderNodes(
      options.introspect === false
        ? withoutWarehouse(project, 'this queries the warehouse, which --no-introspect forbids')
        : project,
      nodes,
      (id, { sql, body }) => format(id, (options.injectEphemeralCtes === false ? body : sql).text),
    );
    const compiled = nodes
      .filter((node) => node.resourceType !== 'seed' && node.code.language === 'sql')
      .map((node) => ({
        ...summarize(node),
        sql: texts.get(node.uniqueId) ?? '',
        path: isInline ? undefined : join(project.artifacts.path, compiledPath(node)),
      }));
    return { nodes: compiled };
  });
}

/** @internal */
export function nodesToRender(project: OpenProject, inline: string | undefined): BuildNode[] {
  if (inline !== undefined) return [inlineNode(project.manifest, inline)];
  const { nodes } = selectNodes(project, ['model', 'seed', 'snapshot', 'test', 'analysis', 'operation', 'function']);
  warnIfNone(project, nodes);
  return nodes.filter(hasContent).filter(isBuildNode);
}

async function formatter({ manifest, call }: OpenProject): Promise<(id: string, text: string) => string> {
  const { format } = await import('sql-formatter');
  return (id, text) => {
    try {
      return format(text, { language: manifest.dialect.formatterLanguage });
    } catch {
      const message = 'the formatter cannot read this SQL, so it is left as it is';
      call.warn({ event: 'NotFormatted', message, place: manifest.nodes.get(id)?.place });
      return text;
    }
  };
}
