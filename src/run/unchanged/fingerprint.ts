import {
  BUILT_IN_PACKAGE,
  type BuildNode,
  type FileSource,
  isExpression,
  type Manifest,
  rulesInForce,
  versionsOf,
} from '../../compile/index.js';
import { VERSION } from '../../project/index.js';
import { toRepr } from '../../template/index.js';
import type { RunContext } from '../context.js';
import { hooksAt } from '../run-hooks.js';
import { nameOf } from './inputs.js';
import { Doubt, digest, INPUT, type Parts } from './state.js';

/** Why a node runs when each part differs. The first that differs is told. */
const REASONS: Readonly<Record<string, string>> = {
  version: 'another release of Starloom built it',
  target: 'the target changed',
  config: 'its config changed',
  sql: 'its SQL changed',
  rules: 'its rules changed',
  files: 'its files changed',
  macros: "a macro that replaces one of Starloom's changed",
  opening: 'an on-run-start hook changed',
  policy: 'other warnings count as errors',
  date: 'the data date changed',
  window: 'its load window moved',
};

/** They say where a warehouse is and how hard it works, and not what it does. */
const IDLE_SETTINGS = ['path', 'threads'];
const SUPPLIES_A_WRITE = /^(materialization_|get_incremental_|snapshot_)/;

export function changedPart({ dag }: RunContext, before: Parts, now: Parts): string | undefined {
  const changed = Object.keys({ ...before, ...now }).filter((key) => before[key] !== now[key]);
  const own = Object.keys(REASONS).find((key) => changed.includes(key));
  const inputs = changed.flatMap((key) => dag.nodes.get(key.slice(INPUT.length)) ?? []).map(nameOf);
  if (own && (own !== 'window' || !inputs.length)) return REASONS[own];
  if (inputs.length) return `${inputs[0]}${inputs.length > 1 ? ` and ${inputs.length - 1} more` : ''} changed`;
  return changed.length ? 'its inputs changed' : undefined;
}

/** The parts that all nodes share. */
export function projectParts(manifest: Manifest): Parts {
  const { warehouse, macros, project } = manifest;
  const settings = warehouse.settings.entries().filter(([key]) => !IDLE_SETTINGS.includes(String(key)));
  const zone =
    warehouse.timeZone ??
    (warehouse.driver.capabilities.runsInProcess && Intl.DateTimeFormat().resolvedOptions().timeZone);
  const opening = hooksAt(manifest, 'on-run-start').map(({ code }) => code.raw);
  // These take effect while a node is written, so its rendered SQL does not show them.
  const builtIn = macros.inPackage(BUILT_IN_PACKAGE);
  const overriding = macros.all().filter(({ name, packageName }) => {
    const plain = name.replace(/^[a-z]+__/, '');
    return packageName !== BUILT_IN_PACKAGE && (builtIn?.has(plain) || SUPPLIES_A_WRITE.test(plain));
  });
  const { flags, args } = project.basis.invocation;
  return {
    version: digest(VERSION),
    target: digest(warehouse.driver.type, toRepr(settings), zone, project.root.file.policy.isStrict),
    macros: digest(
      overriding.map(({ uniqueId }) => uniqueId).sort(),
      toRepr(project.root.settings.get('dispatch')?.toValue() ?? null),
    ),
    opening: digest(opening),
    policy: digest(flags.warnError, args.warn_error_options),
  };
}

/** The parts that follow from how a node is declared. */
export function declaredParts({ project }: Manifest, node: BuildNode): Parts {
  const { config, relation, star, model, columns, description } = node;
  const { dataDate = '' } = project.basis;
  const isDescribed = config.values.persistDocs.size > 0;
  const settings = [...config.given].map(({ key, value }) => `${key} ${toRepr(value)}`).sort();
  const shapes = columns.map((each) => [
    each.name,
    each.dataType,
    each.quote,
    each.constraints,
    isDescribed && each.description,
  ]);
  const rules = versionsOf(rulesInForce(node.rules, dataDate));
  // A dimension remembers on which dates it saw each member, and the audit trail on which a rule was applied.
  const isDated = rules.length > 0 || (star?.kind === 'dimension' && (!star.effectiveAt || star.expires));
  const isShaped = isDescribed || config.isGiven('contract');
  return {
    config: digest(settings, relation, star, model?.constraints, isShaped && shapes, isDescribed && description),
    rules: digest(rules),
    date: digest(isDated && dataDate),
  };
}

export async function seedParts({ file }: BuildNode): Promise<Parts> {
  const { digestOfFile } = await import('../../files/index.js');
  return { files: digest(await digestOfFile(file?.absolutePath ?? '')) };
}

export async function sourceParts({ manifest, signal }: RunContext, { files: source }: FileSource): Promise<Parts> {
  if (isExpression(source)) throw new Doubt('its files are read by an expression');
  const { findDelivery } = await import('../../files/index.js');
  const { directory } = manifest.project.root.file;
  const delivery = await findDelivery(source, { directory, s3: manifest.warehouse.s3.until(signal) });
  if ('absentMarker' in delivery) throw new Doubt('its files are not ready');
  const digests: string[] = [];
  for (const file of delivery.files) digests.push(file.path, await file.digest());
  return {
    files: digest(digests),
    config: digest({ ...source, location: undefined }, source.location.match(/[^/]*=[^/]*/g)),
  };
}
