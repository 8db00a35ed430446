import type { Diagnostic, Problems } from '../../errors/index.js';
import { ProjectConfigs } from '../config/project-configs.js';
import type { ProjectContext } from '../project-context.js';
import { DocBlocks } from './properties/docs.js';
import { RelationNamer } from './relation-namer.js';
import { Unread } from './unread.js';

/** What the readers of each kind of node share. */
export interface Parser {
  readonly projectContext: ProjectContext;
  readonly problems: Problems;
  readonly configs: ProjectConfigs;
  readonly namer: RelationNamer;
  readonly docs: DocBlocks;
  readonly unread: Unread;
  /** Whether the package is native, and so refused for slips that dbt lets pass. */
  isStrict(packageName: string): boolean;
}

export function createParser(projectContext: ProjectContext, problems: Problems): Parser {
  const { project } = projectContext;
  return {
    projectContext,
    problems,
    configs: new ProjectConfigs(project, problems),
    namer: new RelationNamer(projectContext),
    docs: new DocBlocks(project, problems),
    unread: new Unread(project),
    isStrict: (packageName) => project.packages.get(packageName)?.file.policy.isStrict ?? false,
  };
}

/** A slip that would leave something undone in silence: an error in a native package, else dbt's warning. */
export function reportSlip(parser: Parser, packageName: string, event: string, diagnostic: Diagnostic): void {
  if (parser.isStrict(packageName)) parser.problems.error(diagnostic);
  else parser.problems.warn({ event, ...diagnostic });
}
