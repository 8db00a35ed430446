import type { Place, SourceFile } from '../../errors/index.js';
import { parseInline } from '../../project/index.js';
import { parseTemplate, type Template } from '../../template/index.js';
import type { Code } from '../nodes.js';

function lazyCode(raw: string, parse: () => Template, language: Code['language'] = 'sql'): Code {
  let template: Template | undefined;
  return { raw, language, template: () => (template ??= parse()) };
}

/** The code of a whole file, less the space around it, as in dbt. */
export function fileCode(file: SourceFile): Code {
  const raw = file.text.trim();
  const start = file.text.length - file.text.trimStart().length;
  if (/\.py$/i.test(file.path)) return lazyCode(raw, () => parseInline('', { file, offset: 0 }), 'python');
  return spanCode(file, start, start + raw.length);
}

export function spanCode(file: SourceFile, start: number, end: number): Code {
  return lazyCode(file.text.slice(start, end), () => parseTemplate(file, { start, end }));
}

/** The code of a text that stands in YAML, or that is made from it. `raw` is what the manifest shows. */
export function inlineCode(text: string, origin: Place, raw: string = text): Code {
  return lazyCode(raw, () => parseInline(text, origin));
}
