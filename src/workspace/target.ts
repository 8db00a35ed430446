import { Problems, StarloomError, withoutQuotingSecrets } from '../errors/index.js';
import { readAlerts, readSetup, type Setup } from '../project/index.js';
import { configureWarehouse, type Warehouse } from '../warehouse/index.js';
import type { CommandCall } from './command-call.js';
import type { ProjectOptions } from './options.js';

/** The commands that send alerts, and so need their addresses. */
const ALERTING = ['build', 'run', 'test', 'seed', 'snapshot', 'clone', 'freshness', 'run-operation'];

/** A project's target, configured and not yet connected. */
export interface Target {
  readonly setup: Setup;
  readonly warehouse: Warehouse;
  readonly threads: number;
  readonly unsaved?: ProjectOptions['unsaved'];
}

export function readTarget(call: CommandCall, options: ProjectOptions, problems: Problems): Target {
  const setup = withoutQuotingSecrets(() => readSetup(options, call, problems));
  const { file, output } = setup;
  const alerts = readAlerts(file, call, problems, ALERTING.includes(call.command) ? problems : new Problems());
  const warehouse = configureWarehouse(
    {
      values: output.settings.dict(),
      directory: file.directory,
      defaultFile: file.policy.warehouseFile,
      secrets: call.secrets,
      log: (message) => call.log('info', message),
      timeZone: setup.timeZone,
      placeOf: (key) => (output.settings.get(key) ?? output.settings).place,
    },
    problems,
  );
  if ([warehouse.database, warehouse.schema].some((name) => call.mask(name) !== name)) {
    const message =
      "the database's or schema's name holds a secret, and compiled SQL and artifacts will hold that name";
    problems.warn({ event: 'SecretInName', message, place: output.settings.place });
  }
  call.secrets.push(...warehouse.secrets, ...alerts.map(({ webhook }) => webhook));
  const threads = options.threads ?? output.threads ?? file.policy.threads;
  if (!Number.isInteger(threads) || threads < 1) throw new StarloomError('--threads takes a whole number, 1 or more');
  return { setup, warehouse, threads, unsaved: options.unsaved };
}
