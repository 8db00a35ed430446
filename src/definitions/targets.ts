import { type Keys, key, required } from './shape.js';

export const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

export const S3_KEYS: Keys = {
  region: key('text', "The buckets' region, such as eu-west-1."),
  endpoint: key('text', 'The URL of a store other than AWS.'),
};

const COMMON: Keys = {
  type: required('text', 'The kind of warehouse.'),
  threads: key('number', 'How many nodes run at once.'),
  s3: key({ keys: S3_KEYS }, "How s3:// paths are reached. Credentials are the AWS SDK's own."),
  schema: key('text', 'The schema that is built in.'),
  lock_timeout: key('number', 'How many seconds to wait for another writer.'),
};

export const DUCKDB_KEYS: Keys = {
  ...COMMON,
  path: key('text', 'The database file, from the project.'),
  database: key('text', 'The alias of an attached database to build in.'),
  config_options: key('mapping', 'Options with which the database is opened.'),
  settings: key('mapping', 'What is set on each connection.'),
  extensions: key({ listOf: 'any' }, 'The extensions to load.'),
  secrets: key({ listOf: 'mapping' }, 'The secrets to create in DuckDB.'),
  attach: key({ listOf: 'mapping' }, 'Further databases, each with a path and an alias.'),
  motherduck_token: key('text', 'The token for a database on MotherDuck. Read it with env_var().'),
  external_root: key('text', 'The folder for the files of external models.'),
};

const SERVER: Keys = {
  ...COMMON,
  host: key('text', "The server's name or address."),
  port: key('number', "The server's port."),
  user: key('text', 'Who logs in.'),
  password: key('text', 'Read it with env_var().'),
  pass: key('text', 'Another spelling of password.'),
  dbname: key('text', 'The database.'),
  database: key('text', 'Another spelling of dbname.'),
  role: key('text', 'The role to take after logging in.'),
  sslmode: key(SSL_MODES, 'Whether TLS is used, and how the certificate is checked.'),
  sslrootcert: key('text', 'The file of the authority that signed the certificate.'),
  connect_timeout: key('number', 'How many seconds to wait for a connection.'),
  retries: key('number', 'How many more times a connection is tried.'),
  autocommit: key('any', "A setting of dbt's, which has no effect."),
  reader_timeout: key('number', 'How many seconds to wait for a lock that another session holds.'),
};

export const POSTGRES_KEYS: Keys = {
  ...SERVER,
  search_path: key('text', 'The schemas in which a bare name is looked for.'),
  sslcert: key('text', "The file of the client's certificate."),
  sslkey: key('text', "The file of the client's key."),
  application_name: key('text', 'What the server calls the connections.'),
  keepalives_idle: key('number', 'After how many idle seconds a connection is probed.'),
};

export const REDSHIFT_METHODS = ['database', 'iam', 'iam_role'] as const;

export const REDSHIFT_KEYS: Keys = {
  ...SERVER,
  method: key(REDSHIFT_METHODS, 'How to log in: with a password, or through IAM.'),
  cluster_id: key('text', "The cluster's name, for a login through IAM."),
  region: key('text', "The cluster's region. Default: that in its host."),
  iam_profile: key('text', 'The AWS profile to log in with.'),
  access_key_id: key('text', 'With secret_access_key, the AWS credentials to log in with.'),
  secret_access_key: key('text', 'Read it with env_var().'),
  db_groups: key({ listOf: 'text' }, 'The groups that a user joins at a login through IAM.'),
  autocreate: key('boolean', 'Creates that user if there is none.'),
  is_serverless: key('boolean', 'Whether the host is a serverless workgroup.'),
  serverless_work_group: key('text', "That workgroup's name."),
  serverless_acct_id: key('text', "That workgroup's account."),
  ra3_node: key('boolean', "A setting of dbt's, which templates can read."),
  query_group: key('text', 'The label by which the cluster queues the statements.'),
  staging: key('text', 'A folder on S3 for the files of large loads.'),
  copy_threshold: key('number', 'From how many rows a load goes through that folder.'),
  iam_role: key('text', 'The ARN of the role by which the cluster reaches S3, or default.'),
  tcp_keepalive: key('boolean', 'Whether idle connections are probed.'),
  tcp_keepalive_idle: key('number', 'After how many seconds.'),
};

/** The keys of a target, by the target's `type`. */
export const TARGET_KEYS: Readonly<Record<string, Keys>> = {
  duckdb: DUCKDB_KEYS,
  postgres: POSTGRES_KEYS,
  redshift: REDSHIFT_KEYS,
};
