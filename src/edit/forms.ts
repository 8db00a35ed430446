import * as v from 'valibot';
import { MISSING_POLICIES, OPERATIONS, OPERATORS, ROLL_UPS } from '../definitions/index.js';

/** What the studio's forms send. Nodes go by their unique ids, and an empty text is a field that was left blank. */

const text = v.string();
const texts = v.array(text);
const pairs = v.array(v.tuple([text, text]));

export const ConditionForm = v.object({
  field: text,
  operator: v.picklist(Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]),
  values: texts,
});

const named = { name: text, folder: text, description: text };
const selected = { ...named, node: text, conditions: v.array(ConditionForm) };
/** Blank for the project's default. */
const materialized = v.picklist(['', 'view', 'table']);
/** Column names, in order. An empty list means all columns. */
const columns = texts;

export const ModelForm = v.variant('kind', [
  v.object({ kind: v.literal('sql'), ...named, text }),
  v.object({ kind: v.literal('filter'), ...selected, materialized, columns }),
  v.object({
    kind: v.literal('join'),
    ...selected,
    materialized,
    columns,
    joins: v.array(
      v.object({
        node: text,
        keepsUnmatched: v.boolean(),
        /** 0 for the first node, 1 for that of the first join, and so on. */
        onto: v.pipe(v.number(), v.integer(), v.minValue(0)),
        /** A column of `onto`, and one of `node`. */
        on: pairs,
        /** None is none. */
        columns: texts,
      }),
    ),
  }),
  v.object({
    kind: v.literal('aggregate'),
    ...selected,
    materialized,
    by: texts,
    /** A `count` with no column counts rows. */
    measures: v.array(v.object({ rollUp: v.picklist(ROLL_UPS), column: text, name: text })),
  }),
  v.object({
    kind: v.literal('dimension'),
    ...selected,
    columns,
    naturalKey: texts,
    keepsHistory: v.boolean(),
    effectiveAt: text,
    hasUnknownMember: v.boolean(),
  }),
  v.object({
    kind: v.literal('fact'),
    ...selected,
    columns,
    grain: texts,
    dimensions: v.array(
      v.object({ node: text, key: text, match: pairs, at: text, as: text, missing: v.picklist(MISSING_POLICIES) }),
    ),
    measures: v.array(v.object({ rollUp: v.picklist(ROLL_UPS), column: text })),
  }),
]);

export const RuleForm = v.object({
  id: text,
  node: text,
  reason: text,
  priority: text,
  conditions: v.array(ConditionForm),
  adjustments: v.array(v.object({ field: text, operation: v.picklist(OPERATIONS), value: v.nullable(text) })),
  effectiveDate: text,
  expiryDate: text,
  scenarios: texts,
});

/** A rule as someone saw it. */
export const SeenRule = v.object({ id: text, version: text });

export const RuleDraft = v.object({
  form: RuleForm,
  /** The rule that it changes. */
  was: v.optional(SeenRule),
  /** The file for a new one. */
  path: text,
  /** For a stage that declares no key. */
  rowKey: texts,
});

export type ConditionForm = v.InferOutput<typeof ConditionForm>;
export type ModelForm = v.InferOutput<typeof ModelForm>;
export type FormOf<Kind extends ModelForm['kind']> = Extract<ModelForm, { kind: Kind }>;
export type RuleForm = v.InferOutput<typeof RuleForm>;
export type SeenRule = v.InferOutput<typeof SeenRule>;
export type RuleDraft = v.InferOutput<typeof RuleDraft>;
