import { sha256, type YamlNode } from '../../../project/index.js';
import { Dict, toStr, type Value } from '../../../template/index.js';
import { dataclassText } from '../../dbt-shape/dataclass.js';
import type { Fixture, UnitTest } from '../../nodes.js';
import { formatOf } from './fixtures.js';

const FORMAT_NAMES: Readonly<Record<string, string>> = { dict: 'Dict', csv: 'CSV', sql: 'SQL' };

/** A unit test's keys in dbt's manifest. `givenRows` has the rows of each input, those of seeds included. */
export function unitTestFields(yaml: YamlNode, test: UnitTest, givenRows: readonly Fixture['rows'][]): Dict {
  const { macros, vars, envVars } = test.overrides;
  const given = (yaml.get('given')?.items() ?? []).map(
    (item, index) =>
      new Dict([['input', item.require('input').text()], ...fixtureFields(item, givenRows[index] ?? [])]),
  );
  const expect = fixtureFields(yaml.require('expect'), test.expect.rows);
  const overrides = yaml.get('overrides') ? Dict.of({ macros, vars, env_vars: envVars }) : null;
  const chosen = yaml.get('versions');
  const listed = (key: string): Value => chosen?.get(key)?.toValue() ?? null;
  const versions = chosen ? Dict.of({ include: listed('include'), exclude: listed('exclude') }) : null;
  const model = yaml.require('model').text();
  // dbt compares this checksum under `state:modified`, so it is made of the same text.
  const parts = [
    model,
    asDataclass('UnitTestNodeVersions', versions),
    `[${given.map((each) => asDataclass('UnitTestInputFixture', each)).join(', ')}]`,
    asDataclass('UnitTestOutputFixture', expect),
    asDataclass('UnitTestOverrides', overrides),
    ...given.flatMap((each) => (each.get('fixture') ? toStr(each.get('rows') ?? null) : [])),
  ];
  return Dict.of({ model, given, expect, overrides, versions, checksum: sha256(parts.join('-')) });
}

function fixtureFields(yaml: YamlNode, rows: Fixture['rows']): Dict {
  return Dict.of({
    rows: typeof rows === 'string' ? rows : [...rows],
    format: formatOf(yaml),
    fixture: yaml.get('fixture')?.text() ?? null,
  });
}

function asDataclass(name: string, fields: Dict | null): string {
  const format = `UnitTestFormat.${FORMAT_NAMES[toStr(fields?.get('format') ?? null)]}`;
  return fields ? dataclassText(name, fields, { format }) : 'None';
}
