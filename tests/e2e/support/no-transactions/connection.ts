import { tokenize } from '../../../../src/sql/lexer.js';
import { WarehouseError } from '../../../../src/warehouse/index.js';

const REFUSED: [string, RegExp][] = [
  ['transactions', /^(BEGIN|START|COMMIT|END|ROLLBACK|ABORT|SAVEPOINT)\b/],
  ['temporary tables', /^CREATE (OR REPLACE )?(LOCAL )?TEMP/],
  ['update … from', /^(WITH .*)?UPDATE .* SET .*(?<! DISTINCT) FROM /],
  ['delete … using', /^(WITH .*)?DELETE .* USING /],
  ['several statements in one request', /; ./],
];
const KEYS =
  /,\s*(PRIMARY KEY|UNIQUE|FOREIGN KEY)\s*\([^)]*\)( REFERENCES [^(]+\([^)]*\))?| (PRIMARY KEY|UNIQUE|REFERENCES [^(]+\([^)]*\))/g;

/** The statement with its names in upper case, and its words outside brackets. */
function read(text: string) {
  let [folded, outline, depth] = ['', '', 0];
  for (const token of tokenize(text)) {
    const word = token.kind === 'word' ? token.text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : token.text;
    folded += text.slice(folded.length, token.start) + word;
    depth += Number(word === '(') - Number(word === ')');
    if (!depth && token.kind !== 'comment') outline += token.kind === 'string' ? "'' " : `${word} `;
  }
  return { folded, outline };
}

/** Of the kind that warehouses without transactions have, such as `alter table … swap with`. */
async function swap(connection, dialect, [staged, name]) {
  const { rows } = await connection.query(
    `select sql from duckdb_indexes() where table_name = ${dialect.literal(staged.identifier)}`,
  );
  const isView = `select 1 from duckdb_views() where lower(view_name) = lower(${dialect.literal(name.identifier)})
    and lower(schema_name) = lower(${dialect.literal(name.schema)}) and lower(database_name) = lower(${dialect.literal(name.database)})`;
  const kind = (await connection.query(isView)).rows.length ? 'view' : 'table';
  if (rows.length) throw new WarehouseError({ message: 'this warehouse has no indexes' });
  await connection
    .query(`begin; ${dialect.drop(kind, name)}; ${dialect.rename(staged.kind, staged, name.identifier)}; commit`)
    .catch(async (error) => {
      await connection.query('rollback').catch(() => {});
      throw error;
    });
  return { columns: [], rows: [], rowsAffected: undefined };
}

export function restricted(connection, dialect) {
  const checked = (text: string) => {
    const { folded, outline } = read(text);
    const [refused] = REFUSED.find(([, pattern]) => pattern.test(outline)) ?? [];
    if (refused) throw new WarehouseError({ message: `this warehouse has no ${refused}` });
    const isDefinition = /^CREATE (OR REPLACE )?TABLE /.test(outline) && !/ AS /.test(outline);
    if (/^CREATE (UNIQUE )?INDEX /.test(outline)) return 'select 1 where false';
    return isDefinition ? folded.replace(KEYS, (key) => ' '.repeat(key.length)) : folded;
  };
  return {
    async query(text, options) {
      // A test can have the process killed just before a statement.
      if (process.env.STARLOOM_TEST_KILL_AT && isDue(text)) process.kill(process.pid, 'SIGKILL');
      const [, hex] = /^swap '(\w+)'$/.exec(text) ?? [];
      if (hex) return swap(connection, dialect, JSON.parse(String(Buffer.from(hex, 'hex'))));
      return connection.query(checked(text), options);
    },
    commit: async () => checked('commit'),
    stream: (text) => connection.stream(checked(text)),
    async appendText(table, rows) {
      const tuples = rows.map((row) => `(${row.map((cell) => (cell === null ? 'null' : dialect.literal(cell)))})`);
      if (rows.length) await connection.query(`insert into ${table} values ${tuples}`);
    },
    interrupt: () => connection.interrupt(),
    close: () => connection.close(),
  };
}

let writes = 0;

/** Counts the statements from the first that makes a journal. */
function isDue(text: string) {
  if (writes || /^create .*\."journal" as/.test(text)) writes += 1;
  return writes === Number(process.env.STARLOOM_TEST_KILL_AT);
}
