import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { type ExportTarget, isFolder, S3Staging, withScratchFolder } from '../../files/index.js';
import { type Build, warn } from '../build.js';
import { type Exported, writeFiles } from './write-files.js';

/** Writes a model's files under `staging.staged`, and counts its rows. */
export type S3Writer = (staging: S3Staging) => Promise<number>;

/** Has the files written beside the model's location on S3, for the caller to publish. */
export async function stageOnS3(build: Build, target: ExportTarget, write: S3Writer): Promise<Exported> {
  const { session, node } = build;
  const place = node.config.placeOf('location');
  const staging = new S3Staging(session.warehouse.s3.at(place), target, build.signal);
  await staging.recover();
  // The node's outcome is settled by then, and the next build does what is left undone.
  const tidily = (step: Promise<void>, problem: string): Promise<void> =>
    step.catch((error: unknown) => {
      if (!(error instanceof StarloomError)) throw error;
      const message = `${problem}: ${error.diagnostics[0]?.message}`;
      warn(build, 'S3CleanUpFailed', { message, place, hint: 'build the model again' });
    });
  session.publisher.attach({
    prepare: () => staging.publish(),
    published: () => tidily(staging.keep(), `working copies are left beside ${target.shownPath}`),
    discarded: () => tidily(staging.discard(), `${target.shownPath} may be left with files of the failed build`),
  });
  const rows = await write(staging);
  return { rows, ...(await staging.seal()) };
}

/** The writer for any warehouse: DuckDB writes the files on this machine, and they are uploaded. */
export function uploader(build: Build, table: string, target: ExportTarget): S3Writer {
  return (staging) =>
    withScratchFolder(async (folder) => {
      const files = join(folder(), 'files');
      mkdirSync(files);
      const path = isFolder(target) ? files : join(files, `data.${target.format}`);
      const rows = await writeFiles(build, table, target, { staged: path, scratch: join(folder(), 'scratch') });
      await staging.upload(files);
      return rows;
    });
}
