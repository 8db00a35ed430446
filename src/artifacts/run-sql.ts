import { isBuildNode, runPath } from '../compile/index.js';
import type { Outcome } from '../run/index.js';
import { maskSqlSecrets } from './sql-secrets.js';
import type { TargetFolder } from './target-folder.js';

/** The query comment, which every statement of a node repeats. */
const LEADING_COMMENT = /^\/\* (?:(?!\*\/).)* \*\/\n/s;
const CHANGES_NOTHING =
  /^(select|with(?!.*\b(?:insert|update|delete|merge)\b)|show|describe|pragma|begin|commit|rollback|savepoint|release|set|reset)\b/is;

/**
 * Writes to `run/` what was sent for a node: the statements that hold its select, and those that write.
 * Look-ups in the catalog and transaction control are left out.
 */
export function writeRunSql(target: TargetFolder, { node, statements = [] }: Outcome, compiledSql = ''): void {
  if (!isBuildNode(node) || node.resourceType === 'operation') return;
  const select = compiledSql.trim();
  const kept = statements
    .map((text) => text.replace(LEADING_COMMENT, '').trim())
    .filter((text) => !CHANGES_NOTHING.test(text) || (select !== '' && text.includes(select)));
  if (!kept.length) return;
  // A statement may end in a line comment, which would swallow a semicolon after it.
  const script = kept.map((text) => `${text}${/--[^\n]*$/.test(text) ? '\n' : ''};\n`).join('\n');
  if (target.write(runPath(node), maskSqlSecrets(target.mask(script)))) target.ran.add(node.uniqueId);
}
