import { findAttribute, getAttribute, missing } from '../methods/access.js';
import { expectInteger, expectText } from '../values/functions.js';
import { isTruthy } from '../values/inspect.js';
import { dumpJson, unicodeEscape } from '../values/json.js';
import { Undefined } from '../values/value.js';
import { type FilterEntry, filter } from './filter.js';
import { prettyPrint } from './pretty-print.js';

export const OBJECT_FILTERS: FilterEntry[] = [
  ...['default', 'd'].map((name) =>
    filter(name, ['default_value?', 'boolean?'], (value, [fallback = '', whenFalse = false]) => {
      return value instanceof Undefined || (isTruthy(whenFalse) && !isTruthy(value)) ? fallback : value;
    }),
  ),
  filter('attr', ['name'], (value, [given = null], { lenient }) => {
    const name = expectText(given, "an attribute's name");
    const found = value instanceof Undefined ? getAttribute(value, name, lenient) : findAttribute(value, name);
    return found === undefined ? missing(value, name) : found;
  }),
  filter('pprint', [], prettyPrint),
  filter('tojson', ['indent?'], (value, [given = null]) => {
    const indent = typeof given === 'string' ? given : given === null ? undefined : expectInteger(given, 'indent');
    // Jinja's JSON is safe to put in an HTML page.
    return dumpJson(value, { sortKeys: true, indent }).replace(/[<>&']/g, unicodeEscape);
  }),
];
