import { awsTransport, quietAwsClient } from '../../s3/index.js';
import { proxyNote } from '../../system/index.js';
import { WarehouseError } from '../connection.js';
import type { IamLogin, RedshiftProfile } from './profile.js';

interface Login {
  readonly user: string | undefined;
  readonly password: string | undefined;
}

/** A password lasts a quarter of an hour, so each connection asks for its own. The user's name comes with a prefix. */
export async function temporaryLogin(iam: IamLogin, target: RedshiftProfile, signal?: AbortSignal): Promise<Login> {
  try {
    const login = await ask(iam, target, signal);
    if (login.user && login.password) return login;
    throw new Error('the answer holds none');
  } catch (error) {
    throw explain(error as Error, iam, target);
  }
}

async function ask(iam: IamLogin, { database, connectTimeout }: RedshiftProfile, signal?: AbortSignal): Promise<Login> {
  const { region, profile, credentials, of } = iam;
  const config = {
    ...(await awsTransport({
      connectionTimeout: connectTimeout * 1000,
      socketTimeout: connectTimeout * 1000,
    })),
    ...(region && { region }),
    ...(credentials ? { credentials: { ...credentials } } : profile && { profile }),
  };
  const options = signal ? { abortSignal: signal } : {};
  if ('workgroup' in of) {
    const sdk = await import('@aws-sdk/client-redshift-serverless');
    const client = quietAwsClient(() => new sdk.RedshiftServerlessClient(config));
    const request = new sdk.GetCredentialsCommand({ workgroupName: of.workgroup, dbName: database });
    const { dbUser, dbPassword } = await client.send(request, options).finally(() => client.destroy());
    return { user: dbUser, password: dbPassword };
  }
  const sdk = await import('@aws-sdk/client-redshift');
  const client = quietAwsClient(() => new sdk.RedshiftClient(config));
  const place = { ClusterIdentifier: of.cluster, DbName: database };
  const answer =
    'user' in of
      ? client.send(
          new sdk.GetClusterCredentialsCommand({
            ...place,
            DbUser: of.user,
            AutoCreate: of.createsUser,
            ...(of.groups.length > 0 && { DbGroups: of.groups }),
          }),
          options,
        )
      : client.send(new sdk.GetClusterCredentialsWithIAMCommand(place), options);
  const { DbUser, DbPassword } = await answer.finally(() => client.destroy());
  return { user: DbUser, password: DbPassword };
}

function actionOf({ of }: IamLogin): string {
  if ('workgroup' in of) return 'redshift-serverless:GetCredentials';
  return 'user' in of ? 'redshift:GetClusterCredentials' : 'redshift:GetClusterCredentialsWithIAM';
}

/** What AWS says of a key or a signature is never passed on, since it may quote them. */
function explain(error: Error & { code?: string }, iam: IamLogin, { placeOf }: RedshiftProfile): WarehouseError {
  const { name, message, code = '' } = error;
  const because = (cause: string, key: string, hint = `check the target's '${key}'`, isLost = false): WarehouseError =>
    new WarehouseError({ message: `cannot get a password from AWS: ${cause}`, place: placeOf(key), hint }, { isLost });
  const identity = iam.credentials ? 'access_key_id' : iam.profile ? 'iam_profile' : 'method';
  const findKeys =
    identity === 'method' ? "set the target's 'iam_profile', or AWS_PROFILE, or run under a role" : undefined;
  if (/ProviderError$/.test(name)) {
    const cause = /expired|refresh/i.test(message) ? 'the AWS log-in has expired' : 'no AWS credentials were found';
    return because(cause, identity, findKeys);
  }
  if (/Signature|Token|UnrecognizedClient|InvalidAccessKey/.test(name))
    return because(`the AWS credentials were refused (${name})`, identity, findKeys);
  if (/^(AccessDenied|Unauthorized)/.test(name)) {
    const hint = `the identity that the target's '${identity}' leads to needs ${actionOf(iam)}`;
    return because(`access is denied (${message})`, identity, hint);
  }
  if (/NotFound/.test(name)) {
    const key = 'workgroup' in iam.of ? 'serverless_work_group' : 'cluster_id';
    return because(message, key, `check the target's '${key}' and 'region'`);
  }
  if (/^Region is missing/.test(message)) return because('no region is set', 'region', "set the target's 'region'");
  if (/^E[A-Z]/.test(code) || /Timeout|Throttl/.test(name))
    return because(
      `it does not answer (${code || name})`,
      'region',
      `check the network${proxyNote(process.env)}, and the target's 'region'`,
      true,
    );
  return because(message.split('\n')[0] ?? name, 'method');
}
