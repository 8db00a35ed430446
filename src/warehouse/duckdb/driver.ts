import { toStr } from '../../template/index.js';
import type { Driver } from '../driver.js';
import { catalog } from './catalog.js';
import { DuckDbWarehouse } from './database.js';
import { dialect } from './dialect.js';
import { fingerprints } from './fingerprints.js';
import { usesHttpfs } from './httpfs.js';
import macros from './macros.sql?raw';
import { readProfile } from './profile.js';

export const duckdb: Driver = {
  type: 'duckdb',
  macroPrefixes: ['duckdb'],
  macros: [{ path: 'macros/duckdb.sql', text: macros }],
  capabilities: {
    materializedViews: false,
    readsFiles: true,
    savepoints: false,
    runsInProcess: true,
    countsQuickly: true,
  },
  dialect,
  catalog,
  fingerprints,
  powerQuery: {
    source:
      'Odbc.DataSource("Driver={DuckDB Driver};access_mode=read_only;Database=" & Path, [HierarchicalNavigation = true])',
    parameters: ({ file, settings }) => ({ Path: file ?? toStr(settings.get('path') ?? '') }),
    steps: ({ database, schema, identifier }) => [
      { Name: database, Kind: 'Database' },
      { Name: schema, Kind: 'Schema' },
      { Name: identifier },
    ],
  },
  readsS3: usesHttpfs,
  configure: (target, problems) => new DuckDbWarehouse(duckdb, readProfile(target, problems)),
};
