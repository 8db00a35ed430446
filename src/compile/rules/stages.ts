import { didYouMean, StarloomError } from '../../errors/index.js';
import { setting } from '../config/setting.js';
import { NodeLookup } from '../lookup.js';
import { type BuildNode, isEphemeral, isReferable, type Node } from '../nodes.js';
import type { Parser } from '../parse/parser.js';
import { type ReadRule, readRules } from './read-rules.js';
import { inRuleOrder, type Rule } from './rule.js';

/** The columns that tell a stage's rows apart. None if it declares none. */
export function rowKeyOf({ config, star }: BuildNode): string[] {
  const split = (key: string): string[] =>
    config.texts(key).flatMap((text) => text.split(',').map((part) => part.trim()));
  if (config.values.rowKey.length) return split('row_key');
  if (star?.kind === 'fact') return star.grain.map(({ name }) => name);
  // One load may bring several versions of a member.
  if (star?.kind === 'dimension') return [...star.naturalKey, star.effectiveAt ?? []].flat().map(({ name }) => name);
  return ['grain', 'natural_key', 'unique_key'].map(split).find((names) => names.length) ?? [];
}

/** Gives each stage its rules. */
export function withRules(parser: Parser, nodes: readonly Node[]): readonly Node[] {
  const { problems, projectContext } = parser;
  const read = readRules(projectContext.project.ruleFiles, problems);
  if (!read.length) return nodes;
  const stages = new Map<Node, Rule[]>();
  const findStage = stageFinder(parser, nodes);
  for (const each of read) {
    const stage = problems.attempt(() => findStage(each));
    if (stage) stages.set(stage, [...(stages.get(stage) ?? []), each.rule]);
  }
  return nodes.map((node) => {
    const rules = stages.get(node);
    return rules && isReferable(node) ? asStage(parser, node, inRuleOrder(rules)) : node;
  });
}

function stageFinder(parser: Parser, nodes: readonly Node[]): (read: ReadRule) => BuildNode | undefined {
  const { project } = parser.projectContext;
  const referable = nodes.filter(isReferable);
  const lookups = [true, false].map(
    (isEnabled) =>
      new NodeLookup(
        referable.filter(({ config }) => config.values.enabled === isEnabled),
        project,
      ),
  );
  return ({ rule, stage: field }) => {
    const [, packageName = null, name = rule.stage, version = null] =
      /^(?:([^.]+)\.(?!v\d))?([^.]+)(?:\.v(.+))?$/.exec(rule.stage) ?? [];
    const reference = { name, packageName, version, place: field.place };
    const [stage, disabled] = lookups.map((lookup) => lookup.ref(reference, project.root.name));
    if (stage?.resourceType === 'snapshot') {
      throw field.error(`'${name}' is a snapshot, whose history no rule changes`, 'adjust its parent or its child');
    }
    if (stage && !rowKeyOf(stage).length) {
      const hint = `give '${name}' the config 'row_key', with the columns that tell its rows apart`;
      throw field.error(`'${name}' has no key, so the audit trail could not name its rows`, hint);
    }
    if (stage || parser.unread.mentions(name)) return stage;
    if (disabled) throw field.error(`the stage '${name}' is disabled`);
    const names = referable.map((node) => node.name);
    const message = `there is no model or seed named '${rule.stage}'`;
    throw new StarloomError({ message, place: field.place, hint: didYouMean(name, names) });
  };
}

function asStage({ problems }: Parser, node: BuildNode, rules: readonly Rule[]): BuildNode {
  const place = rules[0]?.place ?? node.place;
  const approved = rules.filter(({ approval, scenarios }) => approval && !scenarios.length);
  const versions = approved.map(({ id, version }) => `${id}@${version}`);
  const settings = [
    // So that the manifest has them, and `state:modified` sees a changed rule.
    ...(versions.length ? [setting('adjustment_rules', versions, place)] : []),
    // Adjusted rows need a relation that holds them.
    ...(isEphemeral(node) ? [setting('materialized', 'view', place)] : []),
  ];
  return { ...node, rules, config: node.config.with(settings, problems) };
}
