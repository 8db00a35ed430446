import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Where OpenSSL's bundle lies on Debian, Red Hat, SUSE, and Alpine or macOS. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
/** OpenSSL finds a certificate in a folder by the hash of its subject. */
const HASHED_NAME = /^[0-9a-f]{8}\.\d+$/;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** As in OpenSSL, a place that cannot be read adds nothing. */
function orNone(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function certificatesIn(path: string): string[] {
  return orNone(() => readFileSync(path, 'utf8').match(CERTIFICATE) ?? []);
}

/** The certificate authorities that this machine trusts, with Node's own, which include Amazon's. In PEM. */
export async function systemAuthorities(): Promise<string[]> {
  const tls: typeof import('node:tls') & { getCACertificates?(store: 'system'): string[] } = await import('node:tls');
  const { SSL_CERT_FILE, SSL_CERT_DIR = '', NODE_EXTRA_CA_CERTS = '' } = process.env;
  const inFolders = SSL_CERT_DIR.split(delimiter).flatMap((folder) =>
    orNone(() => readdirSync(folder).flatMap((name) => (HASHED_NAME.test(name) ? join(folder, name) : []))),
  );
  const files = [...(SSL_CERT_FILE ? [SSL_CERT_FILE] : BUNDLES), ...inFolders, NODE_EXTRA_CA_CERTS];
  // The stores of Windows and macOS can be read from Node 22.15 on.
  const all = [...files.flatMap(certificatesIn), ...(tls.getCACertificates?.('system') ?? []), ...tls.rootCertificates];
  // Each takes a while to parse, and most are in two of these places.
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()];
}
