import { StarloomError } from '../errors/index.js';
import { decodeText, decodeWindows1252 } from '../project/index.js';

type Encoder = (text: string) => Buffer;

const MARK = '\ufeff';
const WINDOWS_1252 = decodeWindows1252(Uint8Array.from({ length: 256 }, (_, byte) => byte));
const UNICODE: readonly Encoder[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
];
const ENCODERS: readonly Encoder[] = [
  ...UNICODE.flatMap((encode): Encoder[] => [encode, (text) => encode(MARK + text)]),
  (text) => Buffer.from([...text].map((character) => WINDOWS_1252.indexOf(character))),
];

/** A file's text, with `\n` for every line end. */
export function textOf(bytes: Uint8Array): string {
  return decodeText(bytes).replace(/\r\n?/g, '\n');
}

/** `text` in the encoding of `before`, where each line that stays keeps its line end. */
export function bytesLike(before: Buffer, text: string, path: string): Buffer {
  const old = decodeText(before);
  const written = withLineEnds(text.replace(/\r\n?/g, '\n'), old);
  const bytes = ENCODERS.find((encode) => encode(old).equals(before))?.(written);
  if (bytes && decodeText(bytes) === written) return bytes;
  throw new StarloomError({ message: `the encoding of ${path} cannot hold this text`, hint: 'save the file as UTF-8' });
}

function withLineEnds(text: string, old: string): string {
  const parts = old.split(/(\r\n?|\n)/);
  const [oldLines, ends] = [0, 1].map((rest) => parts.filter((_, at) => at % 2 === rest)) as [string[], string[]];
  const lines = text.split('\n');
  const places = new Map<string, number[]>();
  for (let at = oldLines.length; at--; ) {
    const line = oldLines[at] ?? '';
    if (!places.get(line)?.push(at)) places.set(line, [at]);
  }
  let tail = 0;
  while (tail < lines.length && lines.at(-1 - tail) === oldLines.at(-1 - tail)) tail++;
  let head = 0;
  while (head < lines.length && lines[head] === oldLines[head]) head++;

  let end = ends[0] ?? '\n';
  const ended = lines.slice(0, -1).map((line, at) => {
    const same = places.get(line) ?? [];
    // Between what is the same at both ends, a line is the next old one of its text. A new one follows its neighbour.
    while ((same.at(-1) ?? Infinity) < head) same.pop();
    const was = at < head ? at : at >= lines.length - tail ? at + oldLines.length - lines.length : same.pop();
    end = ends[was ?? -1] ?? end;
    return line + end;
  });
  const joined = ended.join('') + lines.at(-1);
  // A lone \r before an empty line's \n would be read as one line end.
  return joined.replace(/\r\n?/g, '\n') === text ? joined : text.replaceAll('\n', end);
}
