/**
 * All in which a native project (`project.yml`) and a dbt project (`dbt_project.yml`) are treated differently.
 * It is chosen once, when the project file is read. Each package has its own.
 */
export interface Policy {
  /** Whether a slip that dbt lets pass, such as an unknown key or a broken constraint, is an error. */
  readonly isStrict: boolean;
  /** Whether values keep their exact types and digits, where dbt would round them or guess another type. */
  readonly keepsExactTypes: boolean;
  /** Whether to copy those of dbt's habits that only its projects and tools rely on, such as `version: 2`. */
  readonly mimicsDbt: boolean;
  /** Whether `grants` also revokes what dbt leaves alone, such as a Redshift role's privileges. */
  readonly managesAllGrants: boolean;
  /** Whether it runs without a profile. */
  readonly hasDefaultTarget: boolean;

  // The defaults of settings that a project can change.
  readonly publish: 'audited' | 'immediate';
  readonly threads: number;
  readonly keepsHistory: boolean;
  readonly buildsMissingParents: boolean;
  readonly stopsAfterFailedStartHook: boolean;
  /** The file of a DuckDB target that names none. Without it, the warehouse lives in memory. */
  readonly warehouseFile: string | undefined;
}

export const NATIVE_POLICY: Policy = {
  isStrict: true,
  keepsExactTypes: true,
  mimicsDbt: false,
  managesAllGrants: true,
  hasDefaultTarget: true,
  publish: 'audited',
  threads: 4,
  keepsHistory: true,
  buildsMissingParents: true,
  stopsAfterFailedStartHook: true,
  warehouseFile: 'warehouse.duckdb',
};

export const DBT_POLICY: Policy = {
  isStrict: false,
  keepsExactTypes: false,
  mimicsDbt: true,
  managesAllGrants: false,
  hasDefaultTarget: false,
  publish: 'immediate',
  threads: 1,
  keepsHistory: false,
  buildsMissingParents: false,
  stopsAfterFailedStartHook: false,
  warehouseFile: undefined,
};
