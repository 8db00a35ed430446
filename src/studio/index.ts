import type { ProjectOptions } from '../workspace/index.js';

/** The options of `startStudio`. */
export interface StudioOptions extends ProjectOptions {
  /** Default: any that is free. */
  readonly port?: number | undefined;
}

/** The running server that `startStudio` gives. */
export interface Studio {
  /** With the token, which is new at each start. Whoever has it can do what this process can. */
  readonly url: string;
  /** Cancels what is running, and stops listening. */
  close(): Promise<void>;
}

/**
 * Serves the site with editing switched on, at 127.0.0.1, until it is closed. The project may be broken.
 *
 * @example
 * const studio = await startStudio({ projectDir: 'shop' });
 */
export async function startStudio(options: StudioOptions = {}): Promise<Studio> {
  return (await import('./server.js')).serve(options);
}
