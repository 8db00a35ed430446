import { resolve } from 'node:path';
import type { Problems } from '../errors/index.js';
import { BaseScope } from './context/base-scope.js';
import { renderYaml } from './context/render.js';
import { chooseDates, type DateOptions, type RunDates } from './dates.js';
import type { Invocation } from './invocation.js';
import { chooseOutput, type Output, type ProfileOptions } from './profile.js';
import { findProjectDirectory, type ProjectFile, readProjectFile } from './project-file.js';
import { readTimeZone } from './time-zone.js';
import type { YamlNode } from './yaml/node.js';

export interface SetupOptions extends ProfileOptions, DateOptions {
  readonly projectDir?: string | undefined;
}

/** What is known of a project before its warehouse is configured, and so before `target` exists. */
export interface Setup {
  readonly file: ProjectFile;
  readonly output: Output;
  readonly dates: RunDates;
  readonly timeZone: string | undefined;
}

export function readSetup(options: SetupOptions, invocation: Invocation, problems: Problems): Setup {
  const directory = findProjectDirectory(options.projectDir);
  const file = readProjectFile(directory, directory, problems);
  return {
    file,
    output: chooseOutput(file, options, invocation, problems),
    dates: chooseDates(options, earlySetting(file, 'data-date', invocation), invocation.startedAt),
    timeZone: readTimeZone(earlySetting(file, 'time-zone', invocation)),
  };
}

/** A key of the project file, for commands and steps that have no target. */
export function earlySetting(file: ProjectFile, key: string, invocation: Invocation): YamlNode | undefined {
  const node = file.yaml.get(key);
  return node && renderYaml(node, new BaseScope({ invocation }));
}

export function packagesDirectory(file: ProjectFile, invocation: Invocation): string {
  return resolve(file.directory, earlySetting(file, 'packages-install-path', invocation)?.text() ?? 'dbt_packages');
}
