import type { Members } from '../../../project/index.js';
import { type Dict, defineFunction, isTruthy, NativeFunction, toStr, type Value } from '../../../template/index.js';
import type { ScopeAccess } from '../../context/scope-access.js';
import { readArguments } from './arguments.js';

/** Without an exponent, which SQL would read as a float. */
function decimal(value: number): string {
  return value.toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 17 });
}

/** Rounded down, to as many places as `needed` has, so that a share which falls short never looks enough. */
function percent(part: bigint, whole: bigint, needed: number): string {
  const places = Math.max(1, decimal(needed).length - '0.95'.length);
  return `${decimal(Number((part * 10n ** BigInt(places + 2)) / whole) / 10 ** places)}%`;
}

const numberOf = (value: Value = 0): number => Number(toStr(value));

/** What the built-in tests and calendars need from the host. */
export const SUPPORT_MEMBERS: Members<ScopeAccess> = {
  _arguments: () =>
    new NativeFunction('_arguments', ({ positional: [owner = '', given], keywords }) =>
      readArguments(toStr(owner), given as Dict, keywords),
    ),
  _figure: (scope) =>
    defineFunction('_figure', ['select', 'always?', 'caller?'], ([select = '', always = false, words = null]) => {
      scope.figure = { select: toStr(select), words, isAlways: isTruthy(always), measured: {} };
      return '';
    }),
  _measured: (scope) =>
    defineFunction('_measured', ['number'], ([value]) => {
      if (scope.figure) scope.figure.measured.figure = numberOf(value);
      return '';
    }),
  _decimal: () => defineFunction('_decimal', ['number'], ([value]) => decimal(numberOf(value))),
  _percent: () =>
    defineFunction('_percent', ['part', 'whole', 'needed?'], ([part, whole, needed]) =>
      percent(BigInt(numberOf(part)), BigInt(numberOf(whole)), numberOf(needed)),
    ),
};
