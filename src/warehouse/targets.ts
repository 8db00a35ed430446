import type { RelationName } from './relation.js';
import type { MappedSql } from './sql.js';
import { type Syntax, withoutTexts } from './statements.js';

/** The relations that a statement may change. A part of a name is null where it is not given. */
export type Targets = readonly { readonly schema: string | null; readonly identifier: string }[] | 'any';

/** Says whether a user's statement may be sent. `writing` is the relation of the node that the session builds. */
export type WriteGuard = (statement: MappedSql, writing: RelationName | undefined) => boolean;

/** The words with which SQL, or a template of it, can change or remove stored rows. */
export const CHANGES_ROWS = /\b(delete\s+from|truncate|merge\s+into|update\s[^;]*\bset)\b|(^|;)\s*call\s/i;

const PART = String.raw`(?:"(?:[^"]|"")*"|[\p{L}\p{N}_$]+)`;
const NAME = String.raw`${PART}(?:\s*\.\s*${PART})*`;
/** Each may stand before the name of what is changed. A name that is taken for one by mistake does no harm. */
const LEADS = String.raw`\b(?:into|update|delete(?:\s+from)?|truncate|copy|table|view|rename\s+to)\b`;
const TARGETS = new RegExp(
  String.raw`${LEADS}(?=(?:\s+(?:table|only|if|not|exists)\b)*\s*(${NAME}(?:\s*,\s*${NAME})*))`,
  'giu',
);
const ONLY_DESCRIBES = /^\s*(grant|revoke|comment|analy[sz]e|vacuum|lock)\b/i;
const HIDES_ITS_TARGETS =
  /^\s*(call|do|execute|import|attach|drop\s+(schema|owned)|copy\s+from)\b|^\s*truncate\b.*\bcascade\b/is;

/** As far as the statement's words tell: a trigger or a function may change more. */
export function targetsOf(statement: string, syntax?: Syntax): Targets {
  const code = withoutTexts(statement, syntax);
  if (ONLY_DESCRIBES.test(code)) return [];
  if (HIDES_ITS_TARGETS.test(code)) return 'any';
  const all = (text: string, pattern: string): string[] => text.match(new RegExp(pattern, 'gu')) ?? [];
  const bare = (part: string): string => (part.startsWith('"') ? part.slice(1, -1).replaceAll('""', '"') : part);
  return [...code.matchAll(TARGETS)]
    .flatMap(([, names = '']) => all(names, NAME))
    .map((name) => {
      const [identifier = '', schema = null] = all(name, PART).map(bare).reverse();
      return { schema, identifier };
    });
}
