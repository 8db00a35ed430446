/** Far above what real projects hold. `docs/projects.md` states them. */
export const LIMITS = {
  /** The size of a SQL, YAML or Markdown file. */
  fileBytes: 16 * 1024 * 1024,
  yamlDepth: 100,
  /** Counted with every alias expanded. */
  yamlValues: 2_000_000,
  datesInRange: 36_600,
} as const;
