/** Gathers a text from its runs, without the pronunciation that Japanese Excel stores beside them. */
export class RichText {
  #text = '';
  #isInRun = false;
  #isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.#isPhonetic = true;
    if (name === 't') this.#isInRun = !this.#isPhonetic;
  }

  add(piece: string): void {
    if (this.#isInRun) this.#text += piece;
  }

  close(name: string): void {
    if (name === 'rPh') this.#isPhonetic = false;
    if (name === 't') this.#isInRun = false;
  }

  /** Gives the text so far, and starts the next. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    return text && unescaped(text);
  }
}

/** What XML cannot hold is written like `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
