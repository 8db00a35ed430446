import type { AuditTrail } from '../../adjust/index.js';
import { isReferable } from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import { checkFormat, ownSchema, ownSchemasOf } from '../../state/index.js';
import { type ProjectOptions, withProject } from '../../workspace/index.js';

/** The options of `adjustLog`. */
export interface AdjustLogOptions extends ProjectOptions {
  /** A `rule_id`. */
  readonly rule?: string | undefined;
  readonly stage?: string | undefined;
  /** Only so many of the newest entries. Default: all. */
  readonly limit?: number | undefined;
}

/**
 * The audit trail: which rule changed which value of which row, and who approved it.
 *
 * @example
 * const { entries } = await adjustLog({ projectDir: 'shop' });
 */
export function adjustLog(options: AdjustLogOptions = {}): Promise<AuditTrail> {
  return withProject('adjust log', options, async ({ manifest, pool }) => {
    const { rule, stage, limit } = options;
    if (limit !== undefined && !(Number.isInteger(limit) && limit >= 0))
      throw new StarloomError('--limit takes a whole number, 0 or more');
    const { readTrail, stageName } = await import('../../adjust/index.js');
    const nodes = [...manifest.nodes.values()].filter(isReferable);
    return pool.use(async (session) => {
      await checkFormat(session, ownSchema(manifest.warehouse), await session.schemas());
      const read = async (filter: AdjustLogOptions): Promise<AuditTrail[]> => {
        const trails: AuditTrail[] = [];
        for (const schema of ownSchemasOf(session, nodes)) trails.push(await readTrail(session, schema, filter));
        return trails;
      };
      const trails = await read(options);
      if (!trails.some(({ rules }) => rules.length)) {
        // An empty trail for a misspelt name would pass for a rule that never changed anything.
        const past = (await read({ limit: 0 })).flatMap(({ rules }) => rules);
        refuseUnknown('rule', rule, [
          ...past.map(({ ruleId }) => ruleId),
          ...nodes.flatMap(({ rules = [] }) => rules.map(({ id }) => id)),
        ]);
        refuseUnknown('stage', stage, [...past.map((each) => each.stage), ...nodes.map(stageName)]);
      }
      const inTime = <T extends { appliedAt: string }>(rows: T[]): T[] =>
        rows.sort((a, b) => a.appliedAt.localeCompare(b.appliedAt));
      return {
        entries: inTime(trails.flatMap(({ entries }) => entries)).slice(limit ? -limit : 0),
        total: trails.reduce((sum, { total }) => sum + total, 0),
        rules: inTime(trails.flatMap(({ rules }) => rules)),
      };
    });
  });
}

function refuseUnknown(kind: string, name: string | undefined, known: readonly string[]): void {
  if (name === undefined || known.includes(name)) return;
  throw new StarloomError({
    message: `neither the project nor its audit trail has a ${kind} '${name}'`,
    hint: didYouMean(name, known),
  });
}
