import { PROPERTIES_FILE_KEYS, PROPERTY_SECTIONS, type Section } from '../../../definitions/index.js';
import { describePlace, didYouMean } from '../../../errors/index.js';
import {
  BaseScope,
  checkKeys,
  isHookKey,
  type KeyPath,
  type PropertiesFile,
  renderYaml,
  type YamlNode,
} from '../../../project/index.js';
import { HostObject, hasTemplateSyntax, toRepr } from '../../../template/index.js';
import type { Identity, Node } from '../../nodes.js';
import { type Parser, reportSlip } from '../parser.js';

export type { Section };

const SECTIONS = Object.keys(PROPERTY_SECTIONS) as Section[];

/** One item of a list such as `models:` in a YAML file. */
export interface Entry {
  readonly name: string;
  readonly packageName: string;
  readonly section: Section;
  readonly file: PropertiesFile;
  /** Rendered, but for what is rendered later: tests, descriptions and hooks. */
  readonly yaml: YamlNode;
  readonly unrendered: YamlNode;
  readonly readsDataDate: boolean;
}

const LATE_KEYS = ['tests', 'data_tests', 'description', 'loaded_at_query'];
const LATE_IN_SECTION: Partial<Record<Section, string>> = { metrics: 'filter', saved_queries: 'where' };

/** The scope of a package's YAML files. */
export function propertiesScope({ projectContext: { project } }: Parser, packageName: string): BaseScope {
  const scope = new BaseScope(project.basis, project.varLayers(packageName));
  scope.define('project_name', project.root.name);
  return scope;
}

/** The fqn of what a YAML file declares: its package, the file's folders, and its own names. */
export function fqnIn({ packageName, file }: Entry, ...names: string[]): string[] {
  return [packageName].concat(file.relativePath.split('/').slice(0, -1), names);
}

/** For a test, dbt drops only the first folder of the file's path, even where the model path has several. */
export function testFqnIn({ packageName, file }: Entry, ...names: string[]): string[] {
  return [packageName].concat(file.originalPath.split('/').slice(1, -1), names);
}

export function patchPath(entry: Entry | undefined): string | null {
  return entry ? `${entry.packageName}://${entry.file.originalPath}` : null;
}

function lateIn(section: Section): (path: KeyPath) => boolean {
  return (path) => {
    const key = path.at(-1) ?? '';
    // Under these two, a key such as `description` is the user's own name for something.
    if (path.includes('meta') || path.includes('column_types')) return false;
    return LATE_KEYS.includes(key) || key === LATE_IN_SECTION[section] || isHookKey(key);
  };
}

/** One table that uses `data_date` must not make the readers of its source's other tables run once per date. */
export function tableReadsDataDate(parser: Parser, entry: Entry, name: string): boolean {
  if (!entry.readsDataDate) return false;
  const index = (entry.yaml.get('tables')?.items() ?? []).findIndex((each) => each.get('name')?.toValue() === name);
  const tables = entry.unrendered.get('tables')?.content;
  const table = tables?.kind === 'list' ? tables.items[index] : undefined;
  if (!table || entry.yaml.get('overrides')) return true;
  const scope = propertiesScope(parser, entry.packageName);
  const entries = new Map([...entry.unrendered.entries(), ['tables', table]]);
  renderYaml(entry.unrendered.withContent({ kind: 'mapping', entries }), scope, lateIn('sources'));
  return scope.readsDataDate;
}

/** Most entries hold no template, date or line end for a render to change, and are not worth a copy. */
function needsRendering({ content }: YamlNode): boolean {
  if (content.kind === 'list') return content.items.some(needsRendering);
  if (content.kind === 'scalar') {
    const { value } = content;
    if (typeof value !== 'string') return value instanceof HostObject;
    return hasTemplateSyntax(value) || value.endsWith('\n') || value.includes('\r');
  }
  for (const node of content.entries.values()) if (needsRendering(node)) return true;
  return false;
}

/** The entries of every YAML file of a project. */
export class Properties {
  readonly #entries = new Map<Section, Entry[]>(SECTIONS.map((section) => [section, []]));
  readonly #byName = new Map<string, Entry[]>();
  readonly #claimed = new Set<Entry>();
  readonly #duplicates = new Map<Entry, Entry>();
  readonly #existing = new Map<Section, Set<string>>();

