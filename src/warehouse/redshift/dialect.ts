import {
  enclosed,
  folded,
  isNumberType,
  isOfFamily,
  isTimeType,
  isZonedType,
  joinSql,
  parseType,
  type RelationKind,
  type RelationName,
  type Sql,
  sliceSql,
  sql,
  type TypeFamily,
  textOf,
  withoutTexts,
} from '../../sql/index.js';
import type { Design, FunctionSpec, PortableType } from '../dialect.js';
import { PostgresFamilyDialect } from '../postgres-protocol/dialect.js';
import { bytesOf, isUnsizedText, LONGEST_TEXT, sizedText, WIDEST_TEXT } from './types.js';

const SPELLINGS = { true: "'true', 't', 'yes', 'y', 'on', '1'", false: "'false', 'f', 'no', 'n', 'off', '0'" };

/** A value of each family of types. A key of any other is joined by its text. */
const PLACEHOLDERS: Readonly<Partial<Record<TypeFamily, string>>> = {
  ...{ integer: '0', decimal: '0', float: '0', boolean: 'false', text: "'0'" },
  ...{ date: "'2000-01-01'", timestamp: "'2000-01-01'", time: "'00:00:00'" },
};

class RedshiftDialect extends PostgresFamilyDialect {
  readonly formatterLanguage = 'redshift';
  override readonly longestName = 127;
  override readonly escapesWithBackslash = true;
  override readonly foldsQuotedNames = true;
  override readonly aliasesTargets = false;
  override readonly nestsRecursion = false;
  override readonly isolatesRows = false;

  override literal(text: string): string {
    return super.literal(text.replaceAll('\\', '\\\\'));
  }

  override typeName(type: PortableType): string {
    return type.kind === 'text' ? WIDEST_TEXT : super.typeName(type);
  }

  override columnType(type: string): string {
    return isUnsizedText(type) ? WIDEST_TEXT : type;
  }

  override sizedText(bytes: number): string {
    return sizedText(bytes);
  }

  override widens(from: string, to: string): boolean {
    const [before, after] = [bytesOf(from), bytesOf(to)];
    if (before === undefined || after === undefined) return super.widens(from, to);
    // A `character` holds only ASCII.
    return after > before && (to.includes('varying') || !from.includes('varying'));
  }

  override fromText(text: string, type: string): string {
    // A cast would cut a long text short in silence, where the insert refuses it.
    if (this.isText(type)) return text;
    if (isSuper(type)) return `json_parse(${text})`;
    // There is no cast from text to boolean. The last one fails on purpose, and names the text.
    if (isBoolean(type))
      return `coalesce(${this.tryCast(text, type)}, cast(case when ${this.tryCast(text, type)} is null then ${text} end as integer) <> 0)`;
    return super.fromText(text, type);
  }

  override tryCast(expression: string, type: string): string {
    const text = `cast(${expression} as ${WIDEST_TEXT})`;
    const bytes = bytesOf(type);
    if (bytes === LONGEST_TEXT) return text;
    if (bytes !== undefined)
      return `case when octet_length(${text}) <= ${bytes} then cast(${expression} as ${type}) end`;
    if (isSuper(type)) return `case when can_json_parse(${text}) then json_parse(${text}) end`;
    if (!isBoolean(type)) return `try_cast(${expression} as ${type})`;
    const is = (truth: keyof typeof SPELLINGS): string =>
      `when lower(trim(${text})) in (${SPELLINGS[truth]}) then ${truth}`;
    return `case ${is('true')} ${is('false')} end`;
  }

  /** Between two kinds of type there is often no cast, and then even `try_cast` is an error. */
  override tryConvert(expression: string, from: string, to: string): string {
    const isAkin = [isNumberType, isTimeType].some((isKind) => isKind(from) && isKind(to));
    if (isBoolean(to) && isNumberType(from)) return `(${expression} <> 0)`;
    return this.tryCast(isAkin || this.isText(from) ? expression : this.asText(expression, from), to);
  }

  override asText(expression: string, type = ''): string {
    if (isBoolean(type)) return `case when ${expression} then 'true' when not ${expression} then 'false' end`;
    if (isSuper(type)) return super.asText(`json_serialize(${expression})`);
    // A cast may pad the fraction of a second to two digits.
    if (isOfFamily(type, 'timestamp') && !isZonedType(type))
      return super.asText(`rtrim(rtrim(to_char(${expression}, 'YYYY-MM-DD HH24:MI:SS.US'), '0'), '.')`);
    return super.asText(expression);
  }

  /** Texts that differ only in the spaces at their end are equal here. */
  override comparable(expression: string, type: string): string {
    if (parseType(type).name === 'character varying') return `(${expression} || '.')`;
    return isSuper(type) ? this.asText(expression, type) : expression;
  }

