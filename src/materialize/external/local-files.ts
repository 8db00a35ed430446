import { join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import {
  type ExportTarget,
  exactPath,
  isFolder,
  type Sealed,
  StagedFiles,
  selectFromFiles,
  viewIsExact,
} from '../../files/index.js';
import { isS3 } from '../../s3/index.js';
import { writtenAt } from '../../sql/index.js';
import { Dict, toStr } from '../../template/index.js';
import { type Build, policyOf, type Written, warn } from '../build.js';
import { columnsOf } from '../columns/columns.js';
import { finishRelation } from '../finish/finish.js';
import { stageOnS3, uploader } from './s3.js';
import { exportTarget } from './target.js';
import { unloader } from './unload.js';
import { writeFiles } from './write-files.js';

/**
 * Writes the rows of `table` beside the model's location, for the caller to publish. On a warehouse that reads files,
 * the model's relation becomes a view of them, unless they are on S3.
 */
export async function exportTable(build: Build, table: string): Promise<Written> {
  const { session, node } = build;
  const columns = await columnsOf(build, table);
  const target = await exportTarget(build, columns);
  if (isS3(target.path)) {
    const exported = await stageOnS3(build, target, unloader(build, columns, target, uploader(build, table, target)));
    warnOfStrays(build, target, exported);
    return keepAsTable(build, table, exported.rows);
  }
  const onDisk = <T>(access: () => T): T => attemptOnDisk(build, target, access);
  const staging = onDisk(() => new StagedFiles(target));
  let pointAtPublished: (() => Promise<void>) | undefined;
  session.publisher.attach({
    async prepare() {
      onDisk(() => staging.publish());
      await pointAtPublished?.();
    },
    published: () => onDisk(() => staging.keep()),
    discarded: () => onDisk(() => staging.discard()),
  });

  const rows = await writeFiles(build, table, target, staging);
  const { files, foreign } = onDisk(() => staging.seal());
  const strays = warnOfStrays(build, target, { files, foreign });
  if (!session.warehouse.driver.capabilities.readsFiles) return { rows, isNew: true };

  const given = readOptions(build, target);
  const readBack = { dialect: build.dialect, target, columns, likeDbt: !policyOf(build).keepsExactTypes, given };
  if (!viewIsExact(readBack)) return keepAsTable(build, table, rows);
  const pointAt = async (path: string): Promise<void> => {
    const inner = !isFolder(target) ? [''] : strays.length ? files.map(exactPath) : files.slice(0, 1).map(shapeOf);
    const tellsColumns = rows > 0 || (target.format === 'parquet' && !isFolder(target));
    const select = selectFromFiles(readBack, tellsColumns ? inner.map((each) => join(exactPath(path), each)) : []);
    await session.replaceWith('view', node.relation, writtenAt(select, node.place));
  };
  await pointAt(staging.staged);
  if (!given) await checkCount(build, target, rows);
  pointAtPublished = async () => {
    await pointAt(staging.final);
    await finishRelation(build, {});
  };
  return { rows };
}

async function keepAsTable({ session, dialect, node }: Build, table: string, rows: number): Promise<Written> {
  if (table !== dialect.qualified(node.relation)) {
    const kept = `select * from ${table}`;
    await session.replaceWith('table', node.relation, kept);
  }
  return { rows, isNew: true };
}

/** Gives those of others' files that look like the model's. */
function warnOfStrays(build: Build, target: ExportTarget, { files, foreign }: Sealed): string[] {
  const strays = foreign.filter((file) => files[0] && shapeOf(file) === shapeOf(files[0]));
  if (strays.length) {
    const message = `${target.shownPath} also holds ${strays[0]}${strays.length > 1 ? ` and ${strays.length - 1} more` : ''}, which Starloom did not write`;
    warn(build, 'ForeignFiles', {
      message,
      hint: "other readers may take their rows for this model's: remove them if they are stale",
    });
  }
  return strays;
}

/** A pattern for the files that are as deep as this one, and have its extension. */
function shapeOf(file: string): string {
  return file.replace(/[^/]+(?=\/)/g, '*').replace(/[^/.]*(?=[^/]*$)/, '*');
}

function readOptions({ node: { config }, dialect }: Build, { format }: ExportTarget): string[] | undefined {
  const given = config.get(`${format}_read_options`);
  if (!(given instanceof Dict)) return undefined;
  return given
    .entries()
    .map(([key, value]) => `${toStr(key)} = ${typeof value === 'string' ? dialect.literal(value) : toStr(value)}`);
}

/** Some options make files that cannot be read back, such as CSV with no quoting. */
async function checkCount({ session, dialect, node }: Build, { shownPath }: ExportTarget, rows: number): Promise<void> {
  const count = Number((await session.query(`select count(*) from ${dialect.qualified(node.relation)}`)).rows[0]?.[0]);
  if (count !== rows)
    throw node.config.error(
      'options',
      `${rows} rows were written for ${shownPath}, but they read back as ${count}`,
      "check its 'options'",
    );
}

function attemptOnDisk<T>({ node }: Build, { shownPath }: ExportTarget, access: () => T): T {
  try {
    return access();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new StarloomError({
      message: `cannot write ${shownPath} (${error.message.split(',')[0]})`,
      place: node.config.placeOf('location'),
      hint: 'new files are written beside it and then renamed, so the folder that holds it must be writable',
    });
  }
}
