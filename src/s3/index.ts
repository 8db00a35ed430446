export { addressOf, isS3, urlOf } from './address.js';
export { S3 } from './s3.js';
export { awsTransport, quietAwsClient } from './sdk.js';
export { endpointOf, type S3Settings } from './settings.js';
export { sideBySide } from './side-by-side.js';
export type { S3Object } from './transfer.js';
