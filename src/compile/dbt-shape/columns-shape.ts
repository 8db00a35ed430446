import { sha256 } from '../../project/index.js';
import { Dict, toStr, type Value } from '../../template/index.js';
import type { BuildNode, ColumnSpec, Constraint } from '../nodes.js';
import { dataclassText } from './dataclass.js';
import type { Convert, Shape } from './node-shape.js';

export function columnsShape(columns: readonly ColumnSpec[], convert: Convert): Shape {
  if (!columns.length) return {};
  const shapes = columns.map((column): [string, Shape] => {
    const { name, description, tags, quote } = column;
    const meta = convert(column.meta);
    const shape: Shape = {
      name,
      description,
      meta,
      data_type: column.dataType,
      constraints: column.constraints.map((each) => convert(constraintFields(each))),
      quote,
      config: { meta, tags },
      tags,
      granularity: null,
      doc_blocks: column.docBlocks,
    };
    // dbt keeps the keys that it does not know.
    column.yaml.entries().forEach((node, key) => {
      const isKept = key === 'granularity' || !(key in shape || key === 'tests' || key === 'data_tests');
      if (isKept) shape[key] = convert(node.toValue());
    });
    return [name, shape];
  });
  return Object.fromEntries(shapes);
}

function constraintFields(constraint: Constraint): Dict {
  const { type, name, expression, warnUnenforced, warnUnsupported, to, toColumns } = constraint;
  return Dict.of({
    type,
    name,
    expression,
    warn_unenforced: warnUnenforced,
    warn_unsupported: warnUnsupported,
    to,
    to_columns: [...toColumns],
  });
}

export function modelConstraintFields(constraint: Constraint): Dict {
  return constraintFields(constraint).set('columns', [...constraint.columns]);
}

export function contractShape(node: BuildNode): Shape {
  if (!node.config.isGiven('contract')) return { enforced: false, alias_types: true, checksum: null };
  const contract = node.config.values.contract;
  const enforced = contract.get('enforced') === true;
  const checksum = enforced && node.model && node.properties ? contractChecksum(node) : null;
  return { enforced, alias_types: contract.get('alias_types') !== false, checksum };
}

function contractChecksum({ columns, config, model }: BuildNode): string {
  const listed = (name: string, constraints: readonly Dict[]): string => {
    const typeOf = (each: Dict): Value => each.get('type') ?? null;
    return `[${constraints.map((each) => dataclassText(name, each, { type: `ConstraintType.${toStr(typeOf(each))}` })).join(', ')}]`;
  };
  const parts = columns
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(
      ({ name, dataType, constraints }) =>
        `|${name}${toStr(dataType)}${listed('ColumnLevelConstraint', constraints.map(constraintFields))}`,
    );
  const materialized = config.values.materialized;
  if (materialized === 'table' || materialized === 'incremental') {
    parts.push(materialized, listed('ModelLevelConstraint', model?.constraints.map(modelConstraintFields) ?? []));
  }
  return sha256(parts.join(''));
}
