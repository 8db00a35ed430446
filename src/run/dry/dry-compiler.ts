import { type BuildNode, type Compiled, Compiler, isEphemeral, RunScope } from '../../compile/index.js';
import type { Place } from '../../errors/index.js';
import type { Session } from '../../session/index.js';
import { writtenAt } from '../../sql/index.js';
import type { Recording } from './recording.js';

/** Passes over the nodes whose templates need an answer from the warehouse, and lets those after them go on. */
export class DryCompiler extends Compiler {
  constructor(
    private readonly recording: Recording,
    ...rest: ConstructorParameters<typeof Compiler>
  ) {
    super(...rest);
  }

  override scopeFor(node: BuildNode, session: Session): RunScope {
    return new DryScope(this.recording, this, session, node);
  }

  override async compile(node: BuildNode, scope: RunScope): Promise<Compiled> {
    const { recording } = this;
    if (!isEphemeral(node)) recording.node = node;
    const compiled = await recording.render(() => super.compile(node, scope));
    // There are no counts to put into words.
    scope.figure = undefined;
    if (node.rules)
      recording.add('-- This is without its adjustment rules, whose SQL depends on the types of its columns.');
    if (!compiled) recording.passedOver.add(node);
    const sql = compiled?.sql ?? writtenAt(`select <the rows of ${node.name}>`, node.place);
    if (!isEphemeral(node)) recording.select = sql.text;
    return compiled ?? { sql, body: sql, ctes: [] };
  }
}

class DryScope extends RunScope {
  constructor(
    private readonly recording: Recording,
    compiler: Compiler,
    session: Session,
    node: BuildNode,
  ) {
    super(compiler, session, node.packageName, node);
  }

  /** As for a hook, which belongs to the node although its tests may have run since. */
  override async renderText(text: string, origin: Place | undefined): Promise<string> {
    const { recording } = this;
    if (recording.isRendering) return super.renderText(text, origin);
    recording.node = this.node;
    const rendered = await recording.render(() => super.renderText(text, origin));
    if (rendered === undefined) recording.add('-- A hook is passed over: it queries the warehouse while it renders.');
    return rendered ?? '';
  }
}
