import { describePlace, didYouMean, type Place, type Problems, StarloomError } from '../../../errors/index.js';
import {
  BaseScope,
  immediately,
  type Project,
  TEXT_OPTIONS,
  type TextFile,
  type YamlNode,
} from '../../../project/index.js';
import { findBlocks, hasTemplateSyntax, NativeFunction, parseTemplate, toStr } from '../../../template/index.js';
import { type Description, NO_DESCRIPTION, NONE } from '../../nodes.js';

export interface DocBlock {
  readonly uniqueId: string;
  readonly name: string;
  readonly packageName: string;
  readonly path: string;
  readonly originalPath: string;
  readonly place: Place;
  readonly text: string;
}

/** The `{% docs %}` blocks of a project, and the descriptions that quote them. */
export class DocBlocks {
  readonly #blocks = new Map<string, DocBlock>();

  constructor(
    private readonly project: Project,
    private readonly problems: Problems,
  ) {
    for (const { name, docs } of project.packages.values()) {
      for (const file of docs) problems.attempt(() => this.#read(file, name));
    }
  }

  all(): DocBlock[] {
    return [...this.#blocks.values()];
  }

  /** The rendered `description` of an entry that is no node, or whose node is known to be enabled. */
  textOf(entry: YamlNode | undefined, packageName: string): string {
    const { description, descriptionFaults = NONE } = this.describe(entry, packageName);
    for (const fault of descriptionFaults) this.problems.error(fault);
    return description;
  }

  /**
   * The rendered `description` of a YAML entry. dbt renders only those of enabled nodes, so in a dbt package one that
   * fails stays as it is written, and `link` reports its faults.
   */
  describe(entry: YamlNode | undefined, packageName: string): Description {
    const node = entry?.get('description');
    if (!node) return NO_DESCRIPTION;
    const text = toStr(node.toValue());
    if (!hasTemplateSyntax(text)) return { description: text, docBlocks: NONE };
    const docBlocks: string[] = [];
    const scope = new BaseScope(this.project.basis, this.project.varLayers(packageName));
    const doc = new NativeFunction('doc', ({ positional }) => {
      const [name = '', owner] = positional.map((each) => toStr(each)).toReversed();
      const block = this.#find(name, owner, packageName);
      docBlocks.push(block.uniqueId);
      return block.text;
    });
    scope.define('doc', doc);
    scope.define('project_name', this.project.root.name);
    try {
      return { description: immediately(scope.renderText(text, node.place)), docBlocks };
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      const descriptionFaults = error.diagnostics.map((each) => ({ ...each, place: each.place ?? node.place }));
      if (this.project.packages.get(packageName)?.file.policy.isStrict) {
        for (const fault of descriptionFaults) this.problems.error(fault);
      }
      return { description: text, docBlocks: NONE, descriptionFaults };
    }
  }

  #find(name: string, owner: string | undefined, from: string): DocBlock {
    const owners = owner ? [owner] : [this.project.root.name, from, ...this.project.packages.keys()];
    const block = owners.map((each) => this.#blocks.get(`doc.${each}.${name}`)).find(Boolean);
    if (block) return block;
    const names = this.all().map((each) => each.name);
    throw new StarloomError({ message: `there is no docs block named '${name}'`, hint: didYouMean(name, names) });
  }

  #read({ source, relativePath, originalPath }: TextFile, packageName: string): void {
    for (const { name, start, bodyStart, bodyEnd } of findBlocks(source, ['docs'])) {
      const uniqueId = `doc.${packageName}.${name}`;
      const place = { file: source, offset: start };
      const duplicate = this.#blocks.get(uniqueId);
      if (duplicate) {
        this.problems.error({
          message: `the docs block '${name}' is already at ${describePlace(duplicate.place)}`,
          place,
        });
      }
      const template = parseTemplate(source, { start: bodyStart, end: bodyEnd });
      const text = immediately(template.render({ lookup: () => undefined }, TEXT_OPTIONS)).trim();
      this.#blocks.set(uniqueId, { uniqueId, name, packageName, path: relativePath, originalPath, place, text });
    }
  }
}
