import type { Project } from '../project/index.js';
import type { Quoting } from '../sql/index.js';
import type { Dialect, Warehouse } from '../warehouse/index.js';
import type { MacroRegistry } from './macros/registry.js';

/** What all of a project's templates are rendered against. */
export interface ProjectContext {
  readonly project: Project;
  readonly warehouse: Warehouse;
  readonly dialect: Dialect;
  readonly quoting: Quoting;
  readonly macros: MacroRegistry;
}
