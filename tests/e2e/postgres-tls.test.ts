import { execFileSync, spawnSync } from 'node:child_process';
import { expect, onTestFinished, test, vi } from 'vitest';
import { library } from './support/library.js';
import { startPostgres } from './support/postgres-server.js';
import { nativeProject } from './support/project.js';

const ACCESS = `hostssl template1 all 127.0.0.1/32 cert
host postgres all 127.0.0.1/32 scram-sha-256`;

test.skipIf(spawnSync('openssl', ['version']).error)(
  'each sslmode checks what libpq would, or for Redshift what dbt would',
  async () => {
    const project = nativeProject();
    const certify = (name, subject, more = '') => {
      const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes';
      const args = `req -x509 -days 2 ${key} -keyout ${name}.key -out ${name}.crt -subj /CN=${subject} ${more}`;
      execFileSync('openssl', args.trim().split(' '), { cwd: project.directory, stdio: 'pipe' });
    };
    certify('ca', 'authority');
    certify('other', 'stranger');
    certify('server', 'server', '-CA ca.crt -CAkey ca.key -addext subjectAltName=IP:127.0.0.1');
    certify('client', 'postgres', '-CA ca.crt -CAkey ca.key');
    const files = Object.fromEntries(['ca.crt', 'server.crt', 'server.key'].map((name) => [name, project.read(name)]));
    const { login, stop } = await startPostgres(
      { ssl: 'on', ssl_ca_file: 'ca.crt' },
      { ...files, 'pg_hba.conf': ACCESS },
    );
    onTestFinished(stop);

    const client = { dbname: 'template1', password: undefined, sslcert: 'client.crt', sslkey: 'client.key' };
    const cases = [
      [{}, /^True$/],
      [{ sslmode: 'disable' }, /^False$/],
      [{ sslmode: 'allow' }, /^False$/],
      [{ sslmode: 'prefer', sslrootcert: 'other.crt' }, /^True$/],
      [{ sslmode: 'require' }, /^True$/],
      [{ sslmode: 'require', sslrootcert: 'other.crt' }, /certificate.*'sslrootcert'/s],
      [{ sslmode: 'verify-ca' }, /cannot rely on the system's authorities/],
      [{ sslmode: 'verify-ca', sslrootcert: 'ca.crt', host: 'localhost' }, /^True$/],
      [{ sslmode: 'verify-full', sslrootcert: 'ca.crt' }, /^True$/],
      [{ sslmode: 'verify-full', sslrootcert: 'ca.crt', host: 'localhost' }, /does not match.*'host'/s],
      [{ sslmode: 'verify-full', sslrootcert: 'gone.crt' }, /cannot read the file that 'sslrootcert' names/],
      [{ sslrootcert: 'system' }, /certificate.*'sslrootcert'/s],
      [{ password: 'not-the-password' }, /password authentication failed.*'password'/s],
      [{ ...client, sslmode: 'allow' }, /^True$/],
      [{ ...client, sslmode: 'disable' }, /no encryption.*'sslmode'/s],
      [{ ...client, sslkey: 'other.key' }, /'sslcert' and 'sslkey'/],
      [{ ...client, sslcert: 'other.crt', sslkey: 'other.key' }, /cannot connect.*'sslcert'/s],
      [{ dbname: 'template1' }, /client certificate.*'sslcert'/s],
      [{ type: 'redshift' }, /certificate.*'sslrootcert'/s],
      [{ type: 'redshift', sslmode: 'disable' }, /^False$/],
      [{ type: 'redshift', sslmode: 'allow', sslrootcert: 'ca.crt', host: 'localhost' }, /^True$/],
      [{ type: 'redshift', sslmode: 'verify-full', sslrootcert: 'ca.crt' }, /^True$/],
      [
        { type: 'redshift', sslmode: 'verify-full', sslrootcert: 'ca.crt', host: 'localhost' },
        /does not match.*'host'/s,
      ],
    ];
    const probe = "{{ run_query('select ssl from pg_stat_ssl where pid = pg_backend_pid()')[0][0] if execute }}";
    const check = async (keys, expected) => {
      const dev = { type: 'postgres', ...login, dbname: 'postgres', schema: 'public', retries: 0, ...keys };
      project.write({ 'project.yml': `name: shop\ntargets: ${JSON.stringify({ dev }, null, 1)}` });
      expect.soft(await library(project).render(probe).catch(String), JSON.stringify(keys)).toMatch(expected);
    };
    for (const [keys, expected] of cases) await check(keys, expected);

    project.write({ 'trusted/0123abcd.0': project.read('ca.crt') });
    const stores = { SSL_CERT_FILE: 'ca.crt', SSL_CERT_DIR: 'trusted', NODE_EXTRA_CA_CERTS: 'ca.crt' };
    for (const [name, path] of Object.entries(stores)) {
      vi.stubEnv(name, project.path(path));
      await check({ type: 'redshift', host: 'localhost' }, /^True$/);
      await check({ type: 'redshift', sslmode: 'verify-full', host: 'localhost' }, /does not match/);
      await check({ type: 'redshift', sslrootcert: 'other.crt' }, /certificate.*'sslrootcert'/s);
      await check({ sslrootcert: 'system' }, /^True$/);
      vi.unstubAllEnvs();
    }
  },
);
