import { memoryStore } from '../compile/index.js';
import { Problems } from '../errors/index.js';
import { findProjectDirectory } from '../project/index.js';
import { type ProjectLayout, readLayout } from './layout.js';
import type { ProjectOptions } from './options.js';
import { projectStamp } from './stamps.js';

/**
 * A project that stays open, as in the studio. Each command that is given its `options` reads the files afresh, so
 * they stay the only truth, but renders only the models that a changed file touches. No warehouse stays open.
 */
export class Workspace {
  /** For the commands that are to run in it. */
  readonly options: ProjectOptions;
  #layout: ProjectLayout;

  /** Throws where there is no project. One with mistakes opens, and each command reports them. */
  constructor(options: ProjectOptions) {
    this.options = { ...options, projectDir: findProjectDirectory(options.projectDir), parseCache: memoryStore() };
    this.#layout = readLayout(this.options);
  }

  /** Where the project keeps what, as of the last `readLayout`. */
  get layout(): ProjectLayout {
    return this.#layout;
  }

  /** A text that changes with any of the project's files. */
  stamp(): string {
    return projectStamp(this.#layout);
  }

  /** The layout as the project file has it now, or the last one if that file is gone. */
  layoutNow(): ProjectLayout {
    return new Problems().attempt(() => readLayout(this.options)) ?? this.#layout;
  }

  /** Call after a change, since the project file may name other folders now. */
  readLayout(): void {
    this.#layout = this.layoutNow();
  }
}
