import { type Diagnostic, type Place, StarloomError } from '../errors/index.js';
import { proxyNote } from '../system/index.js';
import { addressOf } from './address.js';
import { endpointOf, type S3Settings } from './settings.js';

export type S3Cause =
  'no bucket' | 'no object' | 'changed' | 'denied' | 'credentials' | 'region' | 'unreachable' | 'cancelled' | 'other';

export class S3Error extends StarloomError {
  constructor(
    readonly reason: S3Cause,
    diagnostic: Diagnostic,
  ) {
    super(diagnostic);
  }
}

const PERMISSIONS = { list: 'ListBucket', read: 'GetObject', write: 'PutObject', remove: 'DeleteObject' };

export interface Attempt {
  readonly verb: keyof typeof PERMISSIONS;
  readonly url: string;
}

/** What the SDK and Node put on their errors. */
interface Failure extends Error {
  readonly code?: string;
  readonly Region?: string;
  readonly $metadata?: { readonly httpStatusCode?: number };
  readonly $response?: { readonly headers?: Record<string, string> };
}

const BAD_KEYS = /^(InvalidAccessKeyId|SignatureDoesNotMatch|InvalidToken|ExpiredToken|TokenRefreshRequired)$/;
const WRONG_REGION = /^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;
const NETWORK = /^E(CONN|NOTFOUND|AI_|HOST|NET|TIMEDOUT|PIPE|PROTO)|CERT|SSL|TLS|^HPE_|PREMATURE_CLOSE/;
const FIND_KEYS = 'set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, or run under a role';

export function isBrokenConnection(error: unknown): boolean {
  return error instanceof Error && (error.name === 'TimeoutError' || NETWORK.test((error as Failure).code ?? ''));
}

/** What the service says of a key or a signature is never passed on, since it may quote them. */
export function explain(
  failure: Failure,
  { verb, url }: Attempt,
  settings: S3Settings,
  written: Place | undefined,
): S3Error {
  const { name, code, message } = failure;
  const status = failure.$metadata?.httpStatusCode;
  const because = (reason: S3Cause, problem: string, hint?: string): S3Error => {
    const place = ((reason === 'region' || reason === 'unreachable') && settings.place) || written;
    return new S3Error(reason, { message: `cannot ${verb} ${url}: ${problem}`, hint, place });
  };
  if (status === 407)
    return because(
      'unreachable',
      'the proxy refuses the request (407)',
      'check the user and the password in its address',
    );
  if (name === 'NoSuchBucket') {
    const hint = "check its name, and the target's 's3.region' and 's3.endpoint'";
    return because('no bucket', `the bucket '${addressOf(url).bucket}' does not exist`, hint);
  }
  if (name === 'NoSuchKey' || name === 'NotFound') return because('no object', 'it is not there');
  if (status === 412 || status === 416)
    return because('changed', 'it changed while it was being read', 'run again once it is written');
  if (/ProviderError$/.test(name)) {
    const isExpired = /expired|refresh/i.test(message);
    return because(
      'credentials',
      isExpired ? 'the AWS log-in has expired' : 'no AWS credentials were found',
      FIND_KEYS,
    );
  }
  if (BAD_KEYS.test(name)) {
    const hint = settings.credentials ? "check the keys in the target's 'secrets' or 'settings'" : FIND_KEYS;
    return because('credentials', `the AWS credentials were refused (${name})`, hint);
  }
  if (WRONG_REGION.test(name) || status === 301) {
    const region = failure.Region ?? failure.$response?.headers?.['x-amz-bucket-region'];
    const hint = `set the target's 's3.region' to ${region ?? "the bucket's"}`;
    return because('region', 'the bucket is in another region', hint);
  }
  if (name === 'InvalidObjectState') return because('other', 'it is archived', 'restore it first');
  if (status === 403 && name !== 'RequestTimeTooSkewed') {
    const hint = `the AWS credentials need s3:${PERMISSIONS[verb]} there, and the use of its KMS key if it has one`;
    return because('denied', 'access is denied', hint);
  }
  if (isBrokenConnection(failure)) {
    const endpoint = endpointOf(settings);
    const service = endpoint && URL.canParse(endpoint) ? new URL(endpoint).origin : 'S3';
    const hint = `check the network${proxyNote(process.env)}, and the target's '${endpoint ? 's3.endpoint' : 's3.region'}'`;
    return because('unreachable', `${service} cannot be reached (${code ?? 'timed out'})`, hint);
  }
  if (code === 'ENOSPC') return because('other', 'the disk is full', 'set TMPDIR to a folder with more room');
  const hint = endpointOf(settings) && "check that the target's 's3.endpoint' is an S3 service";
  return because('other', `${message.split('\n')[0]} (${status ?? name})`, hint);
}
