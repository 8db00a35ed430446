import { type Layout, readLayout } from './editing/layout.js';
import { projectStamp } from '../studio/stamps.js';

/**
 * A project that stays open, as in the studio. Each command that is given its `options` reads the files afresh, so
 * they stay the only truth, but renders only the models that a changed file touches. No warehouse stays open.
 */
export class Workspace {
  /** For the commands that are to run in it. */
  readonly options: ProjectOptions;
  #layout: Layout;

  /** Throws where there is no project. One with mistakes opens, and each command reports them. */
  constructor(options: ProjectOptions) {
    this.options = { ...options, projectDir: findProjectDirectory(options.projectDir), parseCache: memoryStore() };
    this.#layout = readLayout(this.options);
  }

  /** Where the project keeps what, as of the last `readLayout`. */
  get layout(): Layout {
    return this.#layout;
  }

  /** A text that changes with any of the project's files. */
  stamp(): string {
    return projectStamp(this.#layout);
  }

  /** The layout as the project file has it now, or the last one if that file is gone. */
  layoutNow(): Layout {
    return new Problems().attempt(() => readLayout(this.options)) ?? this.#layout;
  }

  /** Call after a change, since the project file may name other folders now. */
  readLayout(): void {
    this.#layout = this.layoutNow();
  }
}
