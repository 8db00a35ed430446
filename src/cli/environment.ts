import { type Command, InvalidArgumentError, type Option } from 'commander';
import { StarloomError } from '../index.js';

/** The flags whose variables are not simply `DBT_` and their name. A later name is one that dbt has deprecated. */
const VARIABLE_NAMES: Readonly<Record<string, readonly string[]>> = {
  resourceType: ['RESOURCE_TYPES'],
  excludeResourceType: ['EXCLUDE_RESOURCE_TYPES'],
  defer: ['DEFER', 'DEFER_TO_STATE'],
  favorState: ['FAVOR_STATE', 'FAVOR_STATE_MODE'],
  state: ['STATE', 'ARTIFACT_STATE_PATH'],
  print: ['PRINT', 'NO_PRINT'],
};

const FROM_ENVIRONMENT = new Set([
  ...['projectDir', 'profilesDir', 'profile', 'target', 'targetPath', 'deferState', 'indirectSelection'],
  ...['fullRefresh', 'empty', 'sample', 'storeFailures', 'failFast', 'eventTimeStart', 'eventTimeEnd'],
  ...['warnError', 'warnErrorOptions', 'writeJson', 'partialParse', 'versionCheck', 'introspect', 'singleThreaded'],
  ...['quiet', 'debug', 'useColors', 'logLevel', 'logFormat', 'printerWidth', 'showResourceReport'],
  ...['logPath', 'logLevelFile', 'logFormatFile', 'logFileMaxBytes', 'useColorsFile'],
  ...['cleanProjectFilesOnly', 'host', 'uploadToArtifactsIngestApi'],
  // These change nothing here, but templates can read them in `flags`.
  ...['cacheSelectedOnly', 'logCacheEvents', 'populateCache', 'staticParser', 'useExperimentalParser'],
  ...Object.keys(VARIABLE_NAMES),
]);

/** The values of the flags that `command` takes and dbt's environment variables give. */
export function flagsFromEnvironment(command: Command, env: NodeJS.ProcessEnv): Record<string, unknown> {
  const found: Record<string, unknown> = {};
  for (let level: Command | null = command; level; level = level.parent) {
    for (const option of level.options) {
      const key = option.attributeName();
      if (!FROM_ENVIRONMENT.has(key)) continue;
      const names = VARIABLE_NAMES[key] ?? [key.replace(/[A-Z]/g, '_$&').toUpperCase()];
      const variable = names.flatMap((name) => [`DBT_ENGINE_${name}`, `DBT_${name}`]).find((each) => env[each]);
      if (variable) found[key] = readValue(option, variable, env[variable] ?? '');
    }
  }
  return found;
}

function readValue(option: Option, variable: string, text: string): unknown {
  if (option.variadic) return [text];
  if (!option.required) return readBoolean(variable, text) !== variable.includes('_NO_');
  try {
    return option.parseArg ? option.parseArg(text, undefined) : text;
  } catch (error) {
    if (!(error instanceof InvalidArgumentError)) throw error;
    throw new StarloomError({ message: `${variable} cannot be '${text}'`, hint: error.message });
  }
}

function readBoolean(variable: string, text: string): boolean {
  if (/^(1|t|true|y|yes|on)$/i.test(text.trim())) return true;
  if (/^(0|f|false|n|no|off)$/i.test(text.trim())) return false;
  throw new StarloomError(`${variable} must be true or false, not '${text}'`);
}
