import { posix } from 'node:path';
import type { Archive } from './archive.js';
import { type Display, displayOf } from './number-formats.js';
import { RichText } from './rich-text.js';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

/** What a workbook's sheets share. */
export interface Workbook {
  /** The sheets that hold cells, and not a chart. */
  readonly sheets: readonly Sheet[];
  /** Whether days are counted from 1904, as on older Macs. */
  readonly is1904: boolean;
  /** Whether its writer asks for every formula to be calculated when it is opened. */
  readonly wantsCalculation: boolean;
  readonly texts: readonly string[];
  /** By the number of a cell's style. */
  readonly displays: readonly Display[];
}

interface Relationship {
  readonly id: string;
  /** The last word of its type, which the strict and the usual form of the format share. */
  readonly kind: string;
  readonly part: string;
}

const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const ofArchive = await relationshipsOf(archive, '');
  const main = ofArchive.find(({ kind }) => kind === 'officeDocument')?.part ?? 'xl/workbook.xml';
  const related = await relationshipsOf(archive, main);
  const worksheets = new Map(related.flatMap(({ id, kind, part }) => (kind === 'worksheet' ? [[id, part]] : [])));
  const sheets: Sheet[] = [];
  let is1904 = false;
  let wantsCalculation = false;
  // A workbook in Excel's binary form has the same outer layout, and no XML.
  await archive.read(main.replace(/\.bin$/, '.xml'), {
    open(name, attributes) {
      if (name === 'workbookPr') is1904 ||= isTrue(attributes.date1904);
      if (name === 'calcPr') wantsCalculation = isTrue(attributes.fullCalcOnLoad);
      if (name !== 'sheet') return;
      const part = worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (part) sheets.push({ name: attributes.name ?? '', part, isHidden: /hidden/i.test(attributes.state ?? '') });
    },
  });
  const partOf = (wanted: string): string | undefined =>
    related.find(({ kind, part }) => kind === wanted && archive.has(part))?.part;
  const texts = await sharedTexts(archive, partOf('sharedStrings'));
  return { sheets, is1904, wantsCalculation, texts, displays: await displaysOf(archive, partOf('styles')) };
}

async function relationshipsOf(archive: Archive, owner: string): Promise<Relationship[]> {
  const folder = posix.dirname(owner);
  const list = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
  const found: Relationship[] = [];
  if (!archive.has(list)) return found;
  await archive.read(list, {
    open(name, { Id: id = '', Type = '', Target = '' }) {
      const part = Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target);
      if (name === 'Relationship') found.push({ id, kind: posix.basename(Type), part });
    },
  });
  return found;
}

async function sharedTexts(archive: Archive, part: string | undefined): Promise<string[]> {
  const texts: string[] = [];
  const text = new RichText();
  if (!part) return texts;
  await archive.read(part, {
    open: (name) => text.open(name),
    text: (piece) => text.add(piece),
    close: (name) => (name === 'si' ? void texts.push(text.take()) : text.close(name)),
  });
  return texts;
}

async function displaysOf(archive: Archive, part: string | undefined): Promise<Display[]> {
  const codes = new Map<number, string>();
  const formats: number[] = [];
  // Named styles and conditional formats have elements of the same names.
  let list: string | undefined;
  if (!part) return [];
  await archive.read(part, {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmts' || name === 'cellXfs') list = name;
      else if (name === 'numFmt' && list === 'numFmts') codes.set(Number(numFmtId), formatCode);
      else if (name === 'xf' && list === 'cellXfs') formats.push(Number(numFmtId));
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  const displays = new Map([...new Set(formats)].map((id) => [id, displayOf(id, codes.get(id))]));
  return formats.map((id) => displays.get(id) ?? 'number');
}
