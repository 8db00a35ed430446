import { isCollection, isMap, isNode, isPair, type Node, type YAMLMap, type YAMLSeq } from 'yaml';
import {
  blockText,
  flowText,
  indented,
  isListOfMaps,
  isWrittenMap,
  itemText,
  valueText,
  type Written,
  type WrittenMap,
} from './yaml-text.js';

type Collection = YAMLMap | YAMLSeq;

/** An item of a list, or a pair of a mapping. */
export interface Entry {
  readonly parent: Collection;
  readonly index: number;
}

/** Each method gives the text with one change. `depth` is that of the collection, 0 at the top of the file. */
export class Splicer {
  constructor(
    private readonly text: string,
    private readonly isJson: boolean,
  ) {}

  /** For a file that has no value yet. */
  start(root: WrittenMap): string {
    const written = this.isJson ? JSON.stringify(root, null, 2) : blockText(root, true);
    return `${this.text.replace(/(?<=[^\n])$/, '\n')}${written}\n`;
  }

  replace({ parent, index }: Entry, value: Written, depth: number): string {
    const item = parent.items[index];
    const old = isPair(item) ? item.value : item;
    const [start, end] = [this.#start(old), this.#end(item)];
    const isInline = isNode(old) && start < end && !(isCollection(old) && !old.flow);
    const isBlock = !parent.flow && isListOfMaps(value);
    if (!isPair(item) || (isInline && !isBlock)) return this.#spliced(start, end, flowText(value, this.isJson));
    const written = parent.flow ? `: ${flowText(value, this.isJson)}` : valueText(value, depth === 0);
    const keyEnd = this.#end(item.key);
    // A comment beside the key stays there.
    const rest = isBlock ? this.text.slice(end, this.#lineEnd(end)) : '';
    const placed = indented(written, this.#column(this.#start(item))).replace(':', () => `:${rest}`);
    return this.#spliced(keyEnd, end + rest.length, placed);
  }

  /** `added` holds the one entry. */
  append(parent: Collection, added: WrittenMap | [Written], depth: number): string {
    const last = parent.items.at(-1);
    if (parent.flow) {
      const bare = flowText(added, this.isJson).slice(1, -1).trim();
      if (!last) return this.#spliced(this.#start(parent) + 1, this.#start(parent) + 1, bare);
      const [start, end] = [this.#start(last), this.#end(last)];
      if (!this.#opensLine(start)) return this.#spliced(end, end, `, ${bare}`);
      const isSpread = this.isJson && Array.isArray(added) && this.text.slice(start, end).includes('\n');
      const written = isSpread ? JSON.stringify(added[0], null, 2) : bare;
      return this.#spliced(end, end, indented(`,\n${written}`, this.#column(start)));
    }
    const start = this.#entryStart({ parent, index: parent.items.length - 1 });
    const column = this.#column(start);
    // Comments that are indented below the last entry belong to it.
    const below = new RegExp(String.raw`^(\n {${column + 1},}#.*)*`);
    const lineEnd = this.#lineEnd(this.#end(last));
    const at = lineEnd + (below.exec(this.text.slice(lineEnd))?.[0].length ?? 0);
    if (isWrittenMap(added)) return this.#spliced(at, at, indented(`\n${blockText(added, depth === 0)}`, column));
    const isBlock = isMap(last) && !last.flow;
    const isSpaced =
      parent.items.length > 1
        ? /\n\s*?\n( *#.*\n)* *$/.test(this.text.slice(this.#end(parent.items.at(-2)), start))
        : isBlock && depth === 1;
    return this.#spliced(at, at, indented(`${isSpaced ? '\n' : ''}\n${itemText(added[0], isBlock)}`, column));
  }

  remove(entry: Entry): string {
    const { parent, index } = entry;
    const [before, item, after] = [index - 1, index, index + 1].map((at) => parent.items[at]);
    const [start, end] = [this.#entryStart(entry), this.#end(item)];
    if (parent.flow) {
      if (after) return this.#spliced(start, end + (/^\s*,\s*/.exec(this.text.slice(end))?.[0].length ?? 0), '');
      const gap = before ? this.text.slice(this.#end(before), start) : '';
      const comma = /^\s*,/.exec(this.text.slice(end))?.[0] ?? '';
      return this.#spliced(gap.includes('#') ? start : start - gap.length, end + comma.length, '');
    }
    if (!this.#opensLine(start))
      return this.#spliced(start, after ? this.#entryStart({ parent, index: index + 1 }) : end, '');
    const [from, to] = [start - this.#column(start), this.#lineEnd(end) + 1];
    // Of the blank lines on both sides, one is enough.
    if (!before && after && this.text[to] === '\n') return this.#spliced(from, to + 1, '');
    const isDoubled = this.text.endsWith('\n\n', from) && (this.text[to] ?? '\n') === '\n';
    return this.#spliced(from - Number(isDoubled), to, '');
  }

  #spliced(start: number, end: number, written: string): string {
    return this.text.slice(0, start) + written + this.text.slice(end);
  }

  /** Where an entry starts, with the dash of an item. */
  #entryStart({ parent, index }: Entry): number {
    const { srcToken: token } = parent;
    const dashes = token?.type === 'block-seq' ? token.items.flatMap(({ start }) => start) : [];
    return dashes.filter(({ type }) => type === 'seq-item-ind')[index]?.offset ?? this.#start(parent.items[index]);
  }

  #start(item: unknown): number {
    return ((isPair(item) ? item.key : item) as Node | null)?.range?.[0] ?? 0;
  }

  /** After its last character, and so before any comment. */
  #end(item: unknown): number {
    if (isPair(item)) return this.#end(item.value ?? item.key);
    if (isCollection(item) && !item.flow) return this.#end(item.items.at(-1));
    return this.text.slice(0, (item as Node | null)?.range?.[1]).trimEnd().length;
  }

  #column(offset: number): number {
    return offset && offset - this.text.lastIndexOf('\n', offset - 1) - 1;
  }

  #opensLine(offset: number): boolean {
    return !this.text.slice(offset - this.#column(offset), offset).trim();
  }

  #lineEnd(offset: number): number {
    const found = this.text.indexOf('\n', offset);
    return found < 0 ? this.text.length : found;
  }
}
