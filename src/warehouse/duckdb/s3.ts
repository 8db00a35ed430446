import type { S3Settings } from '../../s3/index.js';
import { Dict, toStr } from '../../template/index.js';
import type { SettingsReader } from '../settings-reader.js';

/** The target's `s3` key. Without one, what the target tells DuckDB about S3 serves the SDK too. */
export function s3SettingsOf(reader: SettingsReader): S3Settings {
  const extensions = reader.list('extensions').map((each) => (each instanceof Dict ? each.get('name') : each));
  const keys = duckDbKeys(reader);
  const isSetUpInWarehouse = keys !== undefined || extensions.some((name) => name === 'httpfs' || name === 'aws');
  return { ...(keys && !reader.mapping('s3').keys().length ? lent(keys) : reader.s3()), isSetUpInWarehouse };
}

function lent(keys: ReadonlyMap<string, string>): S3Settings {
  const [accessKeyId, secretAccessKey] = [
    keys.get('key_id') || keys.get('access_key_id'),
    keys.get('secret') || keys.get('secret_access_key'),
  ];
  const [host, sessionToken] = [keys.get('endpoint'), keys.get('session_token')];
  const scheme = /^(false|0)$/i.test(keys.get('use_ssl') ?? '') ? 'http' : 'https';
  return {
    region: keys.get('region'),
    endpoint: host && host !== 's3.amazonaws.com' ? `${scheme}://${host}` : undefined,
    credentials:
      accessKeyId && secretAccessKey
        ? { accessKeyId, secretAccessKey, ...(sessionToken && { sessionToken }) }
        : undefined,
  };
}

/** The keys of its S3 secret, of several the one without a scope, or else its settings less their `s3_`. */
function duckDbKeys(reader: SettingsReader): Map<string, string> | undefined {
  const secrets = reader
    .list('secrets')
    .filter((each): each is Dict => each instanceof Dict && toStr(each.get('type') ?? '').toLowerCase() === 's3');
  const secret = secrets.find((each) => !each.get('scope')) ?? secrets[0];
  const given =
    secret?.entries() ??
    reader
      .mapping('settings')
      .entries()
      .filter(([key]) => /^s3_/i.test(toStr(key)));
  const pairs = given.map(([key, value]): [string, string] => [
    toStr(key).toLowerCase().replace(/^s3_/, ''),
    toStr(value ?? '').replace(/^'(.*)'$/s, '$1'),
  ]);
  return pairs.length ? new Map(pairs) : undefined;
}
