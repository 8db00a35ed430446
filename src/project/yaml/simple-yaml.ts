import type { SourceFile } from '../../errors/index.js';
import { LIMITS } from '../limits.js';
import { type YamlContent, YamlNode } from './node.js';
import { resolvePlain } from './scalars.js';

/** Tabs, control codes, rare line ends, a byte-order mark, and a document's marker after the first line. */
const UNUSUAL = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]|\n---|(?:^|\n)\.\.\./;
const DOCUMENT_START = /---(?= *\n)/y;
/** The rest of a line that holds no more values, then those that hold none, and the next one's indentation. */
const LINE_END = / *(?:(?<![^ \n])#.*)?(?:(?:\n *(?:#.*)?)+|$)/y;
const FIRST = String.raw`(?![?:,[\]{}#&*!|>'"%@\x60]|-(?![\w.]))`;
const words = (word: string): string => `${word}(?: +(?!#)${word})*`;
const BLOCK_WORDS = words(String.raw`(?:[^ \n:]+|:(?=[^ \n]))+`);
const PLAIN = new RegExp(FIRST + BLOCK_WORDS, 'y');
const PLAIN_IN_FLOW = new RegExp(FIRST + words(String.raw`[^ \n:,[\]{}]+`), 'y');
/** With no escapes but those that JSON has too. */
const QUOTED = /'[^'\n]*(?:''[^'\n]*)*'|"[^"\\\n]*(?:\\["\\nt][^"\\\n]*)*"/y;
const BLOCK_HEADER = /([|>])(-?) *\n( +)(?=[^ \n])/y;
const SPACES = / */y;
/** YAML's own limit is 1,024. */
const LONGEST_KEY = 1000;
const GIVE_UP = Symbol('give up');

/**
 * Reads the YAML that most files keep to, many times as fast as the `yaml` package: mappings, lists, scalars and
 * brackets on one line, and blocks of text. It gives up on all else and on any mistake, so it has no messages.
 */
export function parseSimpleYaml(file: SourceFile): YamlNode | undefined {
  if (UNUSUAL.test(file.text)) return undefined;
  try {
    return new YamlNode(new Reader(file).document(), { file, offset: 0 }, file.path);
  } catch (error) {
    // A line of megabytes can overflow a pattern's stack.
    if (error === GIVE_UP || error instanceof RangeError) return undefined;
    throw error;
  }
}

class Reader {
  readonly #text: string;
  #offset = 0;
  /** The column of the value that starts the current line or follows its dash. At the end of the text it is -1. */
  #column = 0;
  #values = 0;

  constructor(private readonly file: SourceFile) {
    this.#text = file.text;
  }

  document(): YamlContent {
    if (this.#take(DOCUMENT_START) !== undefined || /^[ \n#]/.test(this.#text)) this.#nextLine();
    const content = this.#value(-1, 'the list', 0, true);
    if (this.#column !== -1) throw GIVE_UP;
    return content;
  }

  /** Reads up to the next line that is no part of it. A list's items go by `name`. */
  #value(parentColumn: number, name: string, depth: number, mayBeBlock: boolean): YamlContent {
    if (mayBeBlock && this.#isAtDash()) return this.#list(name, depth);
    const start = this.#offset;
    if (parentColumn >= 0 && this.#isAtOneOf('|>')) return this.#blockText(parentColumn, depth);
    const content = this.#inline(PLAIN, name, depth);
    if (!mayBeBlock || this.#text[this.#offset] !== ':') {
      this.#nextLine();
      return content;
    }
    this.#offset = start;
    return this.#mapping(depth);
  }

  #mapping(depth: number): YamlContent {
    const column = this.#column;
    const entries = new Map<string, YamlNode>();
    while (this.#column === column) {
      this.#addEntry(entries, PLAIN, depth, (name) => {
        if (!this.#isAtOneOf('\n#')) return this.#value(column, name, depth + 1, false);
        this.#nextLine();
        const hasValue = this.#column > column || (this.#column === column && this.#isAtDash());
        return hasValue ? this.#value(column, name, depth + 1, true) : this.#plain('', depth + 1);
      });
    }
    return { kind: 'mapping', entries };
  }

  #list(name: string, depth: number): YamlContent {
    const column = this.#column;
    const items: YamlNode[] = [];
    while (this.#column === column && this.#isAtDash()) {
      const dash = this.#offset++;
      this.#skip(SPACES);
      this.#column += this.#offset - dash;
      const place = { file: this.file, offset: this.#offset };
      items.push(new YamlNode(this.#value(column, 'the list', this.#deeper(depth), true), place, name));
    }
    return { kind: 'list', items };
  }

  #addEntry(entries: Map<string, YamlNode>, plain: RegExp, depth: number, read: (name: string) => YamlContent): void {
    const offset = this.#offset;
    const key = this.#scalar(plain, depth + 1);
    const name = key.written ?? String(key.value);
    const isKey = this.#text[this.#offset++] === ':' && this.#isAtOneOf(' \n');
    if (!isKey || name === '<<' || entries.has(name) || this.#offset - offset > LONGEST_KEY) throw GIVE_UP;
    this.#skip(SPACES);
    entries.set(name, new YamlNode(read(name), { file: this.file, offset }, name, key.value));
  }

  #inline(plain: RegExp, name: string, depth: number): YamlContent {
    const first = this.#text[this.#offset];
    if (first === '[') {
      const items: YamlNode[] = [];
      this.#untilBracket(']', () => {
        const place = { file: this.file, offset: this.#offset };
        items.push(new YamlNode(this.#inline(PLAIN_IN_FLOW, 'the list', this.#deeper(depth)), place, name));
      });
      return { kind: 'list', items };
    }
    if (first !== '{') return this.#scalar(plain, depth);
    const entries = new Map<string, YamlNode>();
    this.#untilBracket('}', () =>
      this.#addEntry(entries, PLAIN_IN_FLOW, depth, (key) => this.#inline(PLAIN_IN_FLOW, key, depth + 1)),
    );
    return { kind: 'mapping', entries };
  }

  #untilBracket(bracket: string, readItem: () => void): void {
    do {
      this.#offset += 1;
      this.#skip(SPACES);
      if (this.#text[this.#offset] === bracket) break;
      readItem();
      this.#skip(SPACES);
    } while (this.#text[this.#offset] === ',');
    if (this.#text[this.#offset++] !== bracket) throw GIVE_UP;
  }

  #scalar(plain: RegExp, depth: number): YamlContent & { kind: 'scalar' } {
    const text = this.#take(plain);
    if (text !== undefined) return this.#plain(text, depth);
    const quoted = this.#take(QUOTED);
    if (quoted === undefined) throw GIVE_UP;
    this.#deeper(depth);
    return {
      kind: 'scalar',
      value: quoted[0] === '"' ? JSON.parse(quoted) : quoted.slice(1, -1).replaceAll("''", "'"),
    };
  }

  #plain(written: string, depth: number): YamlContent & { kind: 'scalar' } {
    this.#deeper(depth);
    const value = resolvePlain(written);
    return typeof value === 'string' ? { kind: 'scalar', value } : { kind: 'scalar', value, written };
  }

  /** After `|` or `>`. */
  #blockText(parentColumn: number, depth: number): YamlContent {
    this.#deeper(depth);
    BLOCK_HEADER.lastIndex = this.#offset;
    const [, style, strips, indent = ''] = BLOCK_HEADER.exec(this.#text) ?? [];
    if (indent.length <= parentColumn) throw GIVE_UP;
    this.#offset = BLOCK_HEADER.lastIndex - indent.length - 1;
    const block = this.#take(new RegExp(`(?:(?:\\n *(?=\\n))*\\n${indent} *[^ \\n].*)+`, 'y')) ?? '';
    const lines = block.split('\n').map((line) => line.slice(indent.length));
    const ending = strips || this.#offset === this.#text.length ? '' : '\n';
    // Spaces beyond the indentation have rules of their own, in a folded block and in the lines after any.
    const after = this.#offset;
    this.#nextLine();
    const isFolded = style === '>';
    if (this.#text.slice(after, this.#offset).includes(`${indent} `) || (isFolded && lines.some(isIndented)))
      throw GIVE_UP;
    const text = lines.slice(1).join('\n');
    return { kind: 'scalar', value: (isFolded ? text.replace(/\n(\n*)/g, (_, more) => more || ' ') : text) + ending };
  }

  /** Counts a value, generously: what comes near a limit is left to the reader that can report it. */
  #deeper(depth: number): number {
    this.#values += 2;
    if (depth + 2 > LIMITS.yamlDepth || this.#values > LIMITS.yamlValues) throw GIVE_UP;
    return depth + 1;
  }

  #isAtDash(): boolean {
    return this.#text.startsWith('- ', this.#offset);
  }

  /** The end of the text counts as the end of a line. */
  #isAtOneOf(characters: string): boolean {
    return characters.includes(this.#text[this.#offset] ?? '\n');
  }

  #nextLine(): void {
    if (!this.#skip(LINE_END)) throw GIVE_UP;
    const isAtEnd = this.#offset === this.#text.length;
    this.#column = isAtEnd ? -1 : this.#offset - this.#text.lastIndexOf('\n', this.#offset) - 1;
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#offset;
    if (!pattern.test(this.#text)) return false;
    this.#offset = pattern.lastIndex;
    return true;
  }

  #take(pattern: RegExp): string | undefined {
    const start = this.#offset;
    return this.#skip(pattern) ? this.#text.slice(start, this.#offset) : undefined;
  }
}

function isIndented(line: string): boolean {
  return line.startsWith(' ');
}
