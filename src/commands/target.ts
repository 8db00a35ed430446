import { join, resolve } from 'node:path';
import type { AdjustOptions } from '../adjust/index.js';
import { TargetFolder } from '../artifacts/index.js';
import { Baseline } from '../baseline/index.js';
import type { CacheOptions, PassOptions } from '../compile/index.js';
import { type Manifest, makesRelation, type Node, readManifest } from '../compile/index.js';
import { lineAt, Problems, StarloomError, withoutQuotingSecrets } from '../errors/index.js';
import { Dag, NamedSelectors } from '../graph/index.js';
import { materializationOf } from '../materialize/index.js';
import { checkInstalled, checkRequiredVersion } from '../packages/index.js';
import {
  findProjectDirectory,
  type Invocation,
  loadWithUnsaved,
  type Project,
  parseMoment,
  readAlerts,
  readSetup,
  type Setup,
  targetDict,
} from '../project/index.js';
import { Binding } from '../publish/index.js';
import { readSlas } from '../quality/index.js';
import { type RunContext, sourceOverwrite } from '../run/index.js';
import { isS3 } from '../s3/index.js';
import { SessionPool } from '../session/index.js';
import { Dict, inLocalZone } from '../template/index.js';
import { configureWarehouse, type Warehouse } from '../warehouse/index.js';
import { CommandCall } from './invocation.js';
import type { ProjectOptions, RunOptions } from './options.js';
import { withProjectFlags } from './project-flags.js';
import { summarize } from './results.js';
import { sampleRange } from './sample.js';
import { withStatementListener } from './statement-listener.js';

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

