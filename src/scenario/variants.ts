import { stageName } from '../adjust/index.js';
import {
  type BuildNode,
  inRuleOrder,
  isReferable,
  type Manifest,
  type Rule,
  rowKeyOf,
  rulesInScenario,
  UNADJUSTED,
} from '../compile/index.js';
import { didYouMean, StarloomError } from '../errors/index.js';
import { md5 } from '../project/index.js';
import type { RelationName } from '../sql/index.js';
import type { Dialect } from '../warehouse/index.js';

const HASH_LENGTH = 8;

/** One set of rules, and the schema that it is built in. */
export interface Variant {
  readonly name: string;
  /** The stage that the scenario's own rules are tried at. */
  readonly at: BuildNode | undefined;
  readonly schema: string;
  rulesOf(node: BuildNode, dataDate: string): readonly Rule[];
}

/** One for each scenario, or for each pair of a scenario and a stage. */
export function variantsOf(manifest: Manifest, names: readonly string[], stages: readonly BuildNode[]): Variant[] {
  const rules = [...manifest.nodes.values()].filter(isReferable).flatMap((node) => node.rules ?? []);
  const known = [...new Set(rules.flatMap(({ scenarios }) => scenarios)), UNADJUSTED];
  const listed = `the scenarios are: ${known.join(', ')}. A rule names its own under 'scenarios'`;
  if (!names.length) throw new StarloomError({ message: 'name a scenario to run', hint: listed });
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new StarloomError({
      message: `there is no scenario '${unknown}'`,
      hint: didYouMean(unknown, known) ?? listed,
    });
  if (stages.length && names.every((name) => name === UNADJUSTED))
    throw new StarloomError(`'${UNADJUSTED}' has no rules for --at to try`);
  stages.forEach(checkStage);

  return [...new Set(names)].flatMap((name): Variant[] => {
    const inScenario = (node: BuildNode, date: string): Rule[] => rulesInScenario(node.rules, date, name);
    if (!stages.length || name === UNADJUSTED)
      return [{ name, at: undefined, schema: schemaOf(manifest, name), rulesOf: inScenario }];
    const own = rules.filter(({ scenarios }) => scenarios.includes(name));
    return [...new Set(stages)].map((at) => ({
      name,
      at,
      schema: schemaOf(manifest, `${name}_at_${stageName(at)}`),
      rulesOf: (node, date) =>
        inRuleOrder([
          ...inScenario(node, date).filter(({ scenarios }) => !scenarios.length),
          ...(node.uniqueId === at.uniqueId ? rulesInScenario(own, date, name) : []),
        ]),
    }));
  });
}

function checkStage(node: BuildNode): void {
  const { name, place } = node;
  if (node.resourceType === 'snapshot') {
    const message = `'${name}' is a snapshot, whose history no rule changes`;
    throw new StarloomError({ message, hint: 'try the rules at its parent or its child' });
  }
  if (rowKeyOf(node).length) return;
  const hint = `give '${name}' the config 'row_key', with the columns that tell its rows apart`;
  throw new StarloomError({ message: `'${name}' has no key, so rules cannot be tried at it`, place, hint });
}

export function schemaOf({ warehouse, dialect }: Manifest, label: string): string {
  const plain = label.toLowerCase().replace(/[^a-z0-9_]/g, '_');
  const name = `${warehouse.schema}_scenario_${plain}`;
  return fitted(dialect, plain === label ? name : `${name}_${md5(label).slice(0, HASH_LENGTH)}`);
}

/** Each keeps its identifier. Of several with the same, those outside the target's schema take theirs as a prefix. */
export function relationsIn(
  manifest: Manifest,
  schema: string,
  nodes: readonly BuildNode[],
): Map<string, RelationName> {
  const namesakes = new Map<string, number>();
  const keyOf = ({ relation }: BuildNode): string => relation.identifier.toLowerCase();
  for (const node of nodes) namesakes.set(keyOf(node), (namesakes.get(keyOf(node)) ?? 0) + 1);
  return new Map(
    nodes.map((node) => {
      const { relation } = node;
      const keepsName = namesakes.get(keyOf(node)) === 1 || relation.schema === manifest.warehouse.schema;
      const identifier = keepsName
        ? relation.identifier
        : fitted(manifest.dialect, `${relation.schema}__${relation.identifier}`);
      // The schema is made under its exact name.
      const quoting = relation.quoting && { ...relation.quoting, schema: true };
      return [node.uniqueId, { ...relation, schema, identifier, quoting }];
    }),
  );
}

/** A name that the warehouse would cut short ends in a hash, so that it stays unlike any other. */
function fitted({ longestName }: Dialect, name: string): string {
  if (Buffer.byteLength(name) <= longestName) return name;
  const letters = [...name];
  while (Buffer.byteLength(letters.join('')) > longestName - HASH_LENGTH - 1) letters.pop();
  return `${letters.join('')}_${md5(name).slice(0, HASH_LENGTH)}`;
}
