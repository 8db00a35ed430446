import type { Failure } from '../../../commands/editing/index.js';
import type { ROUTES } from '../../routes.js';

type Routes = typeof ROUTES;
export type Input<Name extends keyof Routes> = NonNullable<Routes[Name]['input']>;
export type Output<Name extends keyof Routes> = Awaited<ReturnType<Routes[Name]['run']>>;

/** The studio did not do what was asked. */
export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.problems.map(({ message }) => message).join('\n'));
  }
}

const token = new URLSearchParams(location.search).get('token');

export async function call<Name extends keyof Routes>(
  name: Name,
  input: Input<Name>,
  signal?: AbortSignal,
): Promise<Output<Name>> {
  const response = await fetch(`/api/${name}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: JSON.stringify(input),
    signal,
  }).catch(() => {
    throw new Error('the studio does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  const { value, failure } = await response.json();
  if (failure) throw new Failed(failure);
  return value;
}

export function toFailure(error: unknown): Failure {
  if (error instanceof Failed) return error.failure;
  const message = error instanceof Error ? error.message : String(error);
  return {
    problems: [
      { code: 'Error', range: undefined, message, place: undefined, sql: undefined, hint: undefined, calls: [] },
    ],
  };
}
