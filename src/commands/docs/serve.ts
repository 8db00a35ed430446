import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { type ProjectOptions, withProject } from '../../workspace/index.js';

/** The options of `serveDocs`. */
export interface ServeDocsOptions extends ProjectOptions {
  /** Default: 127.0.0.1. */
  readonly host?: string | undefined;
  /** Default: 8080. With 0, any that is free. */
  readonly port?: number | undefined;
}

/** The running server that `serveDocs` gives. */
export interface DocsServer {
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Serves the site that `generateDocs` wrote, with the project's assets, until it is closed.
 *
 * @example
 * const server = await serveDocs({ projectDir: 'shop', port: 8080 });
 */
export function serveDocs(options: ServeDocsOptions = {}): Promise<DocsServer> {
  return withProject('serve', options, async ({ artifacts, manifest }) => {
    const { assetsOf, serveFiles } = await import('../../site/index.js');
    const { host = '127.0.0.1', port = 8080 } = options;
    if (!host.trim()) throw new StarloomError('--host takes an address or a name');
    const page = join(artifacts.path, 'index.html');
    if (!existsSync(page)) {
      throw new StarloomError({
        message: `there is no site in ${artifacts.path}`,
        hint: "run 'starloom docs generate' first",
      });
    }
    const paths = ['index.html', ...assetsOf(manifest.project, artifacts.path).keys()];
    const files = new Map(paths.map((path) => [`/${path}`, join(artifacts.path, path)]));
    return serveFiles(files.set('/', page), { host, port });
  });
}
