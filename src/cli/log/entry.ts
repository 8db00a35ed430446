export const LEVELS = ['debug', 'info', 'warn', 'error', 'none'] as const;
export const FORMATS = ['text', 'debug', 'json', 'default'] as const;

export type Threshold = (typeof LEVELS)[number];
export type Level = Exclude<Threshold, 'none'>;
export type Format = (typeof FORMATS)[number];

/** What a line of output is in dbt's structured log. */
export interface LogEntry {
  readonly name: string;
  readonly level: Level;
  readonly data?: Readonly<Record<string, unknown>> | undefined;
  /** Default: the main thread. */
  readonly thread?: string | undefined;
}

export interface LogLine extends LogEntry {
  readonly text: string;
}

export function reaches(level: Level, threshold: Threshold): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(threshold);
}
