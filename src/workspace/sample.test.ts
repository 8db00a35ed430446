import { expect, test } from 'vitest';
import { sampleRange } from './sample.js';

const NOW = new Date('2024-03-31T16:06:00Z');

test.each([
  ['1 hour', '2024-03-31T15:06Z'],
  ['3 Days', '2024-03-28T16:06Z'],
  ['1 month', '2024-02-29T16:06Z'],
  ['13 months', '2023-02-28T16:06Z'],
  ['2 years', '2022-03-31T16:06Z'],
])('%s goes back from now', (text, start) => {
  expect(sampleRange(text, NOW)).toEqual({ start: new Date(start), end: NOW });
});

test.each([
  '',
  '3',
  '3 weeks',
  '0 days',
  '9999999999 years',
  '{start: 2024-01-01}',
  '{start: 2024-02-01, end: 2024-01-01}',
])("'%s' is refused", (text) => {
  expect(() => sampleRange(text, NOW)).toThrow('--sample cannot read');
});
