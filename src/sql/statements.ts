import { codeStart, delimitedTokens, type Syntax, withoutTexts } from './lexer.js';
import { type MappedSql, type Sql, sliceSql, textOf } from './mapped-sql.js';

/** Cuts a script at the semicolons outside strings and comments, and leaves out empty statements. */
export function splitStatements(script: Sql, syntax: Syntax = {}): MappedSql[] {
  const text = textOf(script);
  const statements: MappedSql[] = [];
  let start = 0;
  for (const token of delimitedTokens(text, syntax)) {
    if (token.text !== ';' || isInsideBody(text.slice(start, token.start), syntax)) continue;
    statements.push(sliceSql(script, start, token.start));
    start = token.end;
  }
  statements.push(sliceSql(script, start));
  return statements.filter((each) => codeStart(each.text) < each.text.length);
}

/** A function's `begin atomic … end` and a rule's bracketed actions hold semicolons of their own. */
function isInsideBody(beginning: string, syntax: Syntax): boolean {
  if (!/\b(atomic|rule)\b/i.test(beginning)) return false;
  const code = withoutTexts(beginning, syntax);
  if (/^\s*create\s+(or\s+replace\s+)?rule\b/i.test(code)) return code.split('(').length > code.split(')').length;
  return /\bbegin\s+atomic\b/i.test(code) && !/(;|\batomic)\s*end\s*$/i.test(code);
}

/** Whether a statement leaves the warehouse and the connection as they were, as far as its words tell. */
export function onlyReads(statement: string, syntax: Syntax = {}): boolean {
  const code = withoutTexts(statement, syntax);
  return (
    /^[\s(]*(select|with|from|values|describe|show|explain)\b/i.test(code) &&
    !/\b(into|insert|update|delete|merge|set_config)\b/i.test(code)
  );
}

/** Whether a statement that does more than read may leave a setting or a temporary table on its connection. */
export function mayChangeConnection(statement: string, syntax: Syntax = {}): boolean {
  const code = withoutTexts(statement, syntax);
  return !/^\s*(insert|update|delete|merge)\b/i.test(code) || /\bset_config\b/i.test(code);
}

export function isSetting(statement: string): boolean {
  return /^\s*(set|reset|select\s+set_config)\b/i.test(withoutTexts(statement));
}

export type TransactionControl = 'begin' | 'commit' | 'rollback';

export function transactionControl(statement: string): TransactionControl | undefined {
  const code = statement.slice(codeStart(statement));
  if (/^(begin|start\s+transaction)\b/i.test(code)) return 'begin';
  if (/^(commit|end)\b/i.test(code)) return 'commit';
  if (/^(rollback|abort)\b(?!\s+(work\s+|transaction\s+)?to\b)/i.test(code)) return 'rollback';
  return undefined;
}
