import { type Diagnostic, lineAt, type Place } from '../errors/index.js';

/** SQL that knows where its parts were written, so that a warehouse's error can point at the user's line. */
export interface MappedSql {
  readonly text: string;
  placeOf(offset: number): Place | undefined;
}

export type Sql = string | MappedSql;

export function textOf(statement: Sql): string {
  return typeof statement === 'string' ? statement : statement.text;
}

function placeIn(statement: Sql, offset: number): Place | undefined {
  return typeof statement === 'string' ? undefined : statement.placeOf(offset);
}

/** Where the user wrote the SQL at `offset`, with that SQL itself if a template made it. */
export function locate(statement: Sql, offset: number | undefined): Pick<Diagnostic, 'place' | 'sql'> {
  const place = placeIn(statement, offset ?? 0);
  if (offset === undefined) return { place };
  const sent = lineAt({ file: { path: '', text: textOf(statement) }, offset }).text.trim();
  const isPlain = /^\W*$/.test(sent) || (place && lineAt(place).text.includes(sent));
  return { place, sql: isPlain ? undefined : sent };
}

/** Text of which every part counts as written at `place`. */
export function writtenAt(text: string, place: Place | undefined): MappedSql {
  return { text, placeOf: () => place };
}

export function joinSql(parts: readonly Sql[], separator = ''): MappedSql {
  return {
    text: parts.map(textOf).join(separator),
    placeOf(offset: number): Place | undefined {
      let start = 0;
      let lastEnd: Place | undefined;
      for (const part of parts) {
        const { length } = textOf(part);
        // An error in our own text, such as the closing bracket, is caused by what the user wrote before it.
        if (offset < start + length) return placeIn(part, Math.max(0, offset - start)) ?? lastEnd;
        lastEnd = placeIn(part, Math.max(0, textOf(part).trimEnd().length - 1)) ?? lastEnd;
        start += length + separator.length;
      }
      return lastEnd;
    },
  };
}

/** A template tag that keeps the places of its parts. It quotes nothing: that is the dialect's job. */
export function sql(literals: TemplateStringsArray, ...parts: Sql[]): MappedSql {
  return joinSql(literals.flatMap((literal, index) => [literal, parts[index] ?? '']));
}

export function sliceSql(statement: Sql, start: number, end?: number): MappedSql {
  return { text: textOf(statement).slice(start, end), placeOf: (offset) => placeIn(statement, start + offset) };
}

/** In brackets, on lines of its own, so that a closing comment cannot swallow the bracket. */
export function enclosed(select: Sql): MappedSql {
  return sql`(\n${select}\n)`;
}

export interface QueryComment {
  /** Without a comment's marks. */
  readonly text: string;
  readonly isAppended: boolean;
}

export function commented(statement: Sql, { text, isAppended }: QueryComment): MappedSql {
  const comment = writtenAt(`/* ${text} */`, placeIn(statement, 0));
  return joinSql(isAppended ? [statement, comment] : [comment, statement], '\n');
}
