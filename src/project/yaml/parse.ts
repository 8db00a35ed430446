import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { lineAt, type Place, type Problems, type SourceFile, StarloomError } from '../../errors/index.js';
import { Float, type Value } from '../../template/index.js';
import { LIMITS } from '../limits.js';
import { type YamlContent, YamlNode } from './node.js';
import { reindent } from './reindent.js';
import { resolvePlain } from './scalars.js';
import { parseSimpleYaml } from './simple-yaml.js';

export interface YamlOptions {
  /** Hears of duplicate keys. */
  readonly problems?: Problems;
  /** Gives the text as messages may quote it, at the same length. */
  readonly mask?: (text: string) => string;
}

const NULL: YamlContent = { kind: 'scalar', value: null };
const HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces',
  BAD_INDENT: 'check the indentation of this line and those before it',
  BLOCK_AS_IMPLICIT_KEY: "put quotes around a text that holds ': ', or check the indentation",
  UNEXPECTED_TOKEN: 'a text that starts with a quote, { or [ must be quoted as a whole',
};

export function parseYaml(source: SourceFile, options: YamlOptions = {}): YamlNode {
  const holdsSecrets = options.mask !== undefined && options.mask(source.text) !== source.text;
  return (holdsSecrets ? undefined : parseSimpleYaml(source)) ?? parseAnyYaml(source, options);
}

/** All of YAML, and every message about it. */
export function parseAnyYaml(source: SourceFile, { problems, mask = (text) => text }: YamlOptions = {}): YamlNode {
  const read = (text: string): { file: SourceFile; root: unknown; error: YAMLError | undefined } => {
    const { contents, errors } = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, prettyErrors: false });
    const error = errors.find(({ message }) => !message.startsWith('Comments must be separated'));
    return { file: { path: source.path, text: mask(text) }, root: contents, error };
  };
  let result = read(source.text);
  if (result.error) {
    const second = read(reindent(source.text));
    // An error on a line that was moved comes from an unclosed quote or bracket, which the first reading shows best.
    const line = second.error && lineAt({ file: second.file, offset: second.error.pos[0] });
    if (!line || result.file.text.split('\n')[line.line - 1]?.trimEnd() === line.text) result = second;
  }
  const { file, root, error } = result;
  if (error) throw syntaxError(error, file, mask(source.text) !== source.text);
  const builder = new TreeBuilder(file, problems);
  return new YamlNode(builder.content(root, 0), { file, offset: 0 }, source.path);
}

function syntaxError(error: YAMLError, file: SourceFile, holdsSecrets: boolean): StarloomError {
  const place = { file, offset: error.pos[0] };
  if (error.code === 'RESOURCE_EXHAUSTION') return tooDeep(place);
  const cause = error.code === 'MULTIPLE_DOCS' ? 'a file holds one document' : error.message;
  // Some of the parser's messages quote the text.
  const message = holdsSecrets ? 'invalid YAML' : `invalid YAML: ${cause}`;
  return new StarloomError({ code: 'YamlSyntax', message, place, hint: pastingHint(place) ?? HINTS[error.code] });
}

/** Text that was copied from a web page or a chat looks right, and is not. */
function pastingHint(place: Place): string | undefined {
  const { text } = lineAt(place);
  if (text.startsWith('```')) return "remove the Markdown fences around the file's text";
  return text.includes('\xa0') ? 'this line holds a no-break space: type a plain one in its place' : undefined;
}

function tooDeep(place: Place): StarloomError {
  return new StarloomError({ message: `YAML may nest at most ${LIMITS.yamlDepth} levels deep`, place });
}

