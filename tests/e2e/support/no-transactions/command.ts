import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../../../..', import.meta.url));

/** The command with this driver. It lies outside `dist/`, so that it is never packed. */
export const COMMAND = `${root}.cache/no-transactions/cli.js`;

export function bundleCommand() {
  return build({
    absWorkingDir: root,
    entryPoints: { cli: 'tests/e2e/support/no-transactions/cli.ts' },
    outdir: '.cache/no-transactions',
    ...{ bundle: true, splitting: true, platform: 'node', format: 'esm', packages: 'external' },
    loader: { '.sql': 'text' },
    logLevel: 'warning',
  });
}
