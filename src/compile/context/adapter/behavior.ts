import type { Project } from '../../../project/index.js';
import { Dict, HostObject, type Value } from '../../../template/index.js';

/** True or false by itself, and through `.no_warn`. */
class BehaviorFlag extends HostObject {
  readonly typeName = 'BehaviorFlag';

  constructor(private readonly isSet: boolean) {
    super();
  }

  override isTruthy(): boolean {
    return this.isSet;
  }

  override getAttribute(name: string): Value | undefined {
    return name === 'no_warn' || name === 'setting' ? this.isSet : undefined;
  }
}

/** `adapter.behavior`: the adapter's switches under `flags:` in the project file. */
export function behavior({ root }: Project): Dict {
  const defaults = {
    enable_truthy_nulls_equals_macro: false,
    require_batched_execution_for_custom_microbatch_strategy: false,
    redshift_grants_extended: root.file.policy.managesAllGrants,
  };
  const flags = Object.entries(defaults).map(([name, fallback]): [string, Value] => {
    const given = root.settings.get('flags')?.get(name)?.toValue() ?? fallback;
    return [name, new BehaviorFlag(given === true)];
  });
  return new Dict(flags);
}
