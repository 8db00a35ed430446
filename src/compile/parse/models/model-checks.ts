import type { BuildNode } from '../../nodes.js';
import type { Parser } from '../parser.js';

const BATCH_SIZES = ['hour', 'day', 'month', 'year'];

/** Reports the settings of an enabled model that do not go together. */
export function checkModel(parser: Parser, node: BuildNode): void {
  const { problems } = parser;
  const { config, code, name, place } = node;
  if (!code.raw && parser.isStrict(node.packageName)) {
    problems.error({ message: 'this model is empty', place, hint: 'write a select, or remove it' });
  }
  const materialized = config.values.materialized;
  if (materialized === 'ephemeral' && config.values.access === 'public') {
    const message = `'${name}' is ephemeral, so it has no relation to make public`;
    problems.error({ message, place: config.placeOf('access') });
  }
  checkPrimaryKeys(parser, node);
  if (config.isGiven('contract') && config.values.contract.get('enforced') === true) checkContract(parser, node);
  if (materialized === 'incremental' && config.values.incrementalStrategy === 'microbatch') checkBatches(parser, node);
}

function checkPrimaryKeys({ problems }: Parser, { name, model, columns }: BuildNode): void {
  const isKey = ({ type }: { type: string }): boolean => type === 'primary_key';
  const ofColumns = columns.flatMap(({ constraints }) => constraints.find(isKey) ?? []);
  const second = ofColumns[model?.constraints.some(isKey) ? 0 : 1];
  if (!second) return;
  const hint = "name all of the key's columns in one constraint of the model: {type: primary_key, columns: [a, b]}";
  problems.error({ message: `'${name}' has more than one primary key`, place: second.place, hint });
}

function checkContract({ problems }: Parser, { name, config, columns, code, properties }: BuildNode): void {
  const place = config.placeOf('contract');
  const materialized = config.values.materialized;
  if (materialized === 'incremental' && !['append_new_columns', 'fail'].includes(config.values.onSchemaChange ?? '')) {
    const message = `'${name}' is incremental and has a contract, so its 'on_schema_change' must be append_new_columns or fail`;
    problems.error({ message, place: config.placeOf('on_schema_change') ?? place });
  }
  if (!properties) return;
  if (!columns.length) {
    const hint = "list them under 'columns:', each with its 'data_type'";
    problems.error({ message: `the contract of '${name}' has no columns`, place: properties.place, hint });
  }
  if (code.language !== 'sql') problems.error({ message: 'only a SQL model can have a contract', place });
  const unheeded = columns.flatMap(({ constraints }) => constraints).find((each) => each.warnUnsupported);
  if (unheeded && (materialized === 'view' || materialized === 'ephemeral')) {
    problems.warn({
      event: 'UnsupportedConstraintMaterialization',
      message: `the constraints of '${name}' have no effect, since it is no table`,
      place: unheeded.place,
      hint: "to silence this, give them 'warn_unsupported: false'",
    });
  }
}

function checkBatches({ problems, projectContext }: Parser, { name, config, packageName }: BuildNode): void {
  const isOwnStrategy = projectContext.macros.findOwn('get_incremental_microbatch_sql', packageName);
  if (isOwnStrategy && !projectContext.project.flag('require_batched_execution_for_custom_microbatch_strategy')) return;
  for (const key of ['event_time', 'begin', 'batch_size']) {
    if (config.text(key)) continue;
    problems.error({
      message: `the microbatch model '${name}' has no '${key}'`,
      place: config.placeOf('incremental_strategy'),
    });
  }
  const size = config.values.batchSize;
  if (size && !BATCH_SIZES.includes(size)) {
    const message = `'batch_size' must be one of ${BATCH_SIZES.join(', ')}, not '${size}'`;
    problems.error({ message, place: config.placeOf('batch_size') });
  }
}
