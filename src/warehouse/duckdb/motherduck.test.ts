import { expect, test } from 'vitest';
import { Problems } from '../../errors/index.js';
import type { Dict } from '../../template/index.js';
import { fromPlain } from '../../template/values/plain.js';
import { readProfile } from './profile.js';

function profileOf(keys: object) {
  const place = { file: { path: 'profiles.yml', text: '' }, offset: 0 };
  const values = fromPlain({ type: 'duckdb', ...keys }) as Dict;
  const target = { values, directory: '/', defaultFile: undefined, secrets: [], placeOf: () => place };
  const { onOpen, onConnect, options, secrets } = readProfile(target, new Problems());
  return {
    opening: onOpen.map(({ text }) => text),
    connecting: onConnect.map(({ text }) => text).join(),
    options,
    secrets,
  };
}

test.each([
  { attach: [{ path: 'md:sales' }], settings: { motherduck_token: 'hunter2' } },
  { attach: [{ path: 'md:sales' }], motherduck_token: 'hunter2' },
  { attach: [{ path: 'md:sales?motherduck_token=hunter2' }] },
  { attach: [{ path: 'md:sales?token=hunter2' }] },
])('the token is set before the attach, and only there: %j', (keys) => {
  const { opening, connecting, secrets } = profileOf(keys);
  expect(opening.slice(-3)).toEqual([
    'load motherduck',
    "set motherduck_token = 'hunter2'",
    "attach if not exists 'md:sales'",
  ]);
  expect(connecting).not.toContain('token');
  expect(secrets).toContain('hunter2');
});

test('a database on MotherDuck is opened with the token', () => {
  const { options, connecting } = profileOf({
    path: 'md:sales',
    settings: { motherduck_token: 'hunter2', threads: 2 },
  });
  expect(options).toMatchObject({ motherduck_token: 'hunter2' });
  expect(connecting).toContain('threads');
  expect(connecting).not.toContain('token');
});
