import { StarloomError } from '../../errors/index.js';
import { characterCount, sliceCharacters } from '../values/characters.js';
import { expectInteger, expectText } from '../values/functions.js';
import { isTruthy, iterate } from '../values/inspect.js';
import type { Value } from '../values/value.js';
import { escapeHtml } from './entities.js';

const ADDRESS = /^(https?:\/\/)?(\[[\da-f:]+\]|[^:/?#]+)(?::\d{1,5})?(?:[/?#].*)?$/i;
const ANY_DOMAIN = /^(?:[\p{L}\p{N}_%-]+\.)*(?:[a-z]{2,63}|xn--[\w%]{2,59})$/iu;
const WELL_KNOWN_DOMAIN = /^(?:[\p{L}\p{N}_%-]{2,63}\.)+(?:com|edu|gov|info|int|mil|net|org)$/iu;
const IP_ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}|\[.*:.*:.*\])$/;
const EMAIL = /^\S+@\w[\w.-]*\.\w+$/;
const BRACKETS = [
  ['(', ')'],
  ['&lt;', '&gt;'],
] as const;

function isWebAddress(text: string): boolean {
  const [, scheme, host = ''] = ADDRESS.exec(text) ?? [];
  if (scheme) return ANY_DOMAIN.test(host) || IP_ADDRESS.test(host);
  return (/^www\./i.test(host) ? ANY_DOMAIN : WELL_KNOWN_DOMAIN).test(host);
}

/** Parts a word from the punctuation around it, but keeps the closing brackets that it opened itself. */
function peel(word: string): [before: string, core: string, after: string] {
  const start = /^(?:\(|&lt;)*/.exec(word)?.[0].length ?? 0;
  let end = word.length;
  while (end > start && (').,'.includes(word.charAt(end - 1)) || word.endsWith('&gt;', end))) {
    end -= word[end - 1] === ';' ? '&gt;'.length : 1;
  }
  for (const [open, close] of BRACKETS) {
    const core = word.slice(start, end);
    let opened = core.split(open).length - 1;
    if (opened < core.split(close).length) continue;
    for (; opened > 0 && word.includes(close, end); opened--) end = word.indexOf(close, end) + close.length;
  }
  return [word.slice(0, start), word.slice(start, end), word.slice(end)];
}

function expectScheme(value: Value): string {
  const scheme = expectText(value, 'a scheme');
  if (!/^[\w.+-]{2,}:\/{0,2}$/.test(scheme)) throw new StarloomError(`'${scheme}' is not a scheme such as 'ftp://'`);
  return scheme;
}

/** ReadWriteLock the web and mail addresses in a text into links. */
export function urlize(value: Value, bound: readonly (Value | undefined)[]): string {
  const [limit = null, noFollow = false, target = null, rel = null, extraSchemes = null] = bound;
  const schemes = iterate(extraSchemes ?? []).map(expectScheme);
  const relations = new Set(`${expectText(rel ?? '', 'rel')} noopener`.trim().split(/\s+/));
  if (isTruthy(noFollow)) relations.add('nofollow');
  const targetAttribute = isTruthy(target) ? ` target="${escapeHtml(target)}"` : '';
  const attributes = ` rel="${escapeHtml([...relations].sort().join(' '))}"${targetAttribute}`;

  const link = (text: string): string => {
    if (isWebAddress(text)) {
      const longest = limit === null ? Infinity : expectInteger(limit, 'trim_url_limit');
      const label = characterCount(text) > longest ? `${sliceCharacters(text, 0, longest)}...` : text;
      return `<a href="${/^https?:\/\//.test(text) ? '' : 'https://'}${text}"${attributes}>${label}</a>`;
    }
    const mailbox = text.replace(/^mailto:/, '');
    const mayBeMail = mailbox !== text || !/^www\.|^@|:/.test(text);
    if (mayBeMail && EMAIL.test(mailbox)) return `<a href="mailto:${mailbox}">${mailbox}</a>`;
    const hasScheme = schemes.some((scheme) => text !== scheme && text.startsWith(scheme));
    return hasScheme ? `<a href="${text}"${attributes}>${text}</a>` : text;
  };
  return escapeHtml(value).replace(/\S+/g, (word) => {
    const [before, core, after] = peel(word);
    return before + link(core) + after;
  });
}
