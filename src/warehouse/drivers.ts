import { didYouMean, type Problems, StarloomError } from '../errors/index.js';
import { toStr } from '../template/index.js';
import type { Driver, TargetSettings, Warehouse } from './driver.js';
import { duckdb } from './duckdb/driver.js';
import { postgres } from './postgres/driver.js';
import { redshiftOver } from './redshift/driver.js';

/** By the `type` that a target gives. */
const drivers = new Map([duckdb, postgres, redshiftOver(postgres)].map((driver) => [driver.type, driver]));

/** For a driver that is not part of the package. */
export function registerDriver(type: string, driver: Driver): void {
  drivers.set(type, driver);
}

export function configureWarehouse(target: TargetSettings, problems: Problems): Warehouse {
  const type = target.values.get('type');
  const driver = typeof type === 'string' ? drivers.get(type) : undefined;
  if (driver) return driver.configure(target, problems);
  const types = [...new Set([...drivers.values()].map((each) => each.type))];
  const supported = `the supported types are: ${types.join(', ')}`;
  const place = target.placeOf('type');
  if (type === undefined) throw new StarloomError({ message: "the target has no 'type'", place, hint: supported });
  throw new StarloomError({
    message: `the warehouse type '${toStr(type)}' is not supported`,
    place,
    hint: didYouMean(toStr(type), types) ?? supported,
  });
}
