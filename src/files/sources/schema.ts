import type { FileColumnSpec, SourceFiles } from '../../compile/index.js';
import { didYouMean, type Line, StarloomError, type Warning } from '../../errors/index.js';
import type { Column } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { CSV_LIMITS } from '../csv/limits.js';
import { quote } from '../csv/messages.js';
import type { DeliveredFile } from './delivery.js';
import type { FileTable } from './table.js';
import { commonType } from './types.js';

export interface SchemaColumn extends Column {
  readonly spec: FileColumnSpec | undefined;
}

interface Seen {
  readonly name: string;
  type: string | undefined;
  /** The file that first gave it that type. */
  path: string;
}

const keyOf = ({ name }: { readonly name: string }): string => name.toLowerCase();
const listed = (columns: readonly { name: string }[]): string => columns.map(({ name }) => quote(name)).join(', ');

/** Works out a source's columns from its YAML and its files, and judges each file by them. */
export class SourceSchema {
  readonly #specs: ReadonlyMap<string, FileColumnSpec>;
  readonly #isDeclared: boolean;
  readonly #seen = new Map<string, Seen>();
  readonly #reported = new Set<string>();
  /** What a file has when it has not drifted. */
  #usual: { readonly columns: readonly { name: string }[]; readonly owner: string } | undefined;

  constructor(
    private readonly source: SourceFiles,
    private readonly dialect: Dialect,
    private readonly warn: (warning: Warning) => void,
  ) {
    this.#specs = new Map(source.columns.map((spec) => [keyOf(spec), spec]));
    this.#isDeclared = source.columns.some(({ type }) => type);
    if (this.#isDeclared) this.#usual = { columns: source.columns, owner: "the source's schema" };
  }

  /** Whether the columns are known without a look at the files. */
  get isComplete(): boolean {
    return this.#isDeclared && this.source.columns.every(({ type }) => type);
  }

  /** A column that will be dropped counts as text, so that nothing in it can be ambiguous. */
  declaredType(name: string): string | undefined {
    const spec = this.#specs.get(keyOf({ name }));
    return this.#isDeclared && !spec ? this.#text : spec?.type;
  }

  /** Call once for each file. */
  add(file: DeliveredFile, { columns, header }: FileTable): void {
    if (!columns) return;
    const own = new Set(columns.map(keyOf));
    const folders = file.folders.filter(
      (folder) => !own.has(keyOf(folder)) && (this.#specs.has(keyOf(folder)) || !(folder.isFixed || this.#isDeclared)),
    );
    const present = [...columns, ...folders.toReversed().map(({ name }) => ({ name, type: this.#text }))];
    this.#judge(present, header);
    for (const { name, type } of present) if (!this.declaredType(name)) this.#see(name, type, header);
  }

  /** A column without any value keeps the type that it had `earlier`, and else is text. */
  columns(earlier: readonly Column[]): SchemaColumn[] {
    const { columns, place } = this.source;
    const promised = columns.filter((spec) => spec.fallback !== undefined && !this.#seen.has(keyOf(spec)));
    const found = this.#seen.size ? [...this.#seen.values(), ...promised] : earlier;
    const all = this.#isDeclared ? columns : found;
    if (!all.length || all.length > CSV_LIMITS.columns) {
      const message = all.length
        ? `the files have more than ${CSV_LIMITS.columns} columns`
        : 'the files name no column';
      throw new StarloomError({ message, place, hint: "list the source's columns, each with its data_type" });
    }
    const earlierTypes = new Map(earlier.map((column) => [keyOf(column), column.type]));
    return all.map((column) => {
      const key = keyOf(column);
      const spec = this.#specs.get(key);
      return {
        name: column.name,
        spec,
        type: spec?.type ?? this.#seen.get(key)?.type ?? earlierTypes.get(key) ?? this.#text,
      };
    });
  }

  get #text(): string {
    return this.dialect.typeName({ kind: 'text' });
  }

  #judge(present: readonly { name: string }[], header: Line): void {
    const has = new Set(present.map(keyOf));
    const lacking = this.source.columns.find((spec) => spec.isRequired && !has.has(keyOf(spec)));
    if (lacking) {
      const hint =
        didYouMean(
          lacking.name,
          present.map(({ name }) => name),
        ) ?? `it has ${listed(present.slice(0, 20)) || 'none'}`;
      throw new StarloomError({
        message: `the file lacks the required column ${quote(lacking.name)}`,
        place: header,
        hint,
      });
    }
    this.#usual ??= { columns: present, owner: header.path };
    const { columns, owner } = this.#usual;
    const expected = new Set(columns.map(keyOf));
    const extra = present.filter((column) => !expected.has(keyOf(column)));
    const missing = columns.filter((column) => !has.has(keyOf(column)));
    const changes = [extra.length && `has ${listed(extra)}`, missing.length && `lacks ${listed(missing)}`].filter(
      Boolean,
    );
    if (!changes.length) return;
    const effect = this.#isDeclared ? 'an extra column is dropped, and a missing one' : 'a column that a file lacks';
    this.#drift(`unlike ${owner}, the file ${changes.join(' and ')}`, `${effect} takes its default or null`, header);
  }

  #see(name: string, type: string | undefined, header: Line): void {
    const seen = this.#seen.get(keyOf({ name })) ?? { name, type, path: header.path };
    this.#seen.set(keyOf({ name }), seen);
    if (!type) return;
    const common = seen.type ? commonType(this.dialect, seen.type, type) : type;
    if (!common)
      this.#drift(
        `the column ${quote(name)} is ${type} here, and ${seen.type} in ${seen.path}`,
        'it is loaded as text',
        header,
      );
    if (seen.type !== (common ?? this.#text)) Object.assign(seen, { type: common ?? this.#text, path: header.path });
  }

  /** Many files that drift alike get one warning. */
  #drift(message: string, effect: string, place: Line): void {
    const { onDrift } = this.source;
    if (onDrift === 'fail')
      throw new StarloomError({
        message,
        place,
        hint: "mend the file or the source's columns, or set 'on_drift: warn'",
      });
    if (onDrift === 'ignore' || this.#reported.has(message)) return;
    this.#reported.add(message);
    this.warn({ event: 'SourceDrift', message, place, hint: `${effect}; 'on_drift' can be fail or ignore` });
  }
}
