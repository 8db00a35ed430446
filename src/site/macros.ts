import { type Macro, type Manifest, macrosNamedIn } from '../compile/index.js';
import { toPlain } from '../template/index.js';
import type { SiteMacro } from './model.js';

interface Properties {
  readonly description?: string;
  readonly docs?: { readonly show: boolean };
  readonly arguments?: readonly { readonly name: string; readonly type: string | null; readonly description: string }[];
}

/** The macros of the project and its packages, and not the built-in ones. */
export function writtenMacros({ macros, project }: Manifest): Macro[] {
  return macros.all().filter(({ packageName }) => project.packages.has(packageName));
}

export function describeMacro(macro: Macro, { macros, macroProperties, project }: Manifest): SiteMacro {
  const definition = macro.definition();
  const properties = (toPlain(macroProperties.get(macro.uniqueId) ?? null) ?? {}) as Properties;
  const described = new Map(properties.arguments?.map((each) => [each.name, each]));
  return {
    id: macro.uniqueId,
    name: macro.name,
    package: macro.packageName,
    path: macro.originalPath,
    description: properties.description ?? '',
    arguments: [...new Set([...definition.parameters, ...described.keys()])].map((name) => ({
      name,
      dataType: described.get(name)?.type ?? '',
      description: described.get(name)?.description ?? '',
    })),
    macros: macrosNamedIn(definition.freeNames(), macro.packageName, macros)
      .filter((each) => each !== macro && project.packages.has(each.packageName))
      .map(({ uniqueId }) => uniqueId),
    isHidden: properties.docs?.show === false || undefined,
  };
}
