import { readdirSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { type BuildNode, isEphemeral, type Manifest, type SourceNode } from '../compile/index.js';
import { didYouMean, StarloomError } from '../errors/index.js';
import { sourceFolders } from '../project/index.js';
import type { Session } from '../session/index.js';
import { type RelationName, schemaKey } from '../sql/index.js';
import { design } from './design.js';
import { Names } from './names.js';
import { labelOf, profile } from './profile.js';
import { calendarText, selectText } from './sql-text.js';
import { survey } from './survey.js';
import type { DraftTable } from './tables.js';
import { yamlText } from './yaml-text.js';

const FOLDER = 'star';

export interface DraftedTable {
  /** The selected node's name. A source's is `source.table`. */
  readonly name: string;
  readonly role: 'dimension' | 'fact' | 'bridge' | 'skipped';
  /** The model that is drafted from it. */
  readonly model: string | undefined;
  /** The first is that for its role. */
  readonly reasons: readonly string[];
}

export interface DraftedFile {
  /** From the project's folder. */
  readonly path: string;
  readonly text: string;
}

export interface Draft {
  /** A table that is both a dimension and a fact is here twice. */
  readonly tables: readonly DraftedTable[];
  readonly files: readonly DraftedFile[];
}

type Candidate = BuildNode | SourceNode;

/** Only reads. `fact` names a node that is to be a fact whatever it looks like. */
export async function draftStar(
  session: Session,
  manifest: Manifest,
  nodes: readonly Candidate[],
  fact: string | undefined,
): Promise<Draft> {
  const skipped = nodes.flatMap((node): DraftedTable[] => {
    const reason = reasonToSkip(node);
    return reason ? [{ name: labelOf(node), role: 'skipped', model: undefined, reasons: [reason] }] : [];
  });
  const wanted = nodes.filter((node) => !reasonToSkip(node));
  if (!wanted.length) {
    const hint =
      skipped.map(({ name, reasons }) => `${name}: ${reasons[0]}`).join('; ') ||
      'select models, seeds, snapshots or sources';
    throw new StarloomError({ message: 'the selection holds no table to draft a star from', hint });
  }
  const factNode = fact === undefined ? undefined : nodeNamed(wanted, fact);
  const tables: DraftTable[] = [];
  for (const [node, relation] of await builtRelations(session, wanted))
    tables.push(await profile(session, node, relation));

  const { name: project, file, settings } = manifest.project.root;
  const [modelFolder] = sourceFolders(settings).models;
  if (modelFolder === undefined) throw settings.error("'model-paths' names no folder to draft models in");
  const folder = posix.join(modelFolder, FOLDER);
  const stems = filesIn(resolve(file.directory, folder)).map((name) => posix.parse(name).name);
  const names = new Names([...stems, ...(await namesInUse(session, manifest))]);
  const found = await survey(session, manifest, tables);
  const drafted = design(
    found,
    names,
    tables.find(({ node }) => node === factNode),
  );
  const { models, calendar } = drafted;
  const facts = models.filter(({ role }) => role.kind === 'fact');
  const files: [string, string][] = [
    [`${new Names(stems).claim(FOLDER)}.yml`, yamlText(drafted)],
    ...models.map((model): [string, string] => [`${model.name}.sql`, selectText(model, project)]),
  ];
  if (calendar) files.push([`${calendar}.sql`, calendarText(facts, project)]);
  return {
    tables: [
      ...models.map(({ table, role, name, reasons }) => ({ name: table.label, role: role.kind, model: name, reasons })),
      ...skipped,
    ],
    files: files.map(([name, text]) => ({ path: posix.join(folder, name), text })),
  };
}

function reasonToSkip(node: Candidate): string | undefined {
  if (node.resourceType === 'source') return undefined;
  if (node.star) return `it is a ${node.star.kind} already`;
  if (isEphemeral(node)) return 'it is ephemeral, so it has no table to look at';
  return node.config.values.access === 'private' ? 'it is private to its group' : undefined;
}

function nodeNamed(nodes: readonly Candidate[], name: string): Candidate {
  const exact = nodes.filter((node) => labelOf(node) === name || node.uniqueId === name);
  const [node, ...others] = exact.length ? exact : nodes.filter((each) => each.name === name);
  if (node && !others.length) return node;
  if (node) {
    const hint = `write ${[node, ...others].map(({ uniqueId }) => uniqueId).join(' or ')}`;
    throw new StarloomError({ message: `--fact '${name}' names more than one of the selected tables`, hint });
  }
  const labels = nodes.map(labelOf);
  const hint = didYouMean(name, labels) ?? `they are: ${labels.join(', ')}`;
  throw new StarloomError({ message: `--fact '${name}' is not among the selected tables`, hint });
}

async function builtRelations(session: Session, nodes: readonly Candidate[]): Promise<Map<Candidate, RelationName>> {
  const relations = new Map<Candidate, RelationName>();
  for (const node of nodes) {
    const files = node.resourceType === 'source' ? node.files : undefined;
    const places = files ? [...(files.yieldsToTable ? [node.relation] : []), files.landing] : [node.relation];
    for (const place of places) if (!relations.has(node) && (await session.find(place))) relations.set(node, place);
  }
  const absent = nodes.filter((node) => !relations.has(node));
  if (!absent.length) return relations;
  throw new StarloomError(
    absent.map((node) => ({
      message: `'${labelOf(node)}' is not in the warehouse, so its data cannot be looked at`,
      place: node.place,
      hint: `${node.resourceType === 'source' ? 'load' : 'build'} it first, or leave it out with --exclude`,
    })),
  );
}

/** A folder's config may put a new model in any of the project's schemas, where it would replace a table of its name. */
async function namesInUse(session: Session, { nodes, disabled, warehouse }: Manifest): Promise<string[]> {
  const all = [...nodes.values(), ...disabled].flatMap((node) => ('relation' in node ? node : []));
  const used = new Set(all.map(({ relation }) => schemaKey(relation)));
  const names = all.flatMap(({ name, relation }) => [name, relation.identifier]);
  for (const schema of await session.schemas()) {
    const isOwn = used.has(schemaKey(schema)) || schemaKey(schema).startsWith(schemaKey(warehouse));
    if (isOwn) names.push(...(await session.relationsIn(schema)).map(({ identifier }) => identifier));
  }
  return names;
}

/** A folder that cannot be read is reported when it is written to. */
function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
