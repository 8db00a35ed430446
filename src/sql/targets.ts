import { type DottedName, dottedNameAt } from './dotted-names.js';
import { codeTokens, keywordOf, type Syntax, type Token, unquoted, withoutTexts } from './lexer.js';

/** The relations that a statement may change. A part of a name is null where it is not given. */
export type Targets = readonly { readonly schema: string | null; readonly identifier: string }[] | 'any';

/** The words with which SQL, or a template of it, can change or remove stored rows. */
export const CHANGES_ROWS = /\b(delete\s+from|truncate|merge\s+into|update\s[^;]*\bset)\b|(^|;)\s*call\s/i;

/** Each may stand before the name of what is changed. A name that is taken for one by mistake does no harm. */
const LEADS = ['into', 'update', 'delete', 'truncate', 'copy', 'table', 'view'];
/** These may stand between a lead and the name. */
const MODIFIERS = ['from', 'table', 'only', 'if', 'not', 'exists'];
const ONLY_DESCRIBES = /^\s*(grant|revoke|comment|analy[sz]e|vacuum|lock)\b/i;
const HIDES_ITS_TARGETS =
  /^\s*(call|do|execute|import|attach|drop\s+(schema|owned)|copy\s+from)\b|^\s*truncate\b.*\bcascade\b/is;

/** As far as the statement's words tell: a trigger or a function may change more. */
export function targetsOf(statement: string, syntax?: Syntax): Targets {
  const code = withoutTexts(statement, syntax);
  if (ONLY_DESCRIBES.test(code)) return [];
  if (HIDES_ITS_TARGETS.test(code)) return 'any';
  const tokens = codeTokens(statement, syntax);
  return tokens.flatMap((token, index) => {
    const word = keywordOf(token);
    const isLead = LEADS.includes(word) || (word === 'to' && keywordOf(tokens[index - 1]) === 'rename');
    return (isLead ? namesAfterLead(tokens, index + 1) : []).map(({ parts }) => {
      const [identifier = '', schema = null] = parts.map(unquoted).reverse();
      return { schema, identifier };
    });
  });
}

/** The list of names from that index on, as in `if exists a, b`. */
export function namesAfterLead(tokens: readonly Token[], index: number): DottedName[] {
  let at = index;
  while (MODIFIERS.includes(keywordOf(tokens[at]))) at += 1;
  const names: DottedName[] = [];
  for (let name = dottedNameAt(tokens, at); name; ) {
    names.push(name);
    name = tokens[name.next]?.text === ',' ? dottedNameAt(tokens, name.next + 1) : undefined;
  }
  return names;
}
