/** A stretch of the statement's own text: `sql.slice(start, end)`, where `sql` is `ParsedStatement.sql`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The opening quote of a name, or '' for a bare word. */
export type Quote = '' | '"' | "'" | '`' | '[';

/** The span includes the quotes; `text` is the name without them. */
export interface Name extends Span {
  readonly text: string;
  readonly quote: Quote;
}

/** `name` or `schema.name`. */
export interface QualifiedName {
  readonly schema: Name | undefined;
  readonly name: Name;
}
