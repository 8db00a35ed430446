import type { VNode } from 'preact';
import { printable } from '../../../errors/printable.js';

/** A value from the warehouse. A browser would hide its control characters, and let others turn its text around. */
export function CellText({ text }: { readonly text: string | null | undefined }): VNode | string {
  return text === null || text === undefined ? <i class="muted">null</i> : printable(text);
}
