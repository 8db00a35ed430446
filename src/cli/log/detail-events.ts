import { type StarloomEvent, VERSION } from '../../index.js';
import { countedTypes, printable } from '../output/words.js';
import type { LogLine } from './entry.js';

/** dbt's events for those of the library's that come only under `detailedEvents`. */
export function detailLines(event: StarloomEvent): LogLine[] {
  const connection = event.origin?.node?.uniqueId ?? 'master';
  switch (event.type) {
    case 'projectLoaded': {
      const adapter = { adapter_name: event.adapter, adapter_version: `=${VERSION}` };
      const found = countedTypes(event.nodes);
      return [
        { name: 'AdapterRegistered', level: 'info', text: `Warehouse: ${event.adapter}`, data: adapter },
        { name: 'FoundStats', level: 'info', text: `Found ${found}`, data: { stat_line: found } },
      ];
    }
    case 'manifestWritten': {
      const data = { artifact_type: 'WritableManifest', artifact_path: event.path };
      return [{ name: 'ArtifactWritten', level: 'debug', text: `Wrote ${event.path}`, data }];
    }
    case 'statementSent': {
      const text = printable(`On ${connection}: ${event.sql.replaceAll('\r\n', '\n')}`);
      return [{ name: 'SQLQuery', level: 'debug', text, data: { conn_name: connection, sql: event.sql } }];
    }
    case 'statementEnded': {
      const { status, seconds, isError } = event;
      const text = printable(`SQL ${isError ? 'error' : 'status'}: ${status} in ${seconds.toFixed(3)} s`);
      return isError
        ? [{ name: 'CatchableExceptionOnRun', level: 'debug', text, data: { exc: status, exc_info: '' } }]
        : [{ name: 'SQLQueryStatus', level: 'debug', text, data: { status, elapsed: seconds, query_id: '' } }];
    }
    default:
      return [];
  }
}
