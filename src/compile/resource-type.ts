export type BuildType = 'model' | 'seed' | 'snapshot' | 'test' | 'analysis' | 'operation' | 'function';

/** The kinds of node that are only declared in YAML, and have no SQL of their own. */
export type DeclaredType = 'exposure' | 'metric' | 'semantic_model' | 'saved_query' | 'unit_test';

export type ResourceType = BuildType | DeclaredType | 'source';
