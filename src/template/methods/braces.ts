import { didYouMean, StarloomError } from '../../errors/index.js';
import { formatValue } from '../format/format-spec.js';
import { checkTextLength } from '../limits.js';
import { escapeNonAscii, toRepr, toStr } from '../values/text.js';
import type { Arguments, Value } from '../values/value.js';
import { getAttribute, getItem } from './access.js';

const PIECE = /\{\{|\}\}|\{((?:[^{}[:!]|\[[^\]]*\])*)(?:!(.))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/gs;
const STEP = /\.([^.[]+)|\[([^\]]+)\]|./gs;

/** Python's `str.format`. Fields reach attributes by the same rules as templates do. */
export function formatBraces(template: string, { positional, keywords }: Arguments): string {
  let nextIndex = 0;
  let isNumberedByHand = false;
  let length = 0;

  function argument(field: string, head: string): Value {
    if (field !== '' && !/^\d+$/.test(head)) {
      const value = keywords.get(head);
      if (value !== undefined) return value;
      const message = `the format names '${head}', but no such argument was given`;
      throw new StarloomError({ message, hint: didYouMean(head, keywords.keys()) });
    }
    const index = field === '' ? nextIndex++ : Number(head);
    isNumberedByHand ||= field !== '' && field === head;
    if (isNumberedByHand && nextIndex > 0) throw new StarloomError("a format cannot mix '{}' with numbered fields");
    if (index >= positional.length) throw new StarloomError('not enough arguments for the format string');
    return positional[index] as Value;
  }

  function resolve(field: string): Value {
    const head = /^[^.[]*/.exec(field)?.[0] ?? '';
    let value = argument(field, head);
    for (const [, attribute, key] of field.slice(head.length).matchAll(STEP)) {
      if (attribute !== undefined) value = getAttribute(value, attribute);
      else if (key !== undefined) value = getItem(value, /^\d+$/.test(key) ? Number(key) : key);
      else throw new StarloomError(`'${field}' is not a valid field in a format`);
    }
    return value;
  }

  function expand(text: string): string {
    return text.replace(PIECE, (whole, field?: string, conversion?: string, spec?: string) => {
      if (whole === '{{' || whole === '}}') return whole.charAt(0);
      if (field === undefined) {
        const hint = `write '${whole}${whole}' for the brace itself`;
        throw new StarloomError({ message: `the format has a '${whole}' without its partner`, hint });
      }
      const piece = formatValue(convert(resolve(field), conversion), spec ? expand(spec) : '');
      length += piece.length;
      checkTextLength(length);
      return piece;
    });
  }

  return expand(template);
}

function convert(value: Value, conversion: string | undefined): Value {
  if (conversion === undefined) return value;
  if (conversion === 's') return toStr(value);
  if (conversion === 'r') return toRepr(value);
  if (conversion === 'a') return escapeNonAscii(toRepr(value));
  throw new StarloomError(`'!${conversion}' is not a valid conversion in a format`);
}
