import { posix } from 'node:path';
import { BESIDE_CONFIG, ENTRY_KEYS, type Keys } from '../../../definitions/index.js';
import type { Place } from '../../../errors/index.js';
import { checkKeys, type PackageFile } from '../../../project/index.js';
import { settingsBeside, settingsIn } from '../../config/setting.js';
import type { Identity } from '../../nodes.js';
import type { Draft } from '../build-node.js';
import { withEntries } from '../duplicates.js';
import type { Parser } from '../parser.js';
import { readColumns } from './columns.js';
import type { Entry, Properties, Section } from './properties.js';

const BESIDE_KEYS = Object.keys(BESIDE_CONFIG);

export function stemOf({ relativePath, extension }: PackageFile): string {
  return posix.basename(relativePath).slice(0, -extension.length);
}

export function foldersOf({ relativePath }: PackageFile): string[] {
  return relativePath.split('/').slice(0, -1);
}

/** The identity of a node that is one file, and is named after it. */
export function fileIdentity(kind: string, packageName: string, file: PackageFile, place: Place): Identity {
  const name = stemOf(file);
  return {
    uniqueId: `${kind}.${packageName}.${name}`,
    name,
    packageName,
    fqn: [packageName, ...foldersOf(file), name],
    path: file.relativePath,
    originalPath: file.originalPath,
    place,
  };
}

export type Described = Pick<Draft, 'entry' | 'description' | 'columns' | 'settings'>;

/** Each draft, with what its entry under `section` says of it. */
export function describedDrafts(
  parser: Parser,
  properties: Properties,
  section: Section,
  drafts: readonly Draft[],
  keys?: Keys,
): Draft[] {
  properties.announce(
    section,
    drafts.map(({ identity }) => identity),
  );
  const entries = withEntries(parser, drafts, ({ identity }) => properties.claim(section, identity));
  return drafts.map((draft) => ({ ...draft, ...describedBy(parser, entries.get(draft), keys) }));
}

/** What a YAML entry says of its node. */
export function describedBy(parser: Parser, entry: Entry | undefined, keys: Keys = ENTRY_KEYS): Described {
  if (!entry) return {};
  const { yaml, packageName } = entry;
  const { problems } = parser;
  checkKeys(yaml, keys, parser.isStrict(packageName), problems);
  return {
    entry,
    description: parser.docs.describe(yaml, packageName),
    columns: readColumns(parser, problems.attempt(() => yaml.get('columns')?.items()) ?? [], packageName),
    settings: [...settingsBeside(yaml, BESIDE_KEYS), ...(problems.attempt(() => settingsIn(yaml.get('config'))) ?? [])],
  };
}
