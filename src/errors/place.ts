export interface SourceFile {
  /** As shown to the user: relative to the project where possible. */
  readonly path: string;
  readonly text: string;
}

/** A position in a file. Lines are counted only when a message needs one. */
export interface Place {
  readonly file: SourceFile;
  readonly offset: number;
}

/** A line of a file that is too large to hold in memory, such as a CSV. */
export interface Line {
  readonly path: string;
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
}

/** Lines and columns are counted from 1, and columns in UTF-16 code units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A stretch of a file. `end` is the position after its last character. */
export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** A name with its dots and dashes, a quoted text, a template's tag, or else one character. */
const SUBJECT = /^(?:[\p{L}\p{N}_$+][\p{L}\p{N}_$.-]*|'[^']*'|"[^"]*"|\{[{%].*?[}%]\}|.?)/u;

/** That of what starts at the place, within its line. Where only the line is known, all of its text. */
export function rangeAt(place: Place | Line): Range {
  const { line, text } = lineAt(place);
  const between = (start: number, end: number): Range => ({
    start: { line, column: start + 1 },
    end: { line, column: end + 1 },
  });
  if (!('file' in place)) return between(text.length - text.trimStart().length, text.length);
  const offset = Math.min(place.offset, place.file.text.trimEnd().length);
  const start = Math.min(offset - (offset && place.file.text.lastIndexOf('\n', offset - 1) + 1), text.length);
  return between(start, start + (SUBJECT.exec(text.slice(start))?.[0].length ?? 0));
}

export function lineAt(place: Place | Line): Line {
  if (!('file' in place)) return place;
  const { text, path } = place.file;
  let line = 1;
  let start = 0;
  let end = text.indexOf('\n');
  while (end !== -1 && end < place.offset && end + 1 < text.length) {
    line += 1;
    start = end + 1;
    end = text.indexOf('\n', start);
  }
  return { path, line, text: text.slice(start, end === -1 ? undefined : end).trimEnd() };
}

/** `path:line` */
export function describePlace(place: Place | Line): string {
  const { path, line } = lineAt(place);
  return `${path}:${line}`;
}
