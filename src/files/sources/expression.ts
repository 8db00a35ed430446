import { mkdirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { md5 } from '../../project/index.js';
import { addressOf, sideBySide } from '../../s3/index.js';
import { writtenAt } from '../../sql/index.js';
import { withScratchFolder } from '../scratch.js';
import { S3Store } from '../stores/s3.js';
import { FILES_AT_ONCE, namingOriginals } from './copies.js';
import type { FileLoad } from './load.js';

const LITERAL = /'(?:[^']|'')*'/g;
const LONGEST_NAME_BYTES = 255;

/** Lands the rows of a dbt-duckdb `external_location`. DuckDB reads copies of its files, in folders of the same names. */
export function loadExpression({ session, source, stamp, signal }: FileLoad): Promise<number> {
  const { dialect, warehouse } = session;
  const { location, place, landing } = source;
  const store = new S3Store(warehouse.s3.until(signal), place);
  return withScratchFolder(async (folder) => {
    const roots: string[] = [];
    const copies = new Map<string, string>();
    for (const literal of new Set(location.match(LITERAL)?.filter((each) => /^'s3[an]?:\/\//i.test(each)))) {
      const pattern = literal.slice(1, -1).replaceAll("''", "'");
      // A folder for each, or one pattern could match the copies of another.
      const root = join(folder(), `${roots.length}${sep}`);
      roots.push(root);
      const files = await store.list(pattern);
      if (!files.length) throw new StarloomError({ message: `no file matches '${pattern}'`, place });
      await sideBySide(files, FILES_AT_ONCE, (file) => file.fetch(() => prepared(mirrorOf(file.path, root))));
      copies.set(literal, dialect.literal(mirrorOf(pattern, root)));
    }
    const from = location.replace(LITERAL, (literal) => copies.get(literal) ?? literal);
    return namingOriginals(new Map(roots.map((root) => [root, 's3://'])), async () => {
      // A column of file names holds the URLs, as it would if DuckDB had read those.
      const columns = /filename/i.test(location)
        ? await session.describe(writtenAt(`select * from ${from}`, place))
        : [];
      const cells = columns.map(({ name, type }) => {
        const cell = dialect.identifier(name);
        const url = roots.reduce((text, root) => `replace(${text}, ${dialect.literal(root)}, 's3://')`, cell);
        return dialect.isText(type) ? `${url} as ${cell}` : cell;
      });
      const select = writtenAt(`select ${cells.join(', ') || '*'} from ${from}`, place);
      await session.replaceWith('table', landing, select);
      await session.query(dialect.comment('table', dialect.qualified(landing), stamp));
      return Number((await session.query(`select count(*) from ${dialect.qualified(landing)}`)).rows[0]?.[0]);
    });
  });
}

/** Always below `root`: a name that a disk would take for something else, or refuse, gets another. */
function mirrorOf(url: string, root: string): string {
  const { bucket, key } = addressOf(url);
  const names = key.split('/').map((name) => {
    if (Buffer.byteLength(name) > LONGEST_NAME_BYTES) return `${name.slice(0, 25)}${md5(name)}${name.slice(-25)}`;
    return /^\.*$/.test(name) ? `%2F${name}` : name.replace(/[\\\0]/g, encodeURIComponent);
  });
  return join(root, bucket, ...names);
}

function prepared(path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  return path;
}
