import type { Expression } from './expression.ts';
import type { Name, QualifiedName, Span } from './name.ts';
import type { SchemaStatement } from './schema.ts';
import type { Select } from './select.ts';
import type { Write } from './write.ts';

export type Statement = Select | Write | SchemaStatement | TransactionStatement | Command;

export type TransactionStatement = Begin | Commit | Rollback | SavepointStatement;

export interface Begin extends Span {
  readonly kind: 'begin';
  readonly behavior: 'deferred' | 'immediate' | 'exclusive';
}

/** COMMIT or END. */
export interface Commit extends Span {
  readonly kind: 'commit';
}

export interface Rollback extends Span {
  readonly kind: 'rollback';
}

export interface SavepointStatement extends Span {
  readonly kind: 'savepoint' | 'release' | 'rollbackTo';
  readonly name: Name;
}

export type Command = Pragma | Attach | Detach | Vacuum | Analyze | Reindex;

export interface Pragma extends Span, QualifiedName {
  readonly kind: 'pragma';
  /** The value after `=` or in brackets: unquoted, with its minus sign but without a plus sign. */
  readonly value: string | undefined;
}

/** In ATTACH and DETACH, a lone name reads as a string. */
export interface Attach extends Span {
  readonly kind: 'attach';
  readonly file: Expression;
  readonly schema: Expression;
  readonly key: Expression | undefined;
}

export interface Detach extends Span {
  readonly kind: 'detach';
  readonly schema: Expression;
}

export interface Vacuum extends Span {
  readonly kind: 'vacuum';
  readonly schema: Name | undefined;
  readonly into: Expression | undefined;
}

export interface Analyze extends Span {
  readonly kind: 'analyze';
  readonly target: QualifiedName | undefined;
}

export interface Reindex extends Span {
  readonly kind: 'reindex';
  readonly target: QualifiedName | undefined;
}

/** One statement of a script. */
export interface ParsedStatement {
  readonly statement: Statement;
  readonly explain: 'program' | 'queryPlan' | undefined;
  /** The script from where parsing began to `end`. Every span is an offset into this text. */
  readonly sql: string;
  /** Where the rest of the script begins: just past the semicolon, or the script's length. */
  readonly end: number;
  /** One entry for each parameter number: its name with its prefix (`:a`, `?2`), or undefined for a bare `?` or a gap. */
  readonly parameters: readonly (string | undefined)[];
}