  /** An average has no more decimals here than the values have. */
  override average(expression: string): string {
    return super.average(`cast(${expression} as ${this.typeName({ kind: 'float' })})`);
  }

  override joinNumbers(low: string, high: string, alias: string, candidates: string): string {
    return `join (${candidates}) as ${alias} on ${alias}.number between ${low} and ${high}`;
  }

  /** A UUID of version 4, from random numbers, since Redshift has no function for one. */
  override randomUuid(): string {
    const hex = (digits: number): string => `left(md5(cast(random() as varchar(32))), ${digits})`;
    return `cast(${hex(8)} || '-' || ${hex(4)} || '-4' || ${hex(3)} || '-a' || ${hex(3)} || '-' || ${hex(12)} as ${sizedText(36)})`;
  }

  override same(left: string, right: string): string {
    return `coalesce((${left}) = (${right}), (${left}) is null and (${right}) is null)`;
  }

  /**
   * Redshift hashes only plain equalities, and refuses an `update` that joins by none. So one equality pairs the
   * values, with a placeholder for null, and a second keeps null apart from a real value that equals the placeholder.
   */
  override sameKey(left: string, right: string, type: string): string {
    const placeholder = PLACEHOLDERS[parseType(type).family];
    const value = (key: string): string =>
      `coalesce(${placeholder ? key : this.asText(key, type)}, ${placeholder ?? "'0'"})`;
    return `${value(left)} = ${value(right)} and (${left} is null) = (${right} is null)`;
  }

  override sameMixedKey(left: string, right: string, type: string): string {
    return this.sameKey(left, right, type);
  }

  /** A view is renamed as a table is. */
  override rename(_kind: RelationKind, from: RelationName, to: string): string {
    return super.rename('table', from, to);
  }

  override comment(kind: RelationKind | 'column', name: string, text: string): string {
    return super.comment(kind === 'materialized_view' ? 'view' : kind, name, text);
  }

  override create(kind: RelationKind, name: RelationName, select: Sql, design: Design = {}): Sql {
    const head = `create ${kind.replace('_', ' ')} ${this.qualified(name)}`;
    if (kind === 'view')
      return sql`${head} as ${enclosed(select)}${design.isLateBinding ? ' with no schema binding' : ''}`;
    const refresh = kind === 'materialized_view' && design.refreshesItself ? ' auto refresh yes' : '';
    return sql`${head}${this.#layout(design)}${refresh} as ${enclosed(select)}`;
  }

  override defineTable(name: RelationName, definitions: Sql, design: Design = {}): Sql {
    return sql`create table ${this.qualified(name)} (${definitions})${this.#layout(design)}`;
  }

  /** Redshift's parameters have neither names nor defaults. */
  override parameter(_name: string, type: string): string {
    return type;
  }

  override createFunction(name: RelationName, spec: FunctionSpec): Sql {
    const { parameters, returns, volatility = 'volatile' } = spec;
    const head = sql`create or replace function ${this.qualified(name)}(${parameters}) returns ${returns} ${volatility}`;
    return sql`${head} as $starloom$\n${this.#byPosition(spec)}\n$starloom$ language sql`;
  }

  /** The body with `$1` for its first parameter's name. It can read no table, so no column has that name. */
  #byPosition({ body, parameterNames }: FunctionSpec): Sql {
    const names = parameterNames.map((each) => folded(each.replaceAll('"', '')));
    const words = /(?<![\w$.]|::\s*|\bas\s+)(?:"([^"]+)"|([a-z_]\w*))(?![\w$]|\s*[.(])/gi;
    const pieces: Sql[] = [];
    let copied = 0;
    for (const { 0: word, 1: quoted, index } of withoutTexts(textOf(body), this).matchAll(words)) {
      const position = names.indexOf(folded(quoted ?? word)) + 1;
      if (!position) continue;
      pieces.push(sliceSql(body, copied, index), `$${position}`);
      copied = index + word.length;
    }
    return joinSql([...pieces, sliceSql(body, copied)]);
  }

  #layout({ isBackedUp, distribution, sortKeys = [], isInterleaved }: Design): string {
    const keys = sortKeys.map((each) => this.identifier(each)).join(', ');
    return [
      isBackedUp === false && ' backup no',
      typeof distribution === 'string' && ` diststyle ${distribution}`,
      typeof distribution === 'object' && ` diststyle key distkey (${this.identifier(distribution.key)})`,
      keys && ` ${isInterleaved ? 'interleaved' : 'compound'} sortkey (${keys})`,
    ]
      .filter(Boolean)
      .join('');
  }
}

function isBoolean(type: string): boolean {
  return isOfFamily(type, 'boolean');
}

function isSuper(type: string): boolean {
  return parseType(type).name === 'super';
}

export const dialect: PostgresFamilyDialect = new RedshiftDialect();
