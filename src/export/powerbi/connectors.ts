import { StarloomError } from '../../errors/index.js';
import type { RelationName } from '../../sql/index.js';
import type { StarSource } from './model.js';
import { mText } from './text.js';

/** How Power Query reaches a warehouse. Credentials are entered in Power BI. */
export interface Connector {
  /** By name. The user can change them there. */
  readonly parameters: Readonly<Record<string, string>>;
  readonly source: string;
  /** The way from `source` to a table. */
  navigate(relation: RelationName): string;
}

export function connectorOf({ manifest: { warehouse } }: StarSource): Connector {
  const { powerQuery, type } = warehouse.driver;
  if (!powerQuery)
    throw new StarloomError(`Starloom knows no way for Power BI to reach a warehouse of the type ${type}`);
  const { source, parameters, steps } = powerQuery;
  const stepText = (fields: Record<string, string | null | undefined>): string => {
    const pairs = Object.entries(fields).map(([name, value]) => `${name} = ${mText(value ?? '')}`);
    return `{[${pairs.join(', ')}]}[Data]`;
  };
  return { source, parameters: parameters(warehouse), navigate: (relation) => steps(relation).map(stepText).join('') };
}
