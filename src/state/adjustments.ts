import type { Session } from '../session/index.js';
import type { SchemaName } from '../sql/index.js';
import { ownTable } from './own-schema.js';

/** The first two are only ever added to, and are for auditors to read. */
export const ADJUSTMENT_TABLES = {
  adjustment_audit: {
    run_id: 'text',
    data_date: 'date',
    rule_id: 'text',
    stage: 'text',
    row_key: 'text',
    field: 'text',
    old_value: 'text',
    new_value: 'text',
    approved_by: 'text',
    applied_at: 'timestamp',
    action: 'text',
    step: 'bigint',
    rule_version: 'text',
  },
  adjustment_rules: {
    run_id: 'text',
    data_date: 'date',
    rule_id: 'text',
    stage: 'text',
    reason: 'text',
    approved_by: 'text',
    approved_at: 'timestamp',
    applied_at: 'timestamp',
    action: 'text',
    rule_version: 'text',
    definition: 'text',
  },
  adjustment_state: { relation: 'text', state: 'text' },
} as const;

export function adjustmentTable(session: Session, schema: SchemaName, name: keyof typeof ADJUSTMENT_TABLES): string {
  return session.dialect.qualified(ownTable(schema, name));
}

/** Whether a project with rules, or with a stage for them, has ever been built here. */
export async function hasAdjustmentTables(session: Session, schema: SchemaName): Promise<boolean> {
  return (await session.find(ownTable(schema, 'adjustment_state'))) !== undefined;
}
