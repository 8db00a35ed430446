import { type Place, type SourceFile, StarloomError } from '../../../errors/index.js';
import { immediately } from '../../../project/index.js';
import { HostObject, parseLiteral, type Value } from '../../../template/index.js';
import type { ParseScope } from '../parse-scope.js';

const STRING = String.raw`"""(?:\\.|[^\\])*?"""|'''(?:\\.|[^\\])*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const CALL = String.raw`(?<![\w.])dbt\s*\.\s*(ref|source|config(?:\.get|\.meta_get)?)\s*\(`;
/** The calls in the braces of an f-string count too. */
const CALL_OR_TEXT = new RegExp(String.raw`#[^\n]*|(\b(?:[fF][rR]?|[rR][fF]))?(?:${STRING})|${CALL}`, 'gs');
const ARGUMENT_TOKEN = new RegExp(String.raw`#[^\n]*|${STRING}|.`, 'gs');

interface Call {
  readonly name: string;
  readonly positional: Value[];
  readonly keywords: Map<string, Value>;
  readonly place: Place;
}

/** Makes a Python model's calls of `dbt.ref`, `dbt.source` and `dbt.config`, whose arguments must be literals. */
export function readPythonModel(file: SourceFile, scope: ParseScope): void {
  if (file.text.trim() && !/^def\s+model\s*\(/m.test(file.text)) {
    const place = { file, offset: 0 };
    throw new StarloomError({ message: "a Python model defines 'def model(dbt, session):'", place });
  }
  const calls = callsIn(file, 0, file.text.length);
  for (const call of calls) {
    const callee = scope.member(call.name);
    if (callee instanceof HostObject) immediately(callee.call?.(call));
  }
  if (!calls.some(({ name }) => name.includes('.'))) return;
  for (const [prefix, method] of Object.entries({ config: 'config.get', meta: 'config.meta_get' })) {
    const asked = calls.filter(({ name }) => name === method);
    const argument = (index: number): Value[] => asked.map(({ positional }) => positional[index] ?? null);
    scope.configAccess.set(`${prefix}_keys_used`, argument(0), undefined);
    scope.configAccess.set(`${prefix}_keys_defaults`, argument(1), undefined);
  }
}

function callsIn(file: SourceFile, start: number, end: number): Call[] {
  return [...file.text.slice(start, end).matchAll(CALL_OR_TEXT)].flatMap(({ 0: text, 1: prefix, 2: name, index }) => {
    const offset = start + index;
    if (name) return readCall(name, { file, offset }, offset + text.length);
    if (!prefix) return [];
    return [...text.matchAll(/\{[^{}]*\}/g)].flatMap((field) =>
      callsIn(file, offset + field.index, offset + field.index + field[0].length),
    );
  });
}

function readCall(name: string, place: Place, start: number): Call {
  const call: Call = { name, positional: [], keywords: new Map(), place };
  for (const argument of argumentTexts(place.file.text.slice(start))) {
    const [, keyword, text = ''] = /^(?:(\w+)\s*=)?\s*(.*)$/s.exec(argument) ?? [];
    const value = parseLiteral(`(${text})`);
    if (value === undefined) {
      const hint = 'the model is not run to find its dependencies, so write the value out';
      throw new StarloomError({ message: `dbt.${name}() takes literals, and '${text}' is none`, place, hint });
    }
    if (keyword) call.keywords.set(keyword, value);
    else call.positional.push(value);
  }
  return call;
}

/** Up to the bracket that closes the call. */
function argumentTexts(rest: string): string[] {
  const texts = [''];
  let depth = 0;
  for (const [token] of rest.matchAll(ARGUMENT_TOKEN)) {
    if ('([{'.includes(token)) depth += 1;
    if (')]}'.includes(token) && --depth < 0) break;
    if (token === ',' && depth === 0) texts.push('');
    else if (!token.startsWith('#')) texts[texts.length - 1] += token === '\n' ? ' ' : token;
  }
  return texts.map((text) => text.trim()).filter(Boolean);
}
