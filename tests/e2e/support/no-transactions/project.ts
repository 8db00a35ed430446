import { type Files, TestProject } from '../project.js';
import { COMMAND } from './command.js';
import { TYPE } from './driver.js';

const OUTPUTS = JSON.stringify({ dev: { type: TYPE, path: 'warehouse.duckdb' } });

/** A project on DuckDB without transactions. It writes its target into whichever project file it is given. */
export class NoTransactionsProject extends TestProject {
  protected override readonly command = COMMAND;

  override write(files: Files) {
    const native = files['project.yml'];
    super.write({
      ...('dbt_project.yml' in files && { 'profiles.yml': `shop: {target: dev, outputs: ${OUTPUTS}}\n` }),
      ...files,
      ...(native && !/^(targets|profile):/m.test(`${native}`) && { 'project.yml': `${native}\ntargets: ${OUTPUTS}\n` }),
    });
  }

  /** With the names that the warehouse has folded in lower case again, as the suite spells them. */
  override async columns(relation: string) {
    return (await super.columns(relation)).map((each) => each.replace(/^[A-Z\d_]+(?= )/, (name) => name.toLowerCase()));
  }

  protected override async listRelations() {
    const unfolded = (name: string) => name.replace(/\b[A-Z\d_]+\b/g, (part) => part.toLowerCase());
    return (await super.listRelations()).map(([name, kind]) => [unfolded(name), kind]);
  }
}
