import { resolve } from 'node:path';
import type { OptionValues } from 'commander';
import { type LogSettings, StarloomError } from '../index.js';
import { FORMATS, type Format, LEVELS, type Threshold } from './log/entry.js';
import type { LogFileSettings } from './log/log-file.js';

const DEFAULT_MAX_BYTES = 10 * 1024 * 1024;

/** How a command prints and logs. */
export interface Display {
  readonly level: Threshold;
  readonly showsStacks?: boolean;
  /** False drops what templates `print()`. */
  readonly print?: boolean | undefined;
  readonly format?: Format | undefined;
  readonly useColors?: boolean | undefined;
  /** The most columns that the live line takes. */
  readonly width?: number | undefined;
  readonly showsResources?: boolean | undefined;
  /** Absent when the flags could not be read, and then only that error is printed. */
  readonly about?: Pick<LogSettings, 'dbtVersion' | 'extra'> & { readonly commandLine: string };
  /** Present when a log file is asked for. */
  readonly file?: LogFileSettings | undefined;
}

/** From the flags and variables that were `given`, and else from the project's `flags:`. */
export function displayOf(given: OptionValues, project: LogSettings): Display {
  const flags: OptionValues = { ...project.flags, ...given };
  const { quiet, debug, useColors, logPath } = flags;
  const level = choice(flags.logLevel, LEVELS, '--log-level');
  const format = choice(flags.logFormat, FORMATS, '--log-format');
  const fileLevel = choice(flags.logLevelFile, LEVELS, '--log-level-file');
  const fileFormat = choice(flags.logFormatFile, FORMATS, '--log-format-file');
  const isAskedFor = [logPath, fileLevel, fileFormat, flags.logFileMaxBytes].some((each) => each !== undefined);
  const file = (): LogFileSettings => ({
    folder: logPath === undefined ? project.folder() : resolve(logPath),
    level: debug ? 'debug' : (fileLevel ?? level ?? 'debug'),
    format: fileFormat ?? format ?? 'debug',
    maxBytes: flags.logFileMaxBytes ?? DEFAULT_MAX_BYTES,
    useColors: flags.useColorsFile ?? useColors ?? false,
    mask: project.mask,
  });
  return {
    level: level === 'none' ? level : quiet ? 'error' : debug ? 'debug' : (level ?? 'info'),
    showsStacks: Boolean(debug),
    print: flags.print,
    format,
    useColors,
    width: flags.printerWidth,
    showsResources: flags.showResourceReport,
    about: { ...project, commandLine: given.invocationCommand },
    file: isAskedFor && (fileLevel ?? level) !== 'none' ? file() : undefined,
  };
}

function choice<Choice extends string>(value: unknown, choices: readonly Choice[], flag: string): Choice | undefined {
  if (value === undefined) return undefined;
  const found = choices.find((each) => each === String(value).toLowerCase());
  if (found) return found;
  throw new StarloomError(`${flag} takes one of ${choices.join(', ')}, not '${value}'`);
}
