import { expect, test } from 'vitest';
import { readIgnoreFile } from './ignore-file.js';

const FILES = ['macros/sums/twice.sql', 'models/a.sql', 'models/old/b.sql', 'models/old/keep.sql', 'seeds/A.csv'];

// Each file with what dbt 1.11 keeps.
test.each([
  ['*\n!macros/\n', ['macros/sums/twice.sql']],
  ['models/\n!keep.sql\n', ['macros/sums/twice.sql', 'models/old/keep.sql', 'seeds/A.csv']],
  ['*.sql\n!models\nmodels/old\n', ['models/a.sql', 'seeds/A.csv']],
  ['!keep.sql\nold/\n/*s/*.csv', ['macros/sums/twice.sql', 'models/a.sql']],
  ['/*\r\n  !/models/old/*  \r\n  # b.sql\r\n', ['models/old/b.sql', 'models/old/keep.sql']],
  ['models/**/\na.csv\n', ['macros/sums/twice.sql', 'seeds/A.csv']],
  ['**\n![!a-j]*.sql\n', ['macros/sums/twice.sql', 'models/old/keep.sql']],
])('the last pattern that matches a file or a folder above it decides: %j', (text, kept) => {
  const ignores = readIgnoreFile(text);
  expect(FILES.filter((path) => !ignores(path))).toEqual(kept);
});
