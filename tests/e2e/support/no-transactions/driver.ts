// DuckDB as a warehouse that has no transactions, no temporary tables and no `update … from`, and that folds names
// to upper case. Like most such warehouses, it takes keys on trust.
import { relationKey } from '../../../../src/sql/index.js';
import { registerDriver } from '../../../../src/warehouse/drivers.js';
import { duckdb } from '../../../../src/warehouse/duckdb/driver.js';
import { restricted } from './connection.js';

export const TYPE = 'duckdb_without_transactions';

const dialect = Object.assign(Object.create(duckdb.dialect), {
  nameCase: 'upper',
  foldsQuotedNames: true,
  joinsInChanges: false,
  referringTables: undefined,
});

/** A DuckDB file is open in one process at a time, so its locks can live in that process. */
const holders = new Map<string, string>();

const driver = {
  ...duckdb,
  dialect,
  capabilities: { ...duckdb.capabilities, trustedConstraints: true },
  locks: {
    // They do not end with a session's connection.
    areApart: true,
    async tryLock(query, name, taker) {
      const [[file]] = (await query('select path from duckdb_databases() where database_name = current_database()'))
        .rows;
      const key = file + relationKey(name);
      if (!holders.has(key)) holders.set(key, taker);
      return holders.get(key) === taker;
    },
    holder: async () => 'another session',
    async unlockAll(_, taker) {
      for (const [key, holder] of holders) if (holder === taker) holders.delete(key);
    },
  },
  sideTables: {
    swap: (staged, { database, schema, identifier }) =>
      `swap '${Buffer.from(JSON.stringify([staged, { database, schema, identifier }])).toString('hex')}'`,
    async createLike(query, name, original) {
      const { rows } = await query(`describe ${dialect.qualified(original)}`);
      const columns = rows.map(
        ([column, type, isNullable, , fallback]) =>
          `${dialect.identifier(column)} ${type}${isNullable === 'NO' ? ' not null' : ''}${fallback ? ` default ${fallback}` : ''}`,
      );
      await query(dialect.defineTable(name, columns.join(', ')));
    },
    async views(query) {
      const { rows } = await query(
        'select database_name, schema_name, view_name, sql from duckdb_views() where not internal',
      );
      return rows.map(([database, schema, identifier, sql]) => ({
        name: { database, schema, identifier },
        definition: sql.replace(/^CREATE VIEW (?:"(?:[^"]|"")*"|[^\s"])+ |;\s*$/g, ''),
      }));
    },
    async currentSchema(query) {
      const [[database, schema]] = (await query('select current_database(), current_schema()')).rows;
      return { database, schema };
    },
  },
  configure(target, problems) {
    const warehouse = duckdb.configure(target, problems);
    const connect = warehouse.connect.bind(warehouse);
    return Object.assign(warehouse, { driver, connect: async (signal) => restricted(await connect(signal), dialect) });
  },
};

registerDriver(TYPE, driver);
