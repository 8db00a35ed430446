import { StarloomError } from '../errors/index.js';
import { currentWork } from '../run/index.js';
import type { QueryResult, Warehouse } from '../warehouse/index.js';
import type { CommandCall } from './command-call.js';

type Connection = Awaited<ReturnType<Warehouse['connect']>>;

/** The same warehouse, whose statements are noted for the node that sends them, and reported under `detailedEvents`. */
export function withStatementListener(warehouse: Warehouse, call: CommandCall): Warehouse {
  const send = <T>(sql: string, action: () => Promise<T>, statusOf: (result: T) => string): Promise<T> => {
    currentWork()?.statements.push(sql);
    return call.isDetailed ? reported(call, sql, action, statusOf) : action();
  };
  const listened = (connection: Connection): Connection =>
    overriding(connection, {
      async query(text, options) {
        const result = await send(text, () => connection.query(text, options), statusOfQuery);
        const work = result.status === undefined ? undefined : currentWork();
        if (work) work.hasCommandTags = true;
        return result;
      },
      commit: (...args) => send('commit', () => connection.commit(...args), ok),
      stream(text) {
        if (call.isDetailed) call.emit({ type: 'statementSent', sql: call.maskSql(text) });
        return connection.stream(text);
      },
    });
  return overriding(warehouse, { connect: async (...args) => listened(await warehouse.connect(...args)) });
}

async function reported<T>(
  call: CommandCall,
  sql: string,
  action: () => Promise<T>,
  statusOf: (result: T) => string,
): Promise<T> {
  call.emit({ type: 'statementSent', sql: call.maskSql(sql) });
  const start = performance.now();
  const ended = (status: string, isError: boolean): void =>
    call.emit({ type: 'statementEnded', status, isError, seconds: (performance.now() - start) / 1000 });
  const result = await action().catch((error: unknown) => {
    if (error instanceof StarloomError) ended(call.maskSql(error.diagnostics[0]?.message ?? ''), true);
    throw error;
  });
  ended(statusOf(result), false);
  return result;
}

function ok(): string {
  return 'OK';
}

function statusOfQuery({ status, rowsAffected }: QueryResult): string {
  return status ?? (rowsAffected === undefined ? 'OK' : `OK ${rowsAffected}`);
}

/** Other methods are bound to the original, since they may use its private fields. */
function overriding<T extends object>(original: T, members: Partial<T>): T {
  return new Proxy(original, {
    get(_, key) {
      if (Object.hasOwn(members, key)) return members[key as keyof T];
      const value: unknown = Reflect.get(original, key);
      return typeof value === 'function' ? value.bind(original) : value;
    },
  });
}
