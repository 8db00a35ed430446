import type { BuildNode, Macro } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { toStr } from '../../template/index.js';

/** A project's own materialization takes the `supported_languages` that it declares, and by default only SQL. */
export function checkLanguage({ code, place, config }: BuildNode, materialization: Macro): void {
  const languages = [materialization.definition().options.get('supported_languages') ?? 'sql']
    .flat()
    .map((each) => toStr(each));
  if (languages.includes(code.language)) return;
  throw new StarloomError({
    message: `the materialization '${config.values.materialized}' only supports languages ${languages.join(', ')}, and this model is in ${code.language}`,
    place,
  });
}
