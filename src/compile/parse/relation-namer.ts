import { StarloomError } from '../../errors/index.js';
import { immediately } from '../../project/index.js';
import type { RelationName } from '../../sql/index.js';
import { callValue, isTruthy, toStr } from '../../template/index.js';
import { DeferredDict } from '../context/deferred-dict.js';
import { changePolicy } from '../context/relation.js';
import { nodeType } from '../dbt-shape/enums.js';
import { nodeObject } from '../dbt-shape/model-value.js';
import { type BuildNode, makesRelation } from '../nodes.js';
import type { ProjectContext } from '../project-context.js';
import { ParseScope } from './parse-scope.js';

const PARTS = ['database', 'schema', 'alias'] as const;
type Part = (typeof PARTS)[number];

/** Names a node's relation, through the project's `generate_…_name` macros where it has them. */
export class RelationNamer {
  /** Whether a naming macro has read `data_date`. */
  readsDataDate = false;
  /** By package. */
  readonly #overridden = new Map<string, readonly Part[]>();

  constructor(private readonly projectContext: ProjectContext) {}

  /** What a node is called before its configs are known. */
  provisional(name: string): RelationName {
    const { warehouse, quoting } = this.projectContext;
    return { database: warehouse.database, schema: warehouse.schema, identifier: name, quoting };
  }

  name(node: BuildNode): RelationName {
    const { config } = node;
    const fixed = (key: string): string | undefined =>
      node.resourceType === 'snapshot' ? config.text(key) : undefined;
    const database = fixed('target_database') || this.#part('database', node, {});
    const schema = fixed('target_schema') || this.#part('schema', node, { database });
    const identifier = this.#part('alias', node, { database, schema });
    if ((!schema || !identifier) && isStored(node)) {
      const part = schema ? 'alias' : 'schema';
      throw new StarloomError(`generate_${part}_name gives '${node.name}' no ${part}`);
    }
    const quoting = config.isGiven('quoting')
      ? changePolicy(this.projectContext.quoting, config.values.quoting)
      : this.projectContext.quoting;
    return { database: database || null, schema, identifier, quoting };
  }

  /** `named` are the parts that come before it. */
  #part(part: Part, node: BuildNode, named: Partial<RelationName>): string {
    if (!this.#overriddenIn(node.packageName).includes(part)) return this.#standard(part, node);
    const macroName = `generate_${part}_name`;
    const { macros } = this.projectContext;
    const owner = macros.findOwn(macroName, node.packageName)?.packageName ?? this.projectContext.project.root.name;
    const scope = new ParseScope(this.projectContext, owner, undefined, node.place);
    const custom = node.config.get(part) ?? null;
    // Such a macro is called for every node, and seldom reads more of it than these.
    const known = {
      name: node.name,
      resource_type: nodeType(node.resourceType),
      package_name: node.packageName,
      path: node.path,
    };
    const model = new DeferredDict(known, () =>
      // Without `created_at`, so that a name can be kept from one command to the next.
      nodeObject({ ...node, relation: { ...node.relation, ...named } }, this.projectContext, false),
    );
    const name = immediately(callValue(scope.lookup(macroName) ?? null, [custom, model]));
    this.readsDataDate ||= scope.readsDataDate;
    return name === null ? '' : toStr(name).trim();
  }

  #overriddenIn(packageName: string): readonly Part[] {
    let parts = this.#overridden.get(packageName);
    if (!parts) {
      parts = PARTS.filter((part) => this.projectContext.macros.isOverridden(`generate_${part}_name`, packageName));
      this.#overridden.set(packageName, parts);
    }
    return parts;
  }

  /** What the built-in macros give. Most projects have no others, and this spares three renders a node. */
  #standard(part: Part, { config, name, model }: BuildNode): string {
    const { database, schema } = this.projectContext.warehouse;
    const custom = config.text(part)?.trim();
    if (part === 'database') return custom ?? database;
    if (part === 'schema') return custom === undefined ? schema : `${schema}_${custom}`;
    return (
      custom || (model && isTruthy(model.version) ? `${name}_v${toStr(model.version).replaceAll('.', '_')}` : name)
    );
  }
}

/** Whether the node's name is ever used for a relation in the warehouse. */
function isStored(node: BuildNode): boolean {
  const { resourceType, config } = node;
  if (!config.values.enabled) return false;
  return resourceType === 'test'
    ? config.values.storeFailures === true
    : resourceType === 'function' || makesRelation(node);
}
