import type { TestProject } from 'vitest/node';
import { bundle } from '../../../scripts/bundle.mjs';
import { bundleCommand } from './no-transactions/command.js';
import { sendOnce, startPostgres } from './postgres-server.js';
import { installShim } from './redshift-shim.js';
import { isolateFromAws, startS3 } from './s3-server.js';

/** The end-to-end tests run the command as users get it, and share one server of each kind. */
export default async function setUp(project: TestProject) {
  const starting = startS3();
  await Promise.all([bundle(), bundleCommand()]);
  const s3 = await starting;
  isolateFromAws(s3.endpoint);
  project.provide('s3', s3.endpoint);
  const { login, stop } = await startPostgres();
  await installShim(login);
  await sendOnce(login, 'template1', 'create schema main');
  project.provide('postgres', login);
  return async () => {
    await Promise.all([stop(), s3.stop()]);
  };
}
