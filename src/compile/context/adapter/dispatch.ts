import { didYouMean, StarloomError } from '../../../errors/index.js';
import { toRepr, toStr, Undefined, type Value } from '../../../template/index.js';
import type { ScopeAccess } from '../scope-access.js';
import type { Given } from './methods.js';

export function dispatch([name = '', namespace = null, packages = null]: Given, scope: ScopeAccess): Value {
  if (packages !== null || !(namespace === null || typeof namespace === 'string')) {
    if (namespace instanceof Undefined) throw namespace.toError();
    throw new StarloomError({
      message: `adapter.dispatch takes one package's name, not ${toRepr(packages ?? namespace)}`,
      hint: "give macro_namespace='package', and any search order under 'dispatch:' in the project file",
    });
  }
  const { macros } = scope.projectContext;
  const [macroName, packageName] = [toStr(name), namespace ?? undefined];
  const macro = macros.dispatch(macroName, packageName, scope.packageName);
  if (macro) return scope.bind(macro);
  const implemented = macros.all().flatMap((each) => each.name.split('__')[1] ?? []);
  throw new StarloomError({
    message: `adapter.dispatch found none of ${macros.dispatchCandidates(macroName, packageName).join(', ')}`,
    hint: macroName.includes('.') ? 'give the package as the second argument' : didYouMean(macroName, implemented),
  });
}
