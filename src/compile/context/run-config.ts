import { type Place, Problems } from '../../errors/index.js';
import { type BaseScope, namesRelations } from '../../project/index.js';
import type { Value } from '../../template/index.js';
import type { Config } from '../config/config.js';
import type { ConfigAccess } from './config-object.js';
import { EPHEMERAL_PREFIX } from './relation.js';

const HEADER = 'sql_header';

/** The `sql_header`, if it is a template that can be rendered only once every node has its name, as a hook is. */
export function headerTemplate(config: Config): string | undefined {
  const header = config.text(HEADER);
  return header !== undefined && namesRelations(header) ? header : undefined;
}

/**
 * A node's configs while it runs. They were settled when the project was read, but for `sql_header`: at that time
 * `ref()` and `source()` gave the node's own relation, and `is_incremental()` was false.
 */
export class RunConfig implements ConfigAccess {
  config: Config;

  constructor(private readonly parsed: Config) {
    this.config = parsed;
  }

  set(key: string, value: Value, place: Place | undefined): void {
    const at = this.parsed.placeOf(HEADER) ?? place;
    if (key === HEADER && at) this.config = this.parsed.with([{ key, value, place: at }], new Problems());
  }

  /** To be called once the node's own template is rendered. */
  async renderHeader(scope: BaseScope): Promise<void> {
    const template = headerTemplate(this.config);
    const place = this.config.placeOf(HEADER);
    if (template !== undefined) this.set(HEADER, await scope.renderText(template, place), place);
    if (this.config.text(HEADER)?.includes(EPHEMERAL_PREFIX)) {
      const message = 'a sql_header cannot read an ephemeral model, which exists only inside a select';
      throw this.config.error(HEADER, message, 'make that model a view or a table');
    }
  }
}
