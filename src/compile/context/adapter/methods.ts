import type { Members } from '../../../project/index.js';
import type { Session } from '../../../session/index.js';
import { defineFunction, type MaybePromise, NativeFunction, type Value } from '../../../template/index.js';
import type { ScopeAccess } from '../scope-access.js';

export type Given = (Value | undefined)[];
export type Methods = Members<ScopeAccess>;

export const none = (): Value => null;
export const emptyList = (): Value => [];

export function plain(
  name: string,
  parameters: string[],
  body: (args: Given, scope: ScopeAccess) => MaybePromise<Value>,
): Methods {
  return { [name]: (scope) => defineFunction(name, parameters, (args) => body(args, scope)) };
}

/** A method that needs the warehouse. While the project is being read it gives `placeholder` instead. */
export function connected(
  name: string,
  parameters: string[],
  placeholder: (scope: ScopeAccess) => Value,
  body: (args: Given, session: Session, scope: ScopeAccess) => MaybePromise<Value>,
): Methods {
  return plain(name, parameters, (args, scope) =>
    scope.session ? body(args, scope.session, scope) : placeholder(scope),
  );
}

/** A method that gives the same, whatever it is given. */
export function constant(name: string, value: Value): Methods {
  return { [name]: () => new NativeFunction(name, () => value) };
}
