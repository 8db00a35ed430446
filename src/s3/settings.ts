import type { Place } from '../errors/index.js';

/** A target's `s3` key. What it leaves out comes from the AWS SDK's own settings. */
export interface S3Settings {
  readonly region?: string | undefined;
  /** The URL of a service other than AWS's. */
  readonly endpoint?: string | undefined;
  /** Keys that the target gives for another purpose, in place of the SDK's own. */
  readonly credentials?:
    | { readonly accessKeyId: string; readonly secretAccessKey: string; readonly sessionToken?: string }
    | undefined;
  /** The profile of the SDK's shared files to use. */
  readonly profile?: string | undefined;
  /** Whether the target also sets the warehouse up to read S3 by itself. */
  readonly isSetUpInWarehouse?: boolean;
  readonly place?: Place | undefined;
}

export function endpointOf({ endpoint }: S3Settings): string | undefined {
  return endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL || undefined;
}
