import { type Line, type Place, StarloomError } from '../../errors/index.js';
import type { Session, Staged } from '../../session/index.js';
import type { Column } from '../../sql/index.js';
import type { Dialect, TextRow } from '../../warehouse/index.js';
import { quote } from '../csv/messages.js';
import type { DeliveredFile } from './delivery.js';
import { type Fit, fitFor } from './fit.js';
import type { SchemaColumn } from './schema.js';
import type { FileTable } from './table.js';
import { familyOf, isFloatType, longestText } from './types.js';

/** A column of the landing table. Its `type` is as the warehouse gives it back. */
interface Target extends SchemaColumn {
  readonly declared: string;
  readonly fit: Fit | undefined;
}

/** Where one file's values for a column come from: the column at `index`, and else `constant`. */
interface Supply {
  readonly target: Target;
  readonly index: number;
  readonly constant: string | null;
}

const SPELLING_KEYS = { number: 'decimal_separator', time: 'date_format', text: undefined, other: undefined };

/** ReadWriteLock files' rows into those of the landing table, and refuses a value that its column's type would change. */
export class LandingRows {
  readonly targets: readonly Target[];
  /** The columns that only the warehouse can judge. */
  readonly #unchecked: readonly Target[];

  constructor(columns: readonly SchemaColumn[], stored: readonly Column[]) {
    this.targets = columns.map((column, index) => {
      const type = stored[index]?.type ?? column.type;
      return { ...column, type, declared: column.type, fit: fitFor(type, column.type) };
    });
    this.#unchecked = this.targets.filter(({ fit }) => !fit);
  }

  /** For `inspect`, each row then ends in its file and line. */
  get extraCells(): number {
    return this.#unchecked.length ? 2 : 0;
  }

  /** Selects the rows straight from the file, if the warehouse can read it and no value needs a check. */
  directSelect(dialect: Dialect, file: DeliveredFile, table: FileTable): string | undefined {
    const cells = this.#supplies(file, table).map(({ target, index, constant }) => {
      const { name, type = '' } = table.columns?.[index] ?? {};
      if (name === undefined) return constant === null ? 'null' : target.fit && dialect.literal(constant);
      const widens = familyOf(type) !== 'other' && !isFloatType(type) && dialect.widens(type, target.type);
      const isSafe = (type === target.type || widens) && longestText(target.declared) === Infinity;
      return isSafe ? dialect.identifier(name) : undefined;
    });
    return table.relation && !cells.includes(undefined)
      ? `select ${cells.join(', ')} from ${table.relation}`
      : undefined;
  }

  async *batches(file: DeliveredFile, table: FileTable): AsyncGenerator<TextRow[]> {
    const supplies = this.#supplies(file, table);
    const types = new Map(supplies.map(({ index, target }) => [index, target.type]));
    const { path } = file;
    for await (const { rows, lines } of table.batches((table.columns ?? []).map((_, index) => types.get(index)))) {
      yield rows.map((row, position) => {
        const line = lines[position] ?? 1;
        const place = table.placeOf?.(line) ?? { path, line, text: '' };
        const cells = supplies.map(({ target, index, constant }) => {
          const cell = row[index];
          if (cell !== undefined) return fitted(target, cell, place);
          if (index === -1 || !target.spec?.isRequired) return constant;
          throw new StarloomError({ message: `this row lacks the required column ${quote(target.name)}`, place });
        });
        return this.extraCells ? [...cells, path, String(place.line)] : cells;
      });
    }
  }

  async inspect({ query, dialect }: Session, { table, cell }: Staged): Promise<void> {
    const origin = [0, 1].map((extra) => cell(this.targets.length + extra)).join(', ');
    for (const target of this.#unchecked) {
      const text = cell(this.targets.indexOf(target));
      const isUnfit = `${text} is not null and ${dialect.tryCast(text, target.type)} is null`;
      const [value, path, line] =
        (await query(`select ${text}, ${origin} from ${table} where ${isUnfit} limit 1`)).rows[0] ?? [];
      if (path) throw misfit(target, String(value), 'is not of', { path: String(path), line: Number(line), text: '' });
    }
  }

  #supplies({ folders }: DeliveredFile, { columns = [], header }: FileTable): Supply[] {
    const indexes = new Map(columns.map(({ name }, index) => [name.toLowerCase(), index]));
    return this.targets.map((target) => {
      const { name, spec } = target;
      const index = indexes.get(name.toLowerCase()) ?? -1;
      const folder = index === -1 ? folders.find((each) => each.name.toLowerCase() === name.toLowerCase()) : undefined;
      const fallback = spec ? fitted(target, spec.fallback ?? null, spec.place) : null;
      return { target, index, constant: folder ? fitted(target, folder.value, header) : fallback };
    });
  }
}

function fitted(target: Target, text: string | null, place: Place | Line): string | null {
  const result = text === null || !target.fit ? text : target.fit(text);
  if (result === null || typeof result === 'string') return result;
  throw misfit(target, text ?? '', result.relation, place);
}

function misfit({ name, type, declared }: Target, value: string, relation: string, place: Place | Line): StarloomError {
  const key = relation === 'is not of' && SPELLING_KEYS[familyOf(type)];
  return new StarloomError({
    message: `${quote(value)} in the column ${quote(name)} ${relation} its type, ${declared}`,
    place,
    hint: `mend the value or the column's data_type${key ? `; for another spelling, set \`${key}\`` : ''}`,
  });
}