  constructor(private readonly parser: Parser) {
    for (const { name, properties } of parser.projectContext.project.packages.values()) {
      for (const file of properties) parser.problems.attempt(() => this.#read(file, name));
    }
  }

  in(section: Section): readonly Entry[] {
    return this.#entries.get(section) ?? [];
  }

  /** Reports the entries that `read` refuses, and gives what it makes of the others. */
  readEach<T>(entries: readonly Entry[], read: (entry: Entry) => T | T[]): T[] {
    return entries.flatMap((entry) => this.#attempt(entry.yaml, () => read(entry)) ?? []);
  }

  /**
   * The entry that describes a node. That of another package counts where no node of that package has the name,
   * which is why the nodes that exist are announced first.
   */
  claim(section: Section, { name, packageName }: Pick<Identity, 'name' | 'packageName'>): Entry | undefined {
    const existing = this.#existing.get(section);
    const [entry, duplicate] = (this.#byName.get(`${section} ${name}`) ?? []).filter(
      (each) => each.packageName === packageName || (existing && !existing.has(`${each.packageName} ${name}`)),
    );
    if (entry) this.#claimed.add(entry);
    if (entry && duplicate) {
      this.#claimed.add(duplicate);
      this.#duplicates.set(entry, duplicate);
    }
    return entry;
  }

  /** Reports what two entries describe. dbt lets that pass for a node that stays disabled. */
  reportDuplicates(nodes: readonly Node[]): void {
    for (const [entry, duplicate] of this.#duplicates) {
      const described = nodes.filter((node) => 'properties' in node && node.properties === entry.yaml);
      const switchesOn = this.parser.problems.attempt(() => duplicate.yaml.get('config')?.get('enabled')?.toValue());
      const isIdle = described.length > 0 && !switchesOn && !described.some(({ config }) => config.values.enabled);
      if (isIdle && !this.parser.isStrict(duplicate.packageName)) continue;
      const message = `'${entry.name}' is already described at ${describePlace(entry.yaml.place)}`;
      this.parser.problems.error({ message, place: duplicate.yaml.place, hint: 'merge the two entries' });
    }
  }

  announce(section: Section, nodes: readonly Pick<Identity, 'name' | 'packageName'>[]): void {
    this.#existing.set(section, new Set(nodes.map(({ name, packageName }) => `${packageName} ${name}`)));
  }

  /** Reports the entries of a section that describe nothing, and gives them. */
  reportUnclaimed(section: Section): Entry[] {
    const unclaimed = this.in(section).filter((entry) => !this.#claimed.has(entry));
    const namesIn = (each: Section): string[] =>
      [...(this.#existing.get(each) ?? [])].map((id) => id.replace(/^\S+ /, ''));
    for (const { name, packageName, yaml } of unclaimed) {
      const elsewhere = SECTIONS.find((each) => namesIn(each).includes(name));
      reportSlip(this.parser, packageName, 'NoNodeForYamlKey', {
        message: `'${name}' is described under '${section}', but the project has none of that name`,
        place: yaml.place,
        hint: elsewhere ? `move this entry under '${elsewhere}:'` : didYouMean(name, namesIn(section)),
      });
    }
    return unclaimed;
  }

  #attempt<T>(yaml: YamlNode, step: () => T): T | undefined {
    const result = this.parser.problems.attempt(step, yaml.place);
    if (result === undefined) this.parser.unread.add(toRepr(yaml.toValue()));
    return result;
  }

  #read(file: PropertiesFile, packageName: string): void {
    const { problems } = this.parser;
    checkKeys(file.yaml, PROPERTIES_FILE_KEYS, this.parser.isStrict(packageName), problems);
    for (const section of SECTIONS) {
      const list = file.yaml.get(section);
      for (const item of (list && this.#attempt(list, () => list.items())) ?? []) {
        this.#attempt(item, () => this.#add(item, section, file, packageName));
      }
    }
  }

  #add(item: YamlNode, section: Section, file: PropertiesFile, packageName: string): Entry {
    const scope = needsRendering(item) ? propertiesScope(this.parser, packageName) : undefined;
    const yaml = scope ? renderYaml(item, scope, lateIn(section)) : item;
    const name = yaml.require('name').text();
    const readsDataDate = scope?.readsDataDate ?? false;
    const entry = { name, packageName, section, file, yaml, unrendered: item, readsDataDate };
    this.#entries.get(section)?.push(entry);
    const key = `${section} ${name}`;
    this.#byName.set(key, this.#byName.get(key)?.concat(entry) ?? [entry]);
    return entry;
  }
}
