import { crc32, deflateRawSync } from 'node:zlib';

/** A ZIP archive of exactly these parts. `statedSizes` makes it lie about their sizes. */
export function zip(parts: Record<string, string | Buffer>, statedSizes: Record<string, number> = {}) {
  const numbers = (...fields: [bytes: number, value: number][]) =>
    Buffer.concat(fields.map(([bytes, value]) => Buffer.from(new Uint32Array([value]).buffer, 0, bytes)));
  const files: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [name, content] of Object.entries(parts)) {
    const plain = Buffer.from(content);
    const packed = deflateRawSync(plain);
    const method = numbers([2, 20], [2, 0], [2, 8], [4, 0], [4, crc32(plain)]);
    const sizes = numbers([4, packed.length], [4, statedSizes[name] ?? plain.length], [2, name.length], [2, 0]);
    const file = Buffer.concat([numbers([4, 0x04034b50]), method, sizes, Buffer.from(name), packed]);
    directory.push(numbers([4, 0x02014b50], [2, 20]), method, sizes, Buffer.alloc(10), numbers([4, offset]));
    directory.push(Buffer.from(name));
    files.push(file);
    offset += file.length;
  }
  const listing = Buffer.concat(directory);
  const end = numbers([4, 0x06054b50], [4, 0], [2, files.length], [2, files.length], [4, listing.length], [4, offset]);
  return Buffer.concat([...files, listing, end, Buffer.alloc(2)]);
}

/** A text that starts with `<c` is a cell's XML. */
export type SheetCell = string | number | boolean | null;

interface Extras {
  /** The XML before and after the list of sheets. */
  properties?: string;
  calculation?: string;
  hidden?: string[];
  merged?: string[];
  /** The XML inside each shared text. */
  texts?: string[];
}

const STYLES = { date: 1, timestamp: 2, time: 3, duration: 4, days: 5 };
export const styled = (style: keyof typeof STYLES, value: number) => `<c s="${STYLES[style]}"><v>${value}</v></c>`;

/** The parts of a workbook. Its rows are numbered from 1, and an empty list is an empty row. */
export function workbookParts(sheets: Record<string, SheetCell[][]>, extras: Extras = {}) {
  const { properties = '', calculation = '', hidden = [], merged = [], texts = [] } = extras;
  const cell = (value: SheetCell) => {
    if (value === null) return '<c/>';
    if (typeof value !== 'string') return `<c t="${typeof value === 'number' ? 'n' : 'b'}"><v>${Number(value)}</v></c>`;
    return value.startsWith('<c') ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const link = (id: string, kind: string, target: string) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${kind}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, index) => `<sheet name="${name}" state="${hidden.includes(name) ? 'hidden' : 'visible'}" r:id="s${index}"/>`,
  );
  const codes = ['yyyy\\-mm\\-dd hh:mm', '[h]:mm', '0.0 &quot;days&quot;'];
  const sheetXml = (rows: SheetCell[][]) =>
    `<worksheet><sheetData>${rows.map((row, index) => `<row r="${index + 1}">${row.map(cell).join('')}</row>`).join('')}</sheetData>
    <mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells></worksheet>`;
  return {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="r">${properties}<sheets>${listed.join('')}</sheets>${calculation}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${link('t', 'sharedStrings', 'texts.xml')}${link('f', 'styles', '/xl/styles.xml')}
      ${names.map((_, index) => link(`s${index}`, 'worksheet', `sheet${index}.xml`)).join('')}</Relationships>`,
    'xl/texts.xml': `<sst>${texts.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.map((code, index) => `<numFmt numFmtId="${164 + index}" formatCode="${code}"/>`).join('')}</numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 20, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(Object.values(sheets).map((rows, index) => [`xl/sheet${index}.xml`, sheetXml(rows)])),
  };
}

export function workbook(sheets: Record<string, SheetCell[][]>, extras: Extras = {}) {
  return zip(workbookParts(sheets, extras));
}
