import { createRequire } from 'node:module';
import type { Ignore } from 'ignore';

/**
 * Reads the text of a `.dbtignore`, and gives a test of whether it leaves a file out.
 *
 * The patterns are Git's, but dbt combines them otherwise: the last that matches the file, or any folder above it,
 * decides. So `*` and then `!macros/` keeps the macros, where Git would never look inside the folder.
 */
export function readIgnoreFile(text: string): (path: string) => boolean {
  const ignore: (options: object) => Ignore = createRequire(import.meta.url)('ignore');
  const rules = text
    .split(/\r\n?|\n/)
    .map((line) => (line.endsWith('\\ ') ? line.trimStart() : line.trim()))
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const keeps = line.startsWith('!');
      const pattern = (keeps ? line.slice(1) : line)
        .replace(/^[!#]/, '\\$&')
        // To dbt, `a/**/` also matches the files that are directly in `a`.
        .replace(/(?<=[^*])(\/\*\*)+\/$/, '/**');
      return { keeps, matcher: ignore({ ignorecase: false, allowRelativePaths: true }).add(pattern) };
    });
  return (path) => rules.findLast(({ matcher }) => matcher.ignores(path))?.keeps === false;
}
