import { type Place, type SourceFile, StarloomError } from '../../errors/index.js';

/** The file that a template is in, and how its offsets are shown to the user. */
export class Source {
  constructor(
    readonly file: SourceFile,
    private readonly origin?: Place,
  ) {}

  placeAt(offset: number): Place {
    return this.origin ?? { file: this.file, offset };
  }

  errorAt(offset: number, message: string, hint?: string): StarloomError {
    return new StarloomError({ code: 'TemplateSyntax', message, place: this.placeAt(offset), hint });
  }
}
