import { BUILT_IN_PACKAGE, type Compiled, type Figure, withCtes } from '../compile/index.js';
import { writtenAt } from '../sql/index.js';
import { callValue, toStr } from '../template/index.js';
import type { DataTest, Verdict } from './data-test.js';

/** What a built-in test found, in words. It asks the warehouse once at most. */
export class Finding {
  #counts: Promise<number[]> | undefined;

  private constructor(
    private readonly test: DataTest,
    private readonly figure: Figure,
    private readonly ctes: Compiled['ctes'],
  ) {}

  /** None for a project's own test, even if that calls a built-in one: it may select other rows. */
  static of(test: DataTest, { ctes }: Compiled): Finding | undefined {
    const { genericTest, packageName } = test.node;
    const { figure, projectContext } = test.scope;
    if (!figure || !genericTest) return undefined;
    const { name, namespace } = genericTest;
    const owner = namespace ?? projectContext.macros.find(`test_${name}`, packageName)?.packageName;
    return owner === BUILT_IN_PACKAGE ? new Finding(test, figure, ctes) : undefined;
  }

  /** Whether the counts that are needed in any case show that no row fails, which spares a second scan. */
  async isClean(): Promise<boolean> {
    return this.figure.isAlways && (await this.#count())[0] === 0;
  }

  /** With these words in place of dbt's. */
  async explain(verdict: Verdict): Promise<Verdict> {
    if (verdict.status === 'pass' && !this.figure.isAlways) return verdict;
    const words = toStr(await callValue(this.figure.words, await this.#count())).trim();
    const { figure = verdict.figure } = this.figure.measured;
    return { ...verdict, figure, message: words || verdict.message };
  }

  #count(): Promise<number[]> {
    const { scope, node } = this.test;
    this.#counts ??= scope.session
      .query(withCtes(writtenAt(this.figure.select, node.place), this.ctes))
      .then(({ rows: [row = []] }) => row.map(Number));
    return this.#counts;
  }
}
