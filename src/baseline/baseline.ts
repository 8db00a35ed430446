import { resolve } from 'node:path';
import { isS3, type S3 } from '../s3/index.js';
import { QUOTE_ALL, type RelationName } from '../sql/index.js';
import { type Json, list, object, readArtifact } from './json.js';

const NODE_SECTIONS = [
  'nodes',
  'sources',
  'exposures',
  'metrics',
  'semantic_models',
  'saved_queries',
  'unit_tests',
  'functions',
];
const ARTIFACTS = ['manifest.json', 'run_results.json', 'sources.json'];
const HINT = '--state names the folder that holds the artifacts of an earlier run';

/** The artifacts of an earlier run, by Starloom or by dbt. Each is read when it is first needed. */
export class Baseline {
  #manifest: Json | undefined;
  #nodes: Map<string, Json> | undefined;

  constructor(
    readonly directory: string,
    readonly fetched?: ReadonlyMap<string, Buffer>,
  ) {}

  /** `path` is a folder from `start`, or on S3. Those on S3 are all fetched now, since selecting nodes cannot wait. */
  static async at(path: string, start: string, s3: () => S3): Promise<Baseline> {
    if (!isS3(path)) return new Baseline(resolve(start, path));
    const [directory, store] = [path.replace(/\/+$/, ''), s3()];
    const fetched = new Map<string, Buffer>();
    for (const name of ARTIFACTS) {
      const bytes = await store.read(`${directory}/${name}`);
      if (bytes) fetched.set(name, bytes);
    }
    return new Baseline(directory, fetched);
  }

  get manifest(): Json {
    this.#manifest ??= readArtifact(this, 'manifest.json', 'nodes', HINT);
    return this.#manifest;
  }

  /** The manifest's nodes, by unique id. */
  get nodes(): ReadonlyMap<string, Json> {
    const entries = (section: string): [string, Json][] =>
      Object.entries(object(this.manifest[section])).map(([id, node]) => [id, object(node)]);
    this.#nodes ??= new Map(NODE_SECTIONS.flatMap(entries));
    return this.#nodes;
  }

  /** The relations of its models, seeds and snapshots. */
  relations(): Map<string, RelationName> {
    const quoting = { ...QUOTE_ALL, ...object(object(this.manifest.metadata).quoting) };
    const relations = new Map<string, RelationName>();
    for (const [id, { resource_type: type, database, schema, alias, name, config }] of this.nodes) {
      if (!['model', 'seed', 'snapshot'].includes(String(type)) || object(config).materialized === 'ephemeral')
        continue;
      const text = (value: unknown): string | null => (typeof value === 'string' ? value : null);
      relations.set(id, { database: text(database), schema: text(schema), identifier: String(alias ?? name), quoting });
    }
    return relations;
  }

  runResults(): { readonly args: Json; readonly statuses: ReadonlyMap<string, string> } {
    const { args, results } = readArtifact(this, 'run_results.json', 'results', HINT);
    const statuses = list(results)
      .map(object)
      .map(({ unique_id: id, status }): [string, string] => [String(id), String(status)]);
    return { args: object(args), statuses: new Map(statuses) };
  }

  /** When each source was last loaded, in milliseconds. */
  loadTimes(): Map<string, number> {
    const { results } = readArtifact(this, 'sources.json', 'results', "'starloom source freshness' writes it");
    const checked = list(results)
      .map(object)
      .filter((result) => result.max_loaded_at);
    return new Map(checked.map((result) => [String(result.unique_id), Date.parse(String(result.max_loaded_at))]));
  }
}
