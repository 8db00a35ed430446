export { type Alert, type AlertKind, readAlerts } from './alerts.js';
export { BaseScope, type ScopeBasis } from './context/base-scope.js';
export { MemberObject, type Members, memberOf } from './context/members.js';
export {
  immediately,
  type KeyPath,
  NATIVE_OPTIONS,
  namesRelations,
  parseInline,
  renderScalar,
  renderYaml,
  TEXT_OPTIONS,
} from './context/render.js';
export { type DateRange, datesIn, isDate, parseMoment, type RunDates } from './dates.js';
export { decodeText, decodeWindows1252, evidentEncoding } from './decode-text.js';
export { md5, sha256 } from './digest.js';
export type { PackageFile } from './find-files.js';
export {
  customEnvOf,
  DBT_VERSION,
  type Environment,
  type Flags,
  type Invocation,
  SECRET_PREFIX,
  secretsOf,
} from './invocation.js';
export { LIMITS } from './limits.js';
export {
  isHookKey,
  type Package,
  type PropertiesFile,
  sourceFolders,
  type TextFile,
} from './package.js';
export { contains } from './paths.js';
export { pauseIfDue } from './pause.js';
export type { Policy } from './policy.js';
export { profileFolders } from './profile-folders.js';
export { loadProject, type Project } from './project.js';
export { findProjectDirectory, holdsProject, type ProjectFile, readProjectFile, shownPath } from './project-file.js';
export { readText } from './read-text.js';
export { RULES_FOLDER } from './rule-files.js';
export { earlySetting, packagesDirectory, readSetup, type Setup } from './setup.js';
export { targetDict } from './target-dict.js';
export { inThread, MAIN_THREAD, threadName } from './threads.js';
export { loadWithUnsaved } from './unsaved.js';
export { VERSION } from './version.js';
export { compareVersions } from './versions.js';
export { checkKeys } from './yaml/check-keys.js';
export { YamlNode } from './yaml/node.js';
export { parseYaml } from './yaml/parse.js';
export { resolvePlain } from './yaml/scalars.js';
