import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { onTestFinished } from 'vitest';

export const REPOSITORY = fileURLToPath(new URL('../../..', import.meta.url));

/** What every run of a native project leaves, and `relations()` leaves out. */
export const BOOKKEEPING = /_starloom\.(format|runs|node_runs|test_runs|node_writes|node_states)$/;

export type Files = Record<string, string | Uint8Array>;

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'starloom-')));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A native project named `shop`. */
export function nativeProject(files: Files = {}) {
  return new TestProject({ 'project.yml': 'name: shop\n', ...files });
}

/** A dbt project named `shop`. `settings` are further lines of its project file. */
export function dbtProject(files: Files = {}, settings = '') {
  return new TestProject({
    'dbt_project.yml': `name: shop\nprofile: shop\n${settings}`,
    'profiles.yml': 'shop: {target: dev, outputs: {dev: {type: duckdb, path: warehouse.duckdb}}}\n',
    ...files,
  });
}

export class TestProject {
  readonly directory = scratchFolder();
  protected readonly command: string = join(REPOSITORY, 'dist/cli.js');

  constructor(files: Files = {}) {
    this.write(files);
  }

  path(relativePath: string) {
    return join(this.directory, relativePath);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  remove(relativePath: string) {
    rmSync(this.path(relativePath), { recursive: true });
  }

  has(relativePath: string) {
    return existsSync(this.path(relativePath));
  }

  read(relativePath: string) {
    return readFileSync(this.path(relativePath), 'utf8');
  }

  artifact(name: string) {
    return JSON.parse(this.read(`target/${name}.json`));
  }

  /** Starts the command. A string is split at its spaces. */
  start(args: string | string[], env: Record<string, string> = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(DBT|GITHUB)_/.test(name));
    const child = spawn(process.execPath, [this.command, ...(typeof args === 'string' ? args.split(' ') : args)], {
      cwd: this.directory,
      env: { ...Object.fromEntries(inherited), HOME: this.directory, TZ: 'UTC', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const printed = { stdout: '', stderr: '', output: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        printed[name] += text;
        printed.output += text;
      });
    }
    const ended = new Promise<typeof printed & { code: number | null }>((resolve, reject) => {
      child.on('error', reject).on('close', (code) => resolve({ ...printed, code }));
    });
    return { child, printed, ended };
  }

  /** Runs the command to its end. */
  cli(args: string | string[], env: Record<string, string> = {}) {
    return this.start(args, env).ended;
  }

  /** Runs the command, which must succeed. */
  async ok(args: string | string[], env: Record<string, string> = {}) {
    const result = await this.cli(args, env);
    if (result.code !== 0) throw new Error(`starloom ${args} exited with ${result.code}:\n${result.output}`);
    return result;
  }

  /** From `run_results.json`, by the node's name. */
  statuses(): Record<string, string> {
    const nameOf = (id: string) =>
      id
        .split('.')
        .slice(2, id.startsWith('test.') ? 3 : undefined)
        .join('.');
    return Object.fromEntries(
      this.artifact('run_results').results.map((each) => [nameOf(each.unique_id), each.status]),
    );
  }

  /** Straight from DuckDB. Integers come as numbers, and dates and decimals as text. */
  async query(sql: string, file = 'warehouse.duckdb') {
    const instance = await DuckDBInstance.create(this.path(file));
    const connection = await instance.connect();
    try {
      const rows = (await connection.runAndReadAll(sql)).getRows();
      const plain = (cell) =>
        typeof cell === 'bigint' ? Number(cell) : cell && typeof cell === 'object' ? String(cell) : cell;
      return rows.map((row) => row.map(plain));
    } finally {
      connection.closeSync();
      instance.closeSync();
    }
  }

  rows(relation: string) {
    return this.query(`select * from ${relation} order by all`);
  }

  async columns(relation: string) {
    return (await this.query(`describe ${relation}`)).map(([name, type]) => `${name} ${type}`);
  }

  /** `{'main.orders': 'table'}` */
  async relations() {
    return Object.fromEntries((await this.listRelations()).filter(([name]) => !BOOKKEEPING.test(name)));
  }

  protected listRelations() {
    const sql = `select table_schema || '.' || table_name, lower(replace(table_type, 'BASE ', '')) from information_schema.tables`;
    return this.query(`${sql} order by 1`);
  }
}
