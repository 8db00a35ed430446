import type { Problems } from '../../errors/index.js';
import type { Environment, Invocation, Project } from '../../project/index.js';
import { nondeterministicReads, onChange } from '../../template/index.js';

/** What a step read besides the project's files, vars and target. */
export interface Watched<T> {
  readonly result: T;
  /** The names of environment variables. */
  readonly env: readonly string[];
  /** False if it read what differs from command to command, or if it reported anything. */
  readonly isRepeatable: boolean;
}

/** Stands between templates and all that lies outside a project's files. */
export class Watch {
  /** For templates to be rendered against. */
  readonly project: Project;
  /** Whether a template had changed a var or the target in place by the end of the latest step. Those after it see that. */
  hasSeenChange = false;
  #isRepeatable = true;
  readonly #env = new Set<string>();
  #isChanged = false;

  constructor(
    project: Project,
    private readonly problems: Problems,
  ) {
    const { basis } = project;
    const watch = this;
    const layers = [...project.packages.keys()].flatMap((name) => project.varLayers(name));
    onChange([basis.target ?? null, ...layers], () => {
      this.#isChanged = true;
    });
    this.project = {
      ...project,
      basis: {
        ...basis,
        invocation: this.#watchInvocation(basis.invocation),
        get dataDate() {
          return watch.#varying(basis.dataDate);
        },
      },
    };
  }

  over<T>(step: () => T): Watched<T> {
    this.#isRepeatable = true;
    const before = nondeterministicReads() + this.problems.reportCount;
    const result = step();
    const isRepeatable = this.#isRepeatable && before === nondeterministicReads() + this.problems.reportCount;
    const env = [...this.#env];
    this.hasSeenChange = this.#isChanged;
    if (env.length) this.#env.clear();
    return { result, env, isRepeatable };
  }

  /** All of it but `env` is taken to vary, and that includes its `log` and `warn`. */
  #watchInvocation(invocation: Invocation): Invocation {
    const read = (name: string | symbol): string => {
      this.#env.add(String(name));
      return String(name);
    };
    const env = new Proxy<Environment>(invocation.env, {
      get: (all, name) => all[read(name)],
      getOwnPropertyDescriptor: (all, name) => Reflect.getOwnPropertyDescriptor(all, read(name)),
      ownKeys: (all) => this.#varying(Reflect.ownKeys(all)),
    });
    return new Proxy(invocation, { get: (all, key) => (key === 'env' ? env : this.#varying(Reflect.get(all, key))) });
  }

  #varying<T>(value: T): T {
    this.#isRepeatable = false;
    return value;
  }
}
