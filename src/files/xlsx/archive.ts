import { StringDecoder } from 'node:string_decoder';
import zlib from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { StarloomError } from '../../errors/index.js';
import { CSV_LIMITS } from '../csv/limits.js';
import type { ByteSource } from '../csv/source.js';

const MEGABYTE = 1024 * 1024;
const LIMITS = {
  /** A sheet is streamed. */
  sheetBytes: 2048 * MEGABYTE,
  /** What the other parts hold stays in memory: above all, the workbook's texts. */
  partBytes: 256 * MEGABYTE,
  /** A real sheet packs to about a tenth. Parts under `smallBytes` may pack as well as they like. */
  ratio: 200,
  smallBytes: 16 * MEGABYTE,
  parts: 20_000,
  depth: 64,
};
const SAVE_AGAIN = 'it may be damaged, or still being written; open it in Excel and save it as .xlsx';

/** Names come without their prefix, which differs from one writer to the next. */
export interface XmlHandler {
  open(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The ZIP archive that a workbook is. Its parts are XML, and are parsed as they are unpacked. */
export class Archive {
  private constructor(
    private readonly source: ByteSource,
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  /** The caller closes it. */
  static async open(path: string, source: ByteSource): Promise<Archive> {
    checkSignature(source);
    const { default: yauzl } = await import('yauzl');
    const zip = await yauzl.openPromise(path, { autoClose: false, lazyEntries: true }).catch((error) => {
      throw damaged(source, error);
    });
    try {
      if (zip.entryCount > LIMITS.parts) throw tooLarge(source, `has more than the limit of ${LIMITS.parts} parts`);
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(source, zip, entries);
    } catch (error) {
      zip.close();
      throw damaged(source, error);
    }
  }

  has(part: string): boolean {
    return this.entries.has(part.toLowerCase());
  }

  async read(part: string, handler: XmlHandler): Promise<void> {
    for await (const _ of this.stream(part, handler, LIMITS.partBytes));
  }

  /** Pauses after each chunk, for the caller to take what the handler has gathered. */
  async *stream(part: string, handler: XmlHandler, mostBytes = LIMITS.sheetBytes): AsyncGenerator<void> {
    try {
      const entry = this.#entry(part, mostBytes);
      const parser = await xmlParser(handler);
      const decoder = new StringDecoder('utf8');
      let checksum = 0;
      for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
        // Node has it from 20.15.
        checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
        parser.write(decoder.write(chunk));
        yield;
      }
      if (checksum !== entry.crc32) throw new Error(`the checksum of ${part} is wrong`);
      parser.close();
    } catch (error) {
      throw damaged(this.source, error);
    }
  }

  close(): void {
    this.zip.close();
  }

  /** The archive's stated sizes can be trusted, since the library stops where a part outgrows its own. */
  #entry(part: string, mostBytes: number): Entry {
    const entry = this.entries.get(part.toLowerCase());
    if (!entry) throw new Error(`it lacks ${part}`);
    const { uncompressedSize: size, compressedSize } = entry;
    if (size > mostBytes)
      throw tooLarge(this.source, `has a part that unpacks to more than the limit of ${mostBytes / MEGABYTE} MB`);
    if (size > LIMITS.smallBytes && size > compressedSize * LIMITS.ratio)
      throw tooLarge(this.source, `has a part that unpacks to more than the limit of ${LIMITS.ratio} times its size`);
    return entry;
  }
}

async function xmlParser(handler: XmlHandler): Promise<{ write(text: string): void; close(): void }> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser({ position: false, xmlns: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let depth = 0;
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > LIMITS.depth) throw new Error(`its XML is nested deeper than ${LIMITS.depth}`);
    sinceTag = 0;
    handler.open(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth -= 1;
    handler.close?.(local(name));
  });
  parser.on('text', (text) => handler.text?.(text));
  parser.on('cdata', (text) => handler.text?.(text));
  return {
    write(text) {
      sinceTag += text.length;
      if (sinceTag > CSV_LIMITS.rowLength) throw new Error(`it has a text of over ${CSV_LIMITS.rowLength} characters`);
      parser.write(text);
    },
    close: () => void parser.close(),
  };
}

function checkSignature(source: ByteSource): void {
  const [head = Buffer.alloc(0)] = source.chunks();
  const signature = head.toString('hex', 0, 4);
  if (signature === 'd0cf11e0')
    throw source.error('this workbook has a password, or is in the older .xls format', 'save it as .xlsx, without one');
  if (signature !== '504b0304')
    throw source.error('this is not an Excel workbook', 'if it is text, such as CSV, give it that extension');
}

function tooLarge(source: ByteSource, problem: string): StarloomError {
  return source.error(`the workbook ${problem}`, 'save the sheet as CSV, which may be of any size');
}

function damaged(source: ByteSource, error: unknown): StarloomError {
  if (error instanceof StarloomError) return error;
  return source.error(`cannot read this as an Excel workbook (${(error as Error).message})`, SAVE_AGAIN);
}
