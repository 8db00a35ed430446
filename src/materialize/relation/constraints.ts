import type { Constraint } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { writtenAt } from '../../sql/index.js';
import { type Build, policyOf, warn } from '../build.js';
import { hasContract, referredKey } from './contract.js';

/**
 * For a warehouse that takes keys on trust and plans its queries by them, so that a false one gives wrong results.
 * dbt tests nothing here, so a dbt project is only warned.
 */
export async function testConstraints(build: Build): Promise<void> {
  const { node, session, dialect } = build;
  if (!session.warehouse.driver.capabilities.trustedConstraints || !hasContract(build)) return;
  if ((await session.find(node.relation))?.kind !== 'table') return;
  const all = [
    ...node.columns.flatMap(({ name, constraints }) =>
      constraints.map((each) => ({ ...each, columns: [dialect.identifier(name)] })),
    ),
    ...(node.model?.constraints ?? []),
  ];
  for (const constraint of all) {
    const { type, columns, expression, place } = constraint;
    const breach = breachOf(build, constraint);
    if (!breach || !(await session.query(writtenAt(`select 1 from ${breach} limit 1`, place))).rows.length) continue;
    const subject = type === 'check' ? expression : columns.join(', ');
    const diagnostic = {
      message: `a row of '${node.name}' violates ${type.replace('_', ' ')} constraint (${subject})`,
      place,
      hint: 'this warehouse does not enforce it, and a key that is false can make its queries give wrong results',
    };
    if (policyOf(build).isStrict) throw new StarloomError(diagnostic);
    warn(build, 'ConstraintViolated', diagnostic);
  }
}

/** What follows `from` in a select of the rows that break it. */
function breachOf(build: Build, constraint: Constraint): string | undefined {
  const { type, columns, expression } = constraint;
  const table = build.dialect.qualified(build.node.relation);
  if (type === 'check') return expression ? `${table} where not (${expression}\n)` : undefined;
  if (!columns.length) return undefined;
  const whole = `${table} as held where ${columns.map((each) => `${each} is not null`).join(' and ')}`;
  if (type === 'unique' || type === 'primary_key') return `${whole} group by ${columns.join(', ')} having count(*) > 1`;
  const referred = type === 'foreign_key' ? (referredKey(build, constraint) ?? expression) : undefined;
  const [, other, theirs] = /^(.+?)\s*\(([^()]+)\)\s*$/s.exec(referred ?? '') ?? [];
  if (!other || !theirs) return undefined;
  // A join could be planned away on the strength of this very key.
  return `(select ${columns.join(', ')} from ${whole} except select ${theirs} from ${other}) as orphans`;
}
