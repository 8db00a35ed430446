import type { Driver } from '../driver.js';
import { serverParameters } from '../postgres-protocol/server.js';
import { catalog } from './catalog.js';
import { changedConfigs } from './changed-configs.js';
import { dialect } from './dialect.js';
import { fingerprints } from './fingerprints.js';
import { locks } from './locks.js';
import macros from './macros.sql?raw';
import { privileges } from './privileges.js';
import { readProfile } from './profile.js';
import { PostgresWarehouse } from './server.js';
import { swapper } from './swapper.js';

export const postgres: Driver = {
  type: 'postgres',
  macroPrefixes: ['postgres'],
  macros: [{ path: 'macros/postgres.sql', text: macros }],
  capabilities: { materializedViews: true, readsFiles: false, savepoints: true, caseSensitiveColumns: true },
  dialect,
  catalog,
  fingerprints,
  powerQuery: {
    source: 'PostgreSQL.Database(Server, Database)',
    parameters: serverParameters,
    steps: ({ schema, identifier }) => [{ Schema: schema, Item: identifier }],
  },
  locks,
  privileges,
  swapper,
  changedConfigs,
  configure: (target, problems) => new PostgresWarehouse(postgres, readProfile(target, problems)),
};
