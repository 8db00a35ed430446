import { createHash } from 'node:crypto';

/** What a node is made from: a digest for each part. That of an input has `input ` and its unique id for a name. */
export type Parts = Readonly<Record<string, string>>;

/** What is kept of a node's last good build, or a test's last pass. Each release trusts only its own. */
export interface NodeState {
  readonly parts: Parts;
  /** Why the same parts need not give the same rows. */
  readonly doubt?: string | undefined;
  /** Whether another load of the same parts might change the table. */
  readonly isUnsettled?: boolean | undefined;
  /** How its relation, and an external model's files, were left. */
  readonly stamp?: string;
  readonly definition?: string | undefined;
  readonly content?: string | undefined;
  readonly exported?: string | undefined;
  /** The comment on a landing table. */
  readonly landing?: string | undefined;
}

/** Thrown where it cannot be told whether a node has changed. Its message is the reason why the node runs. */
export class Doubt extends Error {}

export const INPUT = 'input ';

/** A digest of plain data. Where something is written says nothing of what it does. */
export function digest(...values: unknown[]): string {
  const json = JSON.stringify(values, (key, value) => (key === 'place' || key === 'yaml' ? undefined : value));
  return createHash('sha256').update(json).digest('base64url').slice(0, 22);
}
