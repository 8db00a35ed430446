import { userInfo } from 'node:os';
import type { Editing } from '../commands/editing/index.js';
import type { Problem } from '../errors/index.js';
import { type Site, withoutSecrets } from '../site/index.js';
import type { LiveProject } from './live-project.js';

/** What every view of the studio needs of a project. */
export interface Overview {
  readonly revision: number;
  /** As it last loaded, and empty if it never has. */
  readonly site: Site;
  readonly editing: Editing;
  /** The folders whose files can be opened. */
  readonly folders: readonly string[];
  readonly modelFolders: readonly string[];
  /** Whether the files load. Either way `problems` has their mistakes. */
  readonly isBroken: boolean;
  readonly problems: readonly Problem[];
  readonly warehouseProblems: readonly Problem[];
  /** Who is offered as a rule's approver. */
  readonly user: string;
}

const NOTHING: Editing = {
  target: '',
  dataDate: '',
  ruleFiles: [],
  usedFolders: [],
  nodes: {},
  rules: [],
  isBehind: false,
};

export function overviewOf({
  revision,
  state,
  layout,
  problems,
  warehouseProblems,
  isWarehouseRead,
}: LiveProject): Overview {
  const site = state?.data.site ?? emptySite(withoutSecrets(layout.name, layout.secrets));
  return {
    revision,
    // It would be told of a missing catalog that is only on its way.
    site: isWarehouseRead ? site : { ...site, project: { ...site.project, hasCatalog: true } },
    editing: state?.editing ?? NOTHING,
    folders: layout.folders,
    modelFolders: layout.modelFolders,
    isBroken: problems.length > 0,
    problems: problems.length ? problems : (state?.problems ?? []),
    warehouseProblems,
    user: userName(),
  };
}

function emptySite(name: string): Site {
  const generatedAt = new Date().toISOString();
  const none = { packages: [], groups: [], selectors: [], configDefaults: {} };
  const project = { name, warehouse: '', dialect: '', generatedAt, hasCatalog: true, ...none };
  return { project, nodes: [], macros: [], stars: [], rules: [] };
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // In a container, the user may have no name.
    return '';
  }
}
