import { printable } from '../../errors/index.js';
import type { NodeSummary } from '../../index.js';

export function counted(count: number, noun: string): string {
  const plural = noun.endsWith('is') ? noun.replace(/is$/, 'es') : `${noun.replace(/(?<![aeiou])y$/, 'ie')}s`;
  return `${count} ${count === 1 ? noun : plural}`;
}

export function typeName({ resourceType }: NodeSummary): string {
  return resourceType === 'operation' ? 'hook' : resourceType.replace('_', ' ');
}

/** `3 models, 1 seed` */
export function countedTypes(nodes: readonly NodeSummary[]): string {
  const counts = new Map<string, number>();
  for (const node of nodes) counts.set(typeName(node), (counts.get(typeName(node)) ?? 0) + 1);
  return (
    [...counts]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([type, count]) => counted(count, type))
      .join(', ') || 'no nodes'
  );
}

export { printable };

/** A template's message, made printable. Packages colour theirs on purpose, so the codes for colours are kept. */
export function withOnlyColors(message: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a colour's code starts with the escape character.
  const parts = message.replaceAll('\r\n', '\n').split(/(\x1b\[[\d;]*m)/);
  return parts.map((part, index) => (index % 2 ? part : printable(part))).join('');
}
