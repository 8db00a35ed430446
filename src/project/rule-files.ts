import type { Problems, SourceFile } from '../errors/index.js';
import { FileFinder } from './find-files.js';
import type { ProjectFile } from './project-file.js';
import { readText } from './read-text.js';

export const RULES_FOLDER = 'adjustments';

/** Only the root project has any: a package must not change its user's figures. */
export function readRuleFiles({ directory, policy }: ProjectFile, problems: Problems): SourceFile[] {
  return (
    new FileFinder(directory)
      .find([RULES_FOLDER], ['.yml', '.yaml', '.json'])
      .flatMap((each) => problems.attempt(() => readText(each.absolutePath, each.originalPath, problems)) ?? [])
      // A dbt project may have had a folder of this name for other things.
      .filter(({ text }) => policy.isStrict || /\brule(_id|s["']?\s*:)/.test(text))
  );
}
