/** Control characters but for line feed and tab, those that set the direction of text, and Unicode's line ends. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\p{Bidi_Control}\u2028\u2029]/gu;

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');

/** With the characters that would steer a terminal or reorder a line made visible: `\x1b`, `\u202e`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (each) => (each > '\xff' ? `\\u${hex(each, 4)}` : `\\x${hex(each, 2)}`));
}

/** `printable` for the text of JSON, which keeps its meaning. `JSON.stringify` escapes only the first 32 characters. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (each) => `\\u${hex(each, 4)}`);
}
