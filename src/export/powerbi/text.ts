/** A line of TMDL, or a line with those that are indented under it. What is false or undefined is left out. */
export type Block = string | false | undefined | Parent;

interface Parent extends ReadonlyArray<Block> {
  readonly 0: string;
}

export function tmdl(...blocks: readonly Block[]): string {
  return `${blocks.flatMap((block) => (block ? linesOf(block).join('\n') : [])).join('\n\n')}\n`;
}

function linesOf(block: Block): string[] {
  if (!block) return [];
  if (typeof block === 'string') return block.split('\n');
  const [head, children] = [block[0], block.slice(1)];
  const lines = children.flatMap((child) => (Array.isArray(child) ? ['', ...linesOf(child)] : linesOf(child)));
  return [...head.split('\n'), ...lines.map((line) => line && `\t${line}`)];
}

/** A name can hold no line end, and the engine trims it. */
export function objectName(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ').trim() || '_';
}

/** A name in quotes, as it stands in TMDL. */
export function quoted(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : daxTable(name);
}

/** The value of a text property. */
export function property(text: string): string {
  return /^\w+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

/** A declaration, under its description. */
export function described(description: string, declaration: string): string {
  const lines = description.trim() ? description.trim().split(/\r\n|[\n\r\v\f\u0085\u2028\u2029]/) : [];
  return [...lines.map((line) => `/// ${line.replace(/\p{Cc}/gu, ' ')}`.trimEnd()), declaration].join('\n');
}

/** An expression of several lines stands one level deeper than the properties of its object. */
export function expression(declaration: string, lines: readonly string[]): string {
  if (lines.length === 1) return `${declaration} = ${lines[0]}`;
  return [`${declaration} =`, ...lines.map((line) => `\t\t${line}`)].join('\n');
}

function daxTable(name: string): string {
  return `'${name.replaceAll("'", "''")}'`;
}

/** A measure, or with its table a column. */
export function daxField(name: string, table?: string): string {
  return `${table === undefined ? '' : daxTable(table)}[${name.replaceAll(']', ']]')}]`;
}

/** A text in M, where `#(` starts an escape. */
export function mText(text: string): string {
  const escaped = text
    .replaceAll('#(', '#(#)(')
    .replaceAll('"', '""')
    .replace(/[\p{Cc}\u2028\u2029]/gu, (each) => `#(${each.charCodeAt(0).toString(16).padStart(4, '0')})`);
  return `"${escaped}"`;
}
