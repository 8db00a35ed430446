// ReadWriteLock Redshift's SQL into PostgreSQL's. What it drops it blanks out, so that an error's position stays true.

const TOKENS =
  /--[^\n]*|\/\*.*?\*\/|"(?:[^"]|"")*"|'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'|(?<![\w$])(\$(?:[a-z_]\w*)?\$).*?\1/gis;
const NAME = String.raw`(?:"x*"|[\w$]+)`;
const MADE = new RegExp(
  String.raw`^\s*create (?:or replace )?(table|view|materialized view) (${NAME}(?:\.${NAME})*)`,
  'di',
);
const PHYSICAL =
  /\b(?:backup (?:yes|no)|diststyle \w+|distkey ?\([^)]*\)|(?:compound |interleaved )?sortkey ?\([^)]*\)|auto refresh (?:yes|no))/gi;
const UNENFORCED = new RegExp(
  String.raw`,\s*(?:constraint ${NAME} )?(?:(?:primary key|unique) ?\([^)]*\)|foreign key ?\([^)]*\) references [^\s(]+(?: ?\([^)]*\))?)|\b(?:primary key|unique)\b|\breferences [^\s(]+(?: ?\([^)]*\))?|\bencode \w+`,
  'gi',
);

/** A statement, beside a copy of the same length in which strings, comments and quoted names hold nothing. */
class Statement {
  code: string;

  constructor(public text: string) {
    this.text = text.replace(TOKENS, (token) =>
      token[0] === '"' ? token.replace(/[A-Z]+/g, (found) => found.toLowerCase()) : token,
    );
    this.code = this.text.replace(TOKENS, (token) =>
      /^["']/.test(token) ? token[0] + 'x'.repeat(token.length - 2) + token[0] : ' '.repeat(token.length),
    );
  }

  /** From the last match to the first, so that inner calls are done before outer ones. */
  each(pattern: RegExp, change: (match: RegExpExecArray) => void) {
    for (const match of [...this.code.matchAll(pattern)].reverse()) change(match);
  }

  splice(start: number, end: number, text: string) {
    const next = new Statement(text);
    this.text = this.text.slice(0, start) + next.text + this.text.slice(end);
    this.code = this.code.slice(0, start) + next.code + this.code.slice(end);
  }

  replace(pattern: RegExp, by: (match: RegExpExecArray) => string = ([all]) => ' '.repeat(all.length)) {
    this.each(pattern, (match) => this.splice(match.index, match.index + match[0].length, by(match)));
  }

  /** Where the bracket closes that is open at `from`. */
  closing(from: number) {
    let at = from;
    for (let depth = 1; at < this.code.length; at++) {
      depth += this.code[at] === '(' ? 1 : this.code[at] === ')' ? -1 : 0;
      if (!depth) break;
    }
    return at;
  }
}

const quoted = (text: string) => `$shim$${text}$shim$`;

function translateCalls(statement: Statement) {
  statement.replace(/\b(dateadd|datediff)\s*\(\s*(\w+)\s*,/gi, ([, name, part]) => `${name}('${part.toLowerCase()}',`);
  statement.replace(/\bjson_serialize\(/gi, () => 'text(');
  statement.replace(/\bsysdate\b/gi, () => "(now() at time zone 'utc')");
  statement.replace(/\b(varchar|character varying) ?\(max\)/gi, () => 'varchar(65535)');
  statement.replace(/(?<=\bas |::|" )super\b/gi, () => 'jsonb');
  statement.each(/\btry_cast\s*\(/gi, ({ 0: opening, index }) => {
    const [start, end] = [index + opening.length, statement.closing(index + opening.length)];
    const as = statement.code.toLowerCase().lastIndexOf(' as ', end);
    const type = statement.text.slice(as + 4, end);
    statement.splice(
      index,
      end + 1,
      `cast(redshift.try_cast(${statement.text.slice(start, as)}, '${type}') as ${type})`,
    );
  });
  statement.each(/\blistagg\s*\(/gi, ({ 0: opening, index }) => {
    const end = statement.closing(index + opening.length);
    const [group = ''] = /^\s*within group\s*\(/i.exec(statement.code.slice(end + 1)) ?? [];
    const last = group ? statement.closing(end + 1 + group.length) : end;
    const order = statement.text.slice(end + 1 + group.length, last);
    statement.splice(
      index,
      last + 1,
      `string_agg('' || ${statement.text.slice(index + opening.length, end)} ${order})`,
    );
  });
}

export interface Translation {
  readonly text: string;
  /** A statement to send after it, whose answer is kept from the client. */
  readonly sequel?: string;
  /** With nothing in its strings, comments and quoted names, and in lower case. */
  readonly code: string;
}

export function translate(sql: string): Translation {
  // Rows of literals are long, and need nothing.
  if (/^insert into \w+ values /.test(sql)) return { text: sql, code: 'insert' };
  const statement = new Statement(sql);
  const [original, code] = [statement.text, statement.code.trim().toLowerCase()];
  const made = MADE.exec(statement.code);
  const name = made && original.slice(...made.indices[2]);
  const isLate = /\bwith no schema binding\b/.test(code);
  if (/^create (temp\w* )?table [^(]*\(/.test(code) && !/^[^(]* as\b/.test(code.replace(PHYSICAL, '')))
    statement.replace(UNENFORCED);
  if (code.startsWith('create')) statement.replace(PHYSICAL);
  statement.replace(/\bwith no schema binding\b/gi);
  if (/^(grant|revoke)\b/.test(code)) {
    statement.each(/\b(group|role) ("x*"|\w+)/dgi, ({ 0: all, 1: kind, index, indices }) => {
      const who = statement.text.slice(...indices[2]).replaceAll('"', '');
      statement.splice(index, index + all.length, `"${kind.toLowerCase()} ${who}"`);
    });
  }
  statement.replace(/^(\s*set) query_group\b/gi, ([, set]) => `${set} redshift.query_group`);
  translateCalls(statement);
  let { text } = statement;
  if (code.startsWith('comment on view')) {
    // It serves for a materialized view too.
    const [, target, rest] = /comment on view (.*?) (is .*)/is.exec(text);
    const kind = `case (select relkind from pg_catalog.pg_class where oid = ${quoted(target)}::regclass) when 'm' then 'materialized view ' else 'view ' end`;
    text = `do $do$ begin execute 'comment on ' || ${kind} || ${quoted(`${target} ${rest}`)}; end $do$`;
  }
  const remembered = isLate ? text : sql;
  const sequel = made
    ? `select redshift.remember(${quoted(name)}, ${quoted(remembered)}, ${isLate})`
    : /^alter table .* rename to\b/s.test(code)
      ? 'select redshift.follow_names()'
      : undefined;
  return { text, code, sequel };
}
