import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { type Line, StarloomError, type Warning } from '../../errors/index.js';
import { decodeWindows1252, evidentEncoding } from '../../project/index.js';
import { inDoubt, placeOf, quote } from './messages.js';
import { countLineEnds } from './scanner.js';
import type { ByteSource } from './source.js';

export interface TextSource {
  readonly encoding: string;
  readonly warnings: readonly Warning[];
  chunks(): Iterable<string>;
}

const WINDOWS_1252 = 'windows-1252';
const ENCODING_HINT = 'save the file as UTF-8, or set `encoding` (such as windows-1252, windows-1251, gbk, shift_jis)';
/** Characters carried from one chunk to the next, so that a search sees across the cut. */
const OVERLAP = 200;
const UTF8_MARK_BYTES = 3;

/** First bytes, in hexadecimal, of files that get named `.csv` by mistake. */
const OTHER_FORMATS: readonly (readonly [signature: string, name: string])[] = [
  ['504b0304', 'an Excel workbook or a ZIP archive'],
  ['d0cf11e0', 'an Excel workbook'],
  ['1f8b', 'a gzip archive'],
  ['28b52ffd', 'a zstd archive'],
  ['5041523115', 'a Parquet file'],
  ['255044462d', 'a PDF document'],
  ['fffe0000', 'UTF-32 text'],
  ['0000feff', 'UTF-32 text'],
];

/** Bytes that Western text does not hold: unassigned ones, a run of accents, or the commonest UTF-8 sequences. */
const NOT_WINDOWS_1252 = /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff][\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Settles the encoding: by the file's own mark, else as configured, else UTF-8 if it is valid, else Windows-1252. */
export function openText(source: ByteSource, configured: string | undefined, wanted = 'CSV'): TextSource {
  const [head = Buffer.alloc(0)] = source.chunks();
  refuseOtherFormats(source, head, wanted);
  const named = configured === undefined ? undefined : standardName(source, configured);
  const known = evidentEncoding(head) ?? named;
  if ((known ?? 'utf-8') === 'utf-8' && holdsUtf8(source)) {
    return { encoding: 'utf-8', warnings: [], chunks: () => decodeValidUtf8(source) };
  }
  const encoding = known ?? WINDOWS_1252;
  return {
    encoding,
    warnings: known ? [] : [assumeWindows1252(source)],
    chunks: () => decodeStrictly(source, encoding),
  };
}

function refuseOtherFormats(source: ByteSource, head: Buffer, wanted: string): void {
  const start = head.toString('hex', 0, 8);
  const format = OTHER_FORMATS.find(([signature]) => start.startsWith(signature));
  if (format)
    throw source.error(`this is ${format[1]}, which cannot be read as ${wanted}`, `save it as ${wanted} in UTF-8`);
}

/** Python's spellings (`utf-8-sig`, `latin_1`, `cp932`) are the ones that dbt's users know. */
function standardName(source: ByteSource, configured: string): string {
  const label = configured.toLowerCase().replaceAll('_', '-').replace(/-sig$/, '');
  const aliases: Record<string, string> = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' };
  for (const spelling of [aliases[label] ?? label, label.replace(/-(?=[^-]*$)/, ''), label.replace('-', '')]) {
    try {
      return new TextDecoder(spelling).encoding;
    } catch {
      // Try the next spelling.
    }
  }
  throw source.error(`\`encoding\` names an unknown encoding, ${quote(configured)}`, ENCODING_HINT);
}

function holdsUtf8(source: ByteSource): boolean {
  let carried = Buffer.alloc(0);
  for (const chunk of source.chunks()) {
    const bytes = carried.length ? Buffer.concat([carried, chunk]) : chunk;
    // The last character may go on in the next chunk.
    let cut = bytes.length - 1;
    while (cut > 0 && cut > bytes.length - 4 && (bytes.readUint8(cut) & 0xc0) === 0x80) cut -= 1;
    if (!isUtf8(bytes.subarray(0, cut))) return false;
    carried = Buffer.from(bytes.subarray(cut));
  }
  return isUtf8(carried);
}

function assumeWindows1252(source: ByteSource): Warning {
  if (findLine(source, 'latin1', NOT_WINDOWS_1252)) {
    const message = 'the file is not valid UTF-8, and does not read as Windows-1252 either';
    throw new StarloomError({ message, place: findLine(source, 'utf-8', /\ufffd/), hint: ENCODING_HINT });
  }
  return inDoubt({
    message: 'the file is not UTF-8, and was read as Windows-1252',
    place: findLine(source, WINDOWS_1252, /[\x80-\uffff]/),
    hint: 'if this line reads right, set `encoding: windows-1252`; if not, name the right encoding there',
  });
}

/** Much faster than a streaming `TextDecoder`, which goes through ICU. */
function* decodeValidUtf8(source: ByteSource): Generator<string> {
  const decoder = new StringDecoder('utf8');
  let first = true;
  for (const chunk of source.chunks()) {
    yield decoder.write(first && evidentEncoding(chunk) === 'utf-8' ? chunk.subarray(UTF8_MARK_BYTES) : chunk);
    first = false;
  }
}

function* decodeStrictly(source: ByteSource, encoding: string): Generator<string> {
  try {
    yield* decode(source, encoding, true);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw new StarloomError({
      message: `this line is not valid ${encoding.toUpperCase()}`,
      place: findLine(source, encoding, /\ufffd/) ?? { path: source.displayPath, line: 1, text: '' },
      hint: ENCODING_HINT,
    });
  }
}

/** Here `latin1` means a character for each byte, whatever the byte. */
function* decode(source: ByteSource, encoding: string, fatal: boolean): Generator<string> {
  if (encoding === 'latin1' || encoding === WINDOWS_1252) {
    for (const chunk of source.chunks()) {
      yield encoding === 'latin1' ? chunk.toString('latin1') : decodeWindows1252(chunk);
    }
    return;
  }
  const decoder = new TextDecoder(encoding, { fatal });
  for (const chunk of source.chunks()) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** The first line on which `pattern` matches. */
function findLine(source: ByteSource, encoding: string, pattern: RegExp): Line | undefined {
  let carried = '';
  let line = 1;
  for (const chunk of decode(source, encoding, false)) {
    const text = carried + chunk;
    const found = text.search(pattern);
    if (found !== -1) {
      const start = Math.max(text.lastIndexOf('\n', found), text.lastIndexOf('\r', found)) + 1;
      line += countLineEnds(text.slice(0, start));
      return placeOf({ path: source.displayPath, line, text: text.slice(start) });
    }
    carried = text.slice(-OVERLAP);
    line += countLineEnds(text) - countLineEnds(carried);
  }
  return undefined;
}