class TreeBuilder {
  readonly #anchors = new Map<string, { content: YamlContent; size: number; length: number; height: number }>();
  #size = 0;
  /** The characters of the scalars so far, with aliases expanded. */
  #length = 0;
  #deepest = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly problems: Problems | undefined,
  ) {}

  content(unknownNode: unknown, depth: number): YamlContent {
    const node = unknownNode as Node | null;
    if (!node) return NULL;
    if (isAlias(node)) {
      const anchored = this.#anchors.get(node.source);
      if (!anchored) throw this.#error(node, `no anchor '&${node.source}' stands before this alias`);
      this.#length += anchored.length;
      if (this.#length > LIMITS.fileBytes) {
        throw this.#error(
          node,
          `a YAML file may hold at most ${LIMITS.fileBytes / 2 ** 20} MB of text, with its aliases expanded`,
        );
      }
      this.#count(node, anchored.size, depth + anchored.height);
      return anchored.content;
    }
    const [sizeBefore, lengthBefore, deepestBefore] = [this.#size, this.#length, this.#deepest];
    this.#deepest = 0;
    this.#count(node, 1, depth);
    const content = this.#read(node, depth);
    if (node.anchor) {
      const [size, length] = [this.#size - sizeBefore, this.#length - lengthBefore];
      this.#anchors.set(node.anchor, { content, size, length, height: this.#deepest - depth });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return content;
  }

  #read(node: Node, depth: number): YamlContent {
    if (isMap(node)) return { kind: 'mapping', entries: this.#entries(node, depth) };
    if (isSeq(node)) {
      const items = node.items.map(
        (item) => new YamlNode(this.content(item, depth + 1), this.#place(item), 'the list'),
      );
      return { kind: 'list', items };
    }
    if (!isScalar(node)) return NULL;
    this.#length += String(node.value ?? '').length;
    const value = this.#scalar(node);
    return typeof value === 'string'
      ? { kind: 'scalar', value }
      : { kind: 'scalar', value, written: String(node.value) };
  }

  #scalar({ value, tag, type, range }: Scalar): Value {
    const text = String(value ?? '');
    if (tag?.endsWith(':null')) return null;
    if (tag ? !tag.endsWith(':str') : type === 'PLAIN') {
      const resolved = resolvePlain(text);
      return typeof resolved === 'number' && tag?.endsWith(':float') ? new Float(resolved) : resolved;
    }
    // PyYAML adds no line end that the file lacks.
    const endsFile = type?.startsWith('BLOCK') && range?.[1] === this.file.text.length && !/\n *$/.test(this.file.text);
    return endsFile ? text.replace(/\n$/, '') : text;
  }

  #entries(map: YAMLMap, depth: number): Map<string, YamlNode> {
    const entries = new Map<string, YamlNode>();
    const merged: YamlNode[] = [];
    for (const pair of map.items) {
      const { name, key } = this.#key(pair.key as Node, depth);
      const node = new YamlNode(named(this.content(pair.value, depth + 1), name), this.#place(pair.key), name, key);
      if (name === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        merged.push(...(node.content.kind === 'list' ? node.content.items : [node]).toReversed());
        continue;
      }
      if (entries.has(name)) {
        const message = `'${name}' is given twice, and the first is ignored`;
        this.problems?.warn({ event: 'DuplicateYAMLKeysDeprecation', message, place: node.place });
      }
      entries.set(name, node);
    }
    return merged.length ? new Map([...merged.flatMap((node) => [...node.entries()]), ...entries]) : entries;
  }

  #key(node: Node, depth: number): { name: string; key: Value } {
    const content = this.content(node, depth + 1);
    if (content.kind !== 'scalar') {
      throw this.#error(node, 'a key must be plain text', 'put quotes around a value that starts with {{');
    }
    return { name: String(isScalar(node) ? node.value : content.value), key: content.value };
  }

  #count(node: Node, values: number, depth: number): void {
    this.#size += values;
    this.#deepest = Math.max(this.#deepest, depth);
    if (depth > LIMITS.yamlDepth) throw tooDeep(this.#place(node));
    if (this.#size > LIMITS.yamlValues) {
      throw this.#error(node, `a YAML file may hold at most ${LIMITS.yamlValues} values, with its aliases expanded`);
    }
  }

  #place(node: unknown): Place {
    return { file: this.file, offset: (node as Node | null)?.range?.[0] ?? 0 };
  }

  #error(node: Node, message: string, hint?: string): StarloomError {
    return new StarloomError({ code: 'YamlSyntax', message, place: this.#place(node), hint });
  }
}

/** A list's items go by the name of its key. */
function named(content: YamlContent, name: string): YamlContent {
  if (content.kind !== 'list') return content;
  return { kind: 'list', items: content.items.map((item) => new YamlNode(item.content, item.place, name)) };
}
