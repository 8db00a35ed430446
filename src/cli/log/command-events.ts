import { VERSION } from '../../index.js';
import type { Display } from '../display.js';
import type { LogLine } from './entry.js';
import { timestamp } from './formatter.js';

/** The events that open a command's log. Tools choose how to read the rest by the release of dbt that it names. */
export function openingLines({ about }: Display): LogLine[] {
  if (!about) return [];
  const { dbtVersion, commandLine } = about;
  return [
    {
      name: 'MainReportVersion',
      level: 'info',
      text: `Running with starloom=${VERSION}, as dbt=${dbtVersion}`,
      data: { log_version: 3, version: `=${dbtVersion}` },
    },
    { name: 'MainReportArgs', level: 'debug', text: commandLine, data: { args: { invocation_command: commandLine } } },
  ];
}

export function resourceReport(command: string, success: boolean): LogLine {
  const { userCPUTime, systemCPUTime, maxRSS, fsRead, fsWrite } = process.resourceUsage();
  const data = {
    command_name: command,
    command_success: success,
    command_wall_clock_time: process.uptime(),
    process_user_time: userCPUTime / 1e6,
    process_kernel_time: systemCPUTime / 1e6,
    process_mem_max_rss: String(maxRSS),
    process_in_blocks: String(fsRead),
    process_out_blocks: String(fsWrite),
  };
  return { name: 'ResourceReport', level: 'debug', text: `Resource report: ${JSON.stringify(data)}`, data };
}

export function commandCompleted(command: string, success: boolean): LogLine {
  const elapsed = process.uptime();
  return {
    name: 'CommandCompleted',
    level: 'debug',
    text: `'${command}' ${success ? 'succeeded' : 'failed'} after ${elapsed.toFixed(2)} s`,
    data: { command: `dbt ${command}`, success, completed_at: timestamp(), elapsed },
  };
}
