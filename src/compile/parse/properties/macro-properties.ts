import { MACRO_KEYS } from '../../../definitions/index.js';
import { didYouMean } from '../../../errors/index.js';
import { checkKeys, type YamlNode } from '../../../project/index.js';
import { Dict, isTruthy } from '../../../template/index.js';
import type { Macro } from '../../macros/macro.js';
import { list, optional, record, required, text } from '../declared/fields.js';
import { type Parser, reportSlip } from '../parser.js';
import { type Entry, type Properties, patchPath } from './properties.js';

/** What the entries under `macros:` add to their macros in dbt's manifest, by unique id. */
export function readMacroProperties(parser: Parser, properties: Properties): Map<string, Dict> {
  const { macros } = parser.projectContext;
  const described = properties.readEach(properties.in('macros'), (entry) => {
    const { name, packageName, yaml } = entry;
    const own = macros.inPackage(packageName);
    const macro = own?.get(name);
    if (macro)
      return properties.claim('macros', macro) === entry ? { macro, fields: fieldsOf(parser, entry, macro) } : [];
    if (macros.isComplete) {
      const message = `'${name}' is described under 'macros', but '${packageName}' has none of that name`;
      const hint = own?.has(`test_${name}`) ? `call it 'test_${name}'` : didYouMean(name, own?.keys() ?? []);
      reportSlip(parser, packageName, 'MacroNotFoundForPatch', { message, place: yaml.place, hint });
    }
    return [];
  });
  return new Map(described.map(({ macro, fields }) => [macro.uniqueId, fields]));
}

function fieldsOf(parser: Parser, entry: Entry, macro: Macro): Dict {
  const { yaml, packageName } = entry;
  checkKeys(yaml, MACRO_KEYS, parser.isStrict(packageName), parser.problems);
  if (parser.projectContext.project.flag('validate_macro_args')) warnOfWrongArguments(parser, yaml, macro);
  const description = (holder: YamlNode): string => parser.docs.textOf(holder, packageName);
  const config = yaml.get('config');
  const meta = new Dict([yaml, config].flatMap((each) => each?.get('meta')?.dict().entries() ?? []));
  const docs = new Dict([
    ['show', true],
    ['node_color', null],
    ...((config?.get('docs') ?? yaml.get('docs'))?.dict() ?? []),
  ]);
  const argument = record({ name: required(text), type: optional(text), description });
  const written = record({ description, arguments: optional(list(argument)) })(yaml);
  if (!isTruthy(written.get('arguments') ?? null)) written.delete('arguments');
  return new Dict([...written, ...Dict.of({ meta, docs, patch_path: patchPath(entry) })]);
}

function warnOfWrongArguments({ problems }: Parser, yaml: YamlNode, macro: Macro): void {
  const listed = yaml.get('arguments');
  const names = listed?.items().map((each) => each.require('name').text()) ?? [];
  const { parameters } = macro.definition();
  if (!names.length || names.join() === parameters.join()) return;
  const message = `'${macro.name}' takes (${parameters.join(', ')}), and is described with (${names.join(', ')})`;
  problems.warn({ event: 'InvalidMacroAnnotation', message, place: listed?.place });
}
