/** The kinds of error that a program can tell apart. A code is never renamed; a kind may get a narrower one than `Error`. */
export type ErrorCode =
  | 'YamlSyntax'
  | 'UnknownKey'
  | 'InvalidValue'
  | 'InvalidConfig'
  | 'TemplateSyntax'
  | 'TemplateError'
  | 'MissingRef'
  | 'MissingSource'
  | 'Cycle'
  | 'InvalidRule'
  | 'WarehouseError'
  | 'Error';
