import { SNAPSHOT_KEYS } from '../../definitions/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import type { TextFile } from '../../project/index.js';
import { findBlocks, isTruthy } from '../../template/index.js';
import type { BuildNode } from '../nodes.js';
import { type Draft, readBuildNode } from './build-node.js';
import { inlineCode, spanCode } from './code.js';
import { type Parser, reportSlip } from './parser.js';
import { describedDrafts, fileIdentity } from './properties/described.js';
import { type Entry, fqnIn, type Properties } from './properties/properties.js';
import { testsOfNode } from './tests/generic-tests.js';

const STRATEGIES = ['timestamp', 'check'];

/** The snapshots of every package, in SQL blocks and in YAML, each followed by its generic tests. */
export function readSnapshots(parser: Parser, properties: Properties): BuildNode[] {
  const { problems, projectContext } = parser;
  const drafts = [
    ...[...projectContext.project.packages.values()].flatMap(({ name, snapshots }) =>
      snapshots.flatMap((file) => problems.attempt(() => blockDrafts(parser, file, name)) ?? []),
    ),
    ...properties.readEach(properties.in('snapshots'), yamlDrafts),
  ];
  return describedDrafts(parser, properties, 'snapshots', drafts, SNAPSHOT_KEYS).flatMap((draft) => {
    const errorsBefore = problems.errorCount;
    const snapshot = readBuildNode(parser, draft);
    const isWhole = snapshot.config.values.enabled && problems.errorCount === errorsBefore;
    if (isWhole) problems.attempt(() => checkSnapshot(snapshot), snapshot.place);
    return [isWhole ? withStrategyChecked(parser, snapshot) : snapshot, ...testsOfNode(parser, snapshot, draft)];
  });
}

function blockDrafts(parser: Parser, file: TextFile, packageName: string): Draft[] {
  const { source } = file;
  const blocks = findBlocks(source, ['snapshot']);
  if (!blocks.length && parser.isStrict(packageName) && !source.text.includes('{#')) {
    reportSlip(parser, packageName, 'NoSnapshotBlock', {
      message: 'this file holds no snapshot',
      place: { file: source, offset: 0 },
      hint: 'put the select between {% snapshot NAME %} and {% endsnapshot %}',
    });
  }
  return blocks.map(({ name, start, bodyStart, bodyEnd }) => {
    const ofFile = fileIdentity('snapshot', packageName, file, { file: source, offset: start });
    const identity = { ...ofFile, uniqueId: `snapshot.${packageName}.${name}`, name, fqn: [...ofFile.fqn, name] };
    return { identity, resourceType: 'snapshot', code: spanCode(source, bodyStart, bodyEnd), file };
  });
}

function yamlDrafts(entry: Entry): Draft[] {
  const { name, packageName, file, yaml } = entry;
  const relation = yaml.get('relation');
  if (!relation) return [];
  if (!/^\s*(ref|source)\s*\(/.test(relation.text())) {
    throw relation.error("a snapshot's 'relation' is a ref() or a source()", "relation: ref('orders')");
  }
  const identity = {
    uniqueId: `snapshot.${packageName}.${name}`,
    name,
    packageName,
    fqn: fqnIn(entry, name),
    path: `${file.relativePath}/${name}.sql`,
    originalPath: file.originalPath,
    place: yaml.place,
  };
  const code = inlineCode(`select * from {{ ${relation.text()} }}`, relation.place);
  return [{ identity, resourceType: 'snapshot', code }];
}

/** In a dbt package, a strategy that does not exist fails only this snapshot, when it is run. */
function withStrategyChecked({ projectContext: { macros }, problems, isStrict }: Parser, node: BuildNode): BuildNode {
  const { config, packageName } = node;
  const strategy = config.values.strategy;
  if (!strategy || STRATEGIES.includes(strategy)) return node;
  const [macroName = '', owner] = strategy.split('.').toReversed();
  const own = `snapshot_${macroName}_strategy`;
  if (owner ? macros.inPackage(owner)?.has(own) : macros.findOwn(own, packageName)) return node;
  const place = config.placeOf('strategy') ?? node.place;
  const hint = didYouMean(strategy, STRATEGIES) ?? "use 'timestamp' or 'check'";
  const fault = { message: `there is no snapshot strategy '${strategy}'`, place, hint };
  if (isStrict(packageName)) problems.error(fault);
  const unusable = { key: 'strategy', value: strategy, place, unrendered: null, misfit: { fault } };
  return { ...node, config: config.with([unusable], problems) };
}

function checkSnapshot({ name, config }: BuildNode): void {
  const lacks = (key: string, hint: string): StarloomError =>
    new StarloomError({ message: `the snapshot '${name}' has no '${key}'`, hint });
  const strategy = config.values.strategy;
  if (!strategy) throw lacks('strategy', "set it to 'timestamp' or 'check'");
  if (!config.values.uniqueKey.length) throw lacks('unique_key', 'name the columns that tell its rows apart');
  const checked = config.get('check_cols') ?? null;
  if (strategy === 'timestamp' && !config.values.updatedAt) {
    throw lacks('updated_at', 'name the column that says when a row last changed');
  }
  if (strategy === 'timestamp' && isTruthy(checked)) {
    throw config.error('check_cols', "the timestamp strategy does not use 'check_cols'", 'use strategy: check');
  }
  if (strategy === 'check' && !config.values.checkCols.length) {
    throw lacks('check_cols', "list the columns to compare, or write 'all'");
  }
  if (typeof checked === 'string' && checked !== 'all') {
    throw config.error('check_cols', "'check_cols' is a list, or 'all'", `did you mean ['${checked}']?`);
  }
  if (config.values.materialized !== 'snapshot') {
    throw config.error('materialized', 'a snapshot cannot be materialized in another way');
  }
}
