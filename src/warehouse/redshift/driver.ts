import type { Driver } from '../driver.js';
import { serverParameters } from '../postgres-protocol/server.js';
import { catalog } from './catalog.js';
import { changedConfigs } from './changed-configs.js';
import { RedshiftWarehouse } from './cluster.js';
import { dialect } from './dialect.js';
import { fingerprints } from './fingerprints.js';
import { locks } from './locks.js';
import macros from './macros.sql?raw';
import { privileges } from './privileges.js';
import { readProfile } from './profile.js';
import { refresh } from './refresh.js';
import { swapper } from './swapper.js';

/** As in dbt, it has PostgreSQL's macros beneath its own. */
export function redshiftOver(postgres: Pick<Driver, 'macros' | 'macroPrefixes'>): Driver {
  const redshift: Driver = {
    type: 'redshift',
    macroPrefixes: ['redshift', ...postgres.macroPrefixes],
    macros: [...postgres.macros, { path: 'macros/redshift.sql', text: macros }],
    capabilities: {
      materializedViews: true,
      readsFiles: false,
      savepoints: false,
      countsQuickly: true,
      physicalDesign: true,
      fixedColumns: true,
      trustedConstraints: true,
    },
    dialect,
    catalog,
    fingerprints,
    powerQuery: {
      source: 'AmazonRedshift.Database(Server, Database)',
      parameters: serverParameters,
      steps: ({ schema, identifier }) => [{ Name: schema }, { Name: identifier }],
    },
    locks,
    privileges,
    swapper,
    changedConfigs,
    refresh,
    configure: (target, problems) => new RedshiftWarehouse(redshift, readProfile(target, problems)),
  };
  return redshift;
}
