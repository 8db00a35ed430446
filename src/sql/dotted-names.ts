import { folded, type Syntax, type Token, unquoted } from './lexer.js';

/** Names joined by dots, such as `shop.orders.id`. A single name is one too. */
export interface DottedName {
  readonly parts: readonly Token[];
  readonly start: number;
  readonly end: number;
  /** The index of the token that follows it. */
  readonly next: number;
}

/** The one that starts at that index, if one does. `tokens` hold no comments. */
export function dottedNameAt(tokens: readonly Token[], index: number): DottedName | undefined {
  const parts: Token[] = [];
  for (let at = index; ; at += 2) {
    const token = tokens[at];
    if (token?.kind !== 'word' && token?.kind !== 'quoted name') break;
    parts.push(token);
    if (tokens[at + 1]?.text !== '.') break;
  }
  const [first, last] = [parts[0], parts.at(-1)];
  return first && last && { parts, start: first.start, end: last.end, next: index + 2 * parts.length - 1 };
}

export function dottedNames(tokens: readonly Token[]): DottedName[] {
  const names: DottedName[] = [];
  for (let index = 0; index < tokens.length; ) {
    const name = dottedNameAt(tokens, index);
    if (name) names.push(name);
    index = name?.next ?? index + 1;
  }
  return names;
}

/** A part of a name in a form that equals every other spelling of the same name. */
export function comparableName(token: Token, syntax: Syntax): string {
  return token.kind === 'word' || syntax.foldsQuotedNames ? folded(unquoted(token), syntax) : unquoted(token);
}
