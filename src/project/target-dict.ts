import { MASK, maskSecrets, secretsInText } from '../errors/index.js';
import { Dict, toRepr, toStr, type Value } from '../template/index.js';
import type { Invocation } from './invocation.js';
import type { Output } from './profile.js';

/** Artifacts cannot do without these. A secret in a name is warned of when the target is read. */
const PUBLIC_KEYS = ['type', 'database', 'dbname', 'schema'];

/** What templates see as `target`. */
class TargetDict extends Dict {
  constructor(
    entries: Iterable<readonly [Value, Value]>,
    private readonly onRead: (key: Value) => void,
  ) {
    super(entries);
  }

  override get(key: Value): Value | undefined {
    this.onRead(key);
    return super.get(key);
  }
}

/**
 * `target`, with stars for each value that was made from a secret. Whatever a template can read may reach an
 * artifact in any shape, so a secret is taken out here, and not where files are written.
 */
export function targetDict(values: Dict, { settings, secretKeys }: Output, invocation: Invocation): Dict {
  const shown = (key: string, value: Value): Value => {
    if (PUBLIC_KEYS.includes(key) || value === null) return value;
    // The warehouse has starred out the secrets inside a path or a mapping, whose rest a template may need.
    const isStarredOut = toRepr(value).includes(MASK);
    if (secretKeys.has(key) && !isStarredOut) return Array.isArray(value) ? value.map(() => MASK) : MASK;
    return typeof value === 'string' ? maskSecrets(value, secretsInText(value)) : value;
  };
  const entries = values.entries().map(([key, value]) => [key, shown(toStr(key), value)] as const);
  const masked = new Set(entries.filter(([key, value]) => value !== values.get(key)).map(([key]) => key));
  if (!masked.size) return values;
  return new TargetDict(entries, (key) => {
    if (!masked.has(key)) return;
    invocation.warn({
      event: 'SecretInTarget',
      message: `a template reads target.${toStr(key)}, which is made from a secret, and gets ${MASK} in its place`,
      place: (settings.get(toStr(key)) ?? settings).place,
      hint: 'if templates need the value, take it from a variable whose name does not start with DBT_ENV_SECRET_',
    });
  });
}
