export type Category = 'd' | 'D' | 's' | 'S' | 'w' | 'W';
export type CodeRange = readonly [lowest: number, highest: number];

/** One character out of a set. A literal and `.` are sets too. */
export interface CharacterSet {
  readonly kind: 'set';
  readonly negated: boolean;
  readonly members: readonly (CodeRange | Category)[];
  readonly flags: number;
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Node;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

export type Node =
  | CharacterSet
  | Repeat
  | { readonly kind: 'anchor'; readonly symbol: string; readonly flags: number }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Node[] }
  | { readonly kind: 'capture'; readonly group: number; readonly body: Node }
  | { readonly kind: 'look'; readonly opener: string; readonly body: Node }
  | { readonly kind: 'atomic'; readonly body: Node }
  | { readonly kind: 'reference'; readonly group: number; readonly flags: number }
  | { readonly kind: 'condition'; readonly group: number; readonly parts: readonly [Node, Node] };

export interface ParsedPattern {
  readonly root: Node;
  /** The flags that were passed, and those set at the start of the pattern. */
  readonly flags: number;
  /** The body of each group, in the order in which the groups close. */
  readonly groups: ReadonlyMap<number, Node>;
  readonly names: ReadonlyMap<string, number>;
}

export function childrenOf(node: Node): readonly Node[] {
  if ('parts' in node) return node.parts;
  return 'body' in node ? [node.body] : [];
}

export function canBeEmpty(node: Node, groups: ParsedPattern['groups']): boolean {
  const check = (child: Node | undefined): boolean => !child || canBeEmpty(child, groups);
  if (node.kind === 'set') return false;
  if (node.kind === 'reference') return check(groups.get(node.group));
  if (node.kind === 'look' || (node.kind === 'repeat' && node.least === 0)) return true;
  return node.kind === 'choice' || node.kind === 'condition' ? node.parts.some(check) : childrenOf(node).every(check);
}

/** Whether the node may try to match nothing before it tries to match something. */
export function triesEmptyFirst(node: Node, groups: ParsedPattern['groups']): boolean {
  if (node.kind === 'look' || node.kind === 'atomic' || !canBeEmpty(node, groups)) return false;
  if (node.kind === 'repeat' && node.isLazy && node.most > node.least) return true;
  if (node.kind === 'choice') {
    const first = node.parts.findIndex((part) => canBeEmpty(part, groups));
    if (node.parts.slice(first + 1).some(canConsume)) return true;
  }
  return childrenOf(node).some((child) => triesEmptyFirst(child, groups));
}

function canConsume(node: Node): boolean {
  return (
    node.kind === 'set' || node.kind === 'reference' || (node.kind !== 'look' && childrenOf(node).some(canConsume))
  );
}

export function groupsIn(node: Node): number[] {
  return [...(node.kind === 'capture' ? [node.group] : []), ...childrenOf(node).flatMap(groupsIn)];
}

/** The groups that take part in every match of the node. */
export function certainGroupsIn(node: Node): number[] {
  if (node.kind === 'choice' || node.kind === 'condition') return [];
  if ((node.kind === 'repeat' && node.least === 0) || (node.kind === 'look' && node.opener.endsWith('!'))) return [];
  return [...(node.kind === 'capture' ? [node.group] : []), ...childrenOf(node).flatMap(certainGroupsIn)];
}
