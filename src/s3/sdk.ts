import { createHash } from 'node:crypto';
import type * as Sdk from '@aws-sdk/client-s3';
import { proxyAgent } from '../system/index.js';
import { endpointOf, type S3Settings } from './settings.js';

export interface Connected {
  readonly sdk: typeof Sdk;
  readonly client: Sdk.S3Client;
}

const NOTICE_SWITCH = 'AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED';
const TIMEOUTS = { connectionTimeout: 10_000, socketTimeout: 120_000 };
/** It redirects to the region of any bucket. */
const FIRST_REGION = 'us-east-1';

/** Makes a client of the AWS SDK, without its notice about the versions of Node that it will need one day. */
export function quietAwsClient<T>(make: () => T): T {
  if (NOTICE_SWITCH in process.env) return make();
  process.env[NOTICE_SWITCH] = 'true';
  try {
    return make();
  } finally {
    delete process.env[NOTICE_SWITCH];
  }
}

/** The settings by which a client reaches AWS. The SDK heeds no proxy variable by itself. */
export async function awsTransport(timeouts: typeof TIMEOUTS): Promise<{ requestHandler: typeof TIMEOUTS }> {
  // To an http:// address the library rewrites a request's head as it connects. So no such connection is used twice,
  // and no request may wait for `100 Continue`: its head would be sent again, as the start of its body.
  const httpAgent = await proxyAgent(process.env, {});
  if (!httpAgent) return { requestHandler: timeouts };
  const httpsAgent = await proxyAgent(process.env, { keepAlive: true });
  const transport = { requestHandler: { ...timeouts, httpAgent, httpsAgent }, expectContinueHeader: false };
  // The clients that fetch the keys of a role or of an SSO log-in are set up from `clientConfig`.
  return Object.assign({ clientConfig: transport }, transport);
}

export async function connect(settings: S3Settings): Promise<Connected> {
  const sdk = await import('@aws-sdk/client-s3');
  const { endpoint, credentials, profile } = settings;
  const config: Sdk.S3ClientConfig = {
    followRegionRedirects: true,
    ...(await awsTransport(TIMEOUTS)),
    ...(endpoint && { endpoint }),
    ...(credentials ? { credentials: { ...credentials } } : profile && { profile }),
    // Other services seldom have a host name for each bucket, or AWS's newer checksums.
    ...(endpointOf(settings) && {
      forcePathStyle: true,
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    }),
  };
  const clientIn = (region: string | undefined): Sdk.S3Client => {
    const client = quietAwsClient(() => new sdk.S3Client({ ...config, ...(region && { region }) }));
    if (endpointOf(settings)) addContentMd5(client);
    return client;
  };
  const client = clientIn(settings.region);
  const hasRegion = settings.region || (await client.config.region().catch(() => undefined));
  return { sdk, client: hasRegion ? client : clientIn(FIRST_REGION) };
}

/** A batch delete must have a checksum. The SDK sends a CRC32, and many other services know only the older MD5. */
function addContentMd5(client: Sdk.S3Client): void {
  client.middlewareStack.add(
    (next, { commandName }) =>
      (input) => {
        if (commandName === 'DeleteObjectsCommand') {
          const { headers, body } = input.request as { headers: Record<string, string>; body: string };
          for (const name of Object.keys(headers)) if (/^x-amz-(sdk-)?checksum-/i.test(name)) delete headers[name];
          headers['content-md5'] = createHash('md5').update(body).digest('base64');
        }
        return next(input);
      },
    // After the SDK has added its own checksum, and before the request is signed.
    { step: 'build', priority: 'low' },
  );
}
