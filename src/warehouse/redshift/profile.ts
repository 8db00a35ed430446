import { REDSHIFT_KEYS, REDSHIFT_METHODS } from '../../definitions/index.js';
import type { Problems } from '../../errors/index.js';
import { isS3 } from '../../s3/index.js';
import { Dict, toStr } from '../../template/index.js';
import type { TargetSettings } from '../driver.js';
import { ServerKeys, type ServerProfile, type SslMode } from '../postgres-protocol/profile.js';
import { SettingsReader } from '../settings-reader.js';

/** Whom to ask for a password, and as who. */
export interface IamLogin {
  readonly region: string | undefined;
  readonly profile: string | undefined;
  readonly credentials: { readonly accessKeyId: string; readonly secretAccessKey: string } | undefined;
  readonly of:
    | { readonly workgroup: string }
    | { readonly cluster: string }
    | { readonly cluster: string; readonly user: string; readonly groups: string[]; readonly createsUser: boolean };
}

export interface RedshiftProfile extends ServerProfile {
  readonly login: IamLogin | { readonly user: string; readonly password: string };
  readonly sslMode: SslMode;
  /** The content of `sslrootcert`. */
  authority(): Buffer | undefined;
  readonly keepsAlive: boolean;
  /** In seconds. */
  readonly keepAliveIdle: number | undefined;
  readonly queryGroup: string | undefined;
  /** An `s3://` prefix for the files of large loads. */
  readonly staging: string | undefined;
  readonly copyThreshold: number;
  /** By which the cluster reaches S3. Undefined for its default role. */
  readonly iamRole: string | undefined;
}

const SHOWN_TEXTS = [
  ...['user', 'cluster_id', 'iam_profile', 'region', 'role', 'query_group', 'serverless_work_group'],
  ...['serverless_acct_id', 'staging', 'iam_role'],
];
const SHOWN_FLAGS = ['autocreate', 'ra3_node', 'is_serverless'];
/** `<cluster or workgroup>.<id>.<region>.redshift[-serverless].amazonaws.com` */
const AWS_HOST = /^([^.]+)\.[^.]+\.([^.]+)\.redshift(?:-serverless)?\.amazonaws\.com(?:\.cn)?$/i;
const ROLE_CHAIN = /^arn:[\w-]+:iam::\d+:role\/\S+$/;

export function readProfile(target: TargetSettings, problems: Problems): RedshiftProfile {
  const reader = new SettingsReader(target, problems, REDSHIFT_KEYS);
  const keys = new ServerKeys('Redshift', reader, target, problems);
  // A serverless workgroup that has paused takes a while to answer.
  const common = keys.common(5439, 60);
  const { host, port, database, schema, connectTimeout, retries } = common;
  const method = keys.choice('method', reader.text('method') || 'database', REDSHIFT_METHODS);
  const sslMode = keys.sslMode(reader.text('sslmode') || 'prefer');
  const region = reader.text('region') || AWS_HOST.exec(host)?.[2];
  const iam = method && method !== 'database' ? readIam(reader, keys, method, host, region) : undefined;
  const [staging, iamRole] = [reader.text('staging') || undefined, reader.text('iam_role') || 'default'];
  if (staging && !(isS3(staging) && /^\w+:\/\/\w[\w.-]*(\/|$)/.test(staging)))
    keys.error('staging', "the target's 'staging' must be a folder on S3", 'write s3://bucket/path');
  if (iamRole !== 'default' && !ROLE_CHAIN.test(iamRole))
    keys.error('iam_role', "the target's 'iam_role' must be 'default' or the ARN of a role");
  if (reader.flag('autocommit') === false) {
    problems.warn({
      event: 'UnsupportedProfileKey',
      message: "the target's 'autocommit' has no effect: what is sent outside a node's transaction commits by itself",
      place: target.placeOf('autocommit'),
    });
  }
  const copyThreshold = reader.number('copy_threshold') ?? 100_000;
  const authority = reader.text('sslrootcert');
  return {
    ...common,
    s3: { ...common.s3, region: common.s3.region ?? region, credentials: iam?.credentials, profile: iam?.profile },
    login: iam ?? {
      user: method ? keys.required('user') : '',
      password: keys.password() ?? (method ? keys.required('password', 'pass') : ''),
    },
    sslMode,
    authority: () => (authority ? keys.file('sslrootcert', authority) : undefined),
    keepsAlive: reader.flag('tcp_keepalive') ?? true,
    keepAliveIdle: reader.number('tcp_keepalive_idle'),
    queryGroup: reader.text('query_group'),
    staging: staging?.replace(/^\w+/, 's3').replace(/\/*$/, '/'),
    copyThreshold,
    iamRole: iamRole === 'default' ? undefined : iamRole,
    settings: Dict.of({
      ...{ host, port, database, schema },
      dbname: database,
      method: method ?? null,
      sslmode: sslMode,
      ...Object.fromEntries(SHOWN_TEXTS.map((key) => [key, reader.text(key) ?? null])),
      ...Object.fromEntries(SHOWN_FLAGS.map((key) => [key, reader.flag(key) ?? false])),
      db_groups: reader.list('db_groups'),
      connect_timeout: Math.ceil(connectTimeout),
      retries: Math.ceil(retries),
      copy_threshold: Math.floor(copyThreshold),
      autocommit: true,
    }),
  };
}

function readIam(
  reader: SettingsReader,
  keys: ServerKeys,
  method: 'iam' | 'iam_role',
  host: string,
  region: string | undefined,
): IamLogin {
  const named = (key: string): string => reader.text(key) || AWS_HOST.exec(host)?.[1] || keys.required(key);
  const hasKeys = Boolean(reader.text('access_key_id') || reader.text('secret_access_key'));
  const identity = {
    region,
    profile: reader.text('iam_profile') || undefined,
    credentials: hasKeys
      ? { accessKeyId: keys.required('access_key_id'), secretAccessKey: keys.required('secret_access_key') }
      : undefined,
  };
  if (reader.flag('is_serverless') || host.includes('serverless'))
    return { ...identity, of: { workgroup: named('serverless_work_group') } };
  const cluster = named('cluster_id');
  if (method === 'iam_role') return { ...identity, of: { cluster } };
  const groups = reader.list('db_groups').map((each) => toStr(each));
  const createsUser = reader.flag('autocreate') ?? false;
  return { ...identity, of: { cluster, user: keys.required('user'), groups, createsUser } };
}
