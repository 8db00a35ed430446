import { S3_KEYS } from '../definitions/index.js';
import { didYouMean, type Place, type Problems } from '../errors/index.js';
import type { S3Settings } from '../s3/index.js';
import { type Dict, toStr } from '../template/index.js';

const KEYS = Object.keys(S3_KEYS);

/** Reads a target's `s3` key. Its messages quote no value. */
export function readS3Settings(given: Dict, place: Place, problems: Problems): S3Settings {
  for (const key of given.keys().map(toStr)) {
    if (KEYS.includes(key)) continue;
    problems.warn({
      event: 'UnsupportedProfileKey',
      message: `the target's key 's3.${key}' is not supported, and has no effect`,
      place,
      hint: didYouMean(key, KEYS) ?? "it takes 'region' and 'endpoint'; credentials are the AWS SDK's own",
    });
  }
  const checked = (key: string, isValid: (text: string) => boolean, expected: string): string | undefined => {
    const value = given.get(key) ?? '';
    if (value === '' || (typeof value === 'string' && isValid(value))) return value || undefined;
    problems.error({ message: `the target's 's3.${key}' must be ${expected}`, place });
    return undefined;
  };
  const isUrl = (text: string): boolean => /^https?:\/\//i.test(text) && URL.canParse(text);
  return {
    region: checked('region', (text) => /^[a-z\d]+(-[a-z\d]+)*$/i.test(text), 'a region, such as eu-west-1'),
    endpoint: checked('endpoint', isUrl, 'a URL that starts with https:// or http://'),
    place: given.keys().length ? place : undefined,
  };
}
