import { EXPOSURE_KEYS, EXPOSURE_TYPES, MATURITIES } from '../../../definitions/index.js';
import { Dict } from '../../../template/index.js';
import { settingsBeside } from '../../config/setting.js';
import type { DeclaredNode } from '../../nodes.js';
import { type Parser, reportSlip } from '../parser.js';
import type { Entry } from '../properties/properties.js';
import { readCalls } from './calls.js';
import { declaredNode, readOwner } from './declared-node.js';

export function readExposure(parser: Parser, entry: Entry): DeclaredNode {
  const { yaml } = entry;
  const { problems } = parser;
  const settings = settingsBeside(yaml, ['meta', 'tags']).map((each) => ({ ...each, unrendered: null }));
  const node = declaredNode(parser, entry, { resourceType: 'exposure', keys: EXPOSURE_KEYS, settings });
  const calls = problems.attempt(() => yaml.get('depends_on')?.items()) ?? [];
  const fields = Dict.of({
    type: problems.attempt(() => yaml.require('type').choice(EXPOSURE_TYPES)) ?? null,
    owner: problems.attempt(() => readOwner(yaml)) ?? null,
    label: problems.attempt(() => yaml.get('label')?.text()) ?? null,
    maturity: problems.attempt(() => yaml.get('maturity')?.choice(MATURITIES)) ?? null,
    url: problems.attempt(() => yaml.get('url')?.text()) ?? null,
  });
  const dependencies = readCalls(parser, node, calls, ['ref', 'source', 'metric'], (diagnostic) =>
    reportSlip(parser, node.packageName, 'InvalidExposureDependency', diagnostic),
  );
  return { ...node, fields, dependencies, tags: node.tags.toSorted() };
}
