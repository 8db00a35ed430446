import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Option } from 'commander';
import type { DocsServer } from '../index.js';
import { EXIT } from './exit-codes.js';
import type { Flags } from './flag-values.js';
import { integer, toggle } from './flags.js';
import type { Terminal } from './output/terminal.js';

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

export function servingFlags(usualPort: string): Option[] {
  return [
    new Option('--port <number>', `the port (default: ${usualPort})`).argParser(integer),
    ...toggle('browser', 'open it in a browser (default: on a terminal)'),
  ];
}

export async function serveUntilInterrupted(
  what: string,
  server: DocsServer,
  { browser = process.stdout.isTTY, signal = new AbortController().signal }: Flags & { readonly browser?: boolean },
  terminal: Terminal,
): Promise<number> {
  terminal.result(`Serving ${what} at ${server.url} until Ctrl-C.`);
  if (browser) openBrowser(server.url);
  if (!signal.aborted) await once(signal, 'abort');
  await server.close();
  return EXIT.success;
}

/** Where there is no browser, the URL that was printed has to do. */
function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
