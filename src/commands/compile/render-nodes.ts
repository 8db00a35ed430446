import { type BuildNode, type Compiled, Compiler, isEphemeral } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { compileNodes, type Outcome } from '../../run/index.js';
import { type OpenProject, writeArtifacts } from '../../workspace/index.js';

/** Renders nodes, writes the artifacts, and then throws the mistakes of all of them. Gives the SQL by unique id. */
export async function renderNodes(
  project: OpenProject,
  nodes: readonly BuildNode[],
  textOf: (id: string, compiled: Compiled) => string = (_, { sql }) => sql.text,
  isExcused?: (failed: Outcome) => boolean,
): Promise<ReadonlyMap<string, string>> {
  const { manifest, pool, threads, passOptions } = project;
  const { signal } = project.options;
  const ids = nodes.map((node) => node.uniqueId);
  const compiler = new Compiler(manifest, ids, passOptions);
  const outcomes = await compileNodes({ compiler, pool, threads, signal }, nodes);
  signal?.throwIfAborted();

  const texts = await project.call.compute(
    () => new Map([...compiler.compiled].map(([id, each]) => [id, textOf(id, each)])),
  );
  const reported = outcomes.filter(({ node }) => !isEphemeral(node));
  writeArtifacts(project, compiler, reported, { texts });
  const mistakes = outcomes.flatMap((each) => (each.diagnostics && !isExcused?.(each) ? each.diagnostics : []));
  if (mistakes.length) throw new StarloomError(mistakes);
  return texts;
}
