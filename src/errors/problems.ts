import { type Diagnostic, formatDiagnostic } from './diagnostic.js';
import { lineAt, type Place } from './place.js';
import { StarloomError } from './starloom-error.js';

/** A warning carries the name that dbt gives the event, so that `--warn-error-options` can pick it. */
export interface Warning extends Diagnostic {
  readonly event: string;
}

/** Gathers mistakes, so that the user sees all of them in one run. */
export class Problems {
  /** The count of errors and warnings, with those that were repeats. */
  reportCount = 0;
  readonly #errors = new Map<string, Diagnostic>();
  readonly #warnings = new Map<string, Warning>();

  get warnings(): Warning[] {
    return [...this.#warnings.values()];
  }

  get errorCount(): number {
    return this.#errors.size;
  }

  error(diagnostic: Diagnostic): void {
    this.reportCount += 1;
    // A broken macro is one mistake, however many models call it.
    const key = formatDiagnostic({ ...diagnostic, calls: [] });
    if (!this.#errors.has(key)) this.#errors.set(key, diagnostic);
  }

  warn(warning: Warning): void {
    this.reportCount += 1;
    this.#warnings.set(formatDiagnostic(warning), warning);
  }

  /** Makes errors of the warnings that `isGrave` picks. */
  promote(isGrave: (warning: Warning) => boolean): void {
    for (const [key, warning] of this.#warnings)
      if (isGrave(warning) && this.#warnings.delete(key)) this.error(warning);
  }

  /** Runs `step`. A mistake that it throws is recorded, at `place` if it has none of its own. */
  attempt<T>(step: () => T, place?: Place): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      for (const each of error.diagnostics) this.error({ ...each, place: each.place ?? place });
      return undefined;
    }
  }

  throwIfAny(Kind: typeof StarloomError = StarloomError): void {
    if (this.#errors.size) throw new Kind(inFileOrder([...this.#errors.values()]));
  }
}

function inFileOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics
    .map((diagnostic) => ({ diagnostic, at: diagnostic.place ? lineAt(diagnostic.place) : { path: '', line: 0 } }))
    .sort(({ at: a }, { at: b }) => (a.path === b.path ? a.line - b.line : a.path < b.path ? -1 : 1))
    .map(({ diagnostic }) => diagnostic);
}
