import type { Expression } from './expression.ts';
import type { Name, QualifiedName, Span } from './name.ts';
import type { FromItem, IndexHint, Limit, OrderingTerm, ResultColumn, Select, With } from './select.ts';

export type ConflictAction = 'rollback' | 'abort' | 'fail' | 'ignore' | 'replace';

export type Write = Insert | Update | Delete;

/** The table that a statement changes. */
export interface Target extends QualifiedName {
  readonly alias: Name | undefined;
  readonly indexHint: IndexHint | undefined;
}

/** REPLACE INTO reads as INSERT OR REPLACE INTO. */
export interface Insert extends Span {
  readonly kind: 'insert';
  readonly with: With | undefined;
  readonly onConflict: ConflictAction | undefined;
  readonly target: Target;
  readonly columns: readonly Name[] | undefined;
  /** Undefined for DEFAULT VALUES. A VALUES list is a select with one 'values' core. */
  readonly source: Select | undefined;
  readonly upserts: readonly Upsert[];
  readonly returning: readonly ResultColumn[] | undefined;
}

export interface Upsert {
  /** Only the last clause may have none. */
  readonly target: UpsertTarget | undefined;
  /** Undefined for DO NOTHING. */
  readonly update: UpsertUpdate | undefined;
}

export interface UpsertTarget {
  readonly columns: readonly OrderingTerm[];
  readonly where: Expression | undefined;
}

export interface UpsertUpdate {
  readonly assignments: readonly Assignment[];
  readonly where: Expression | undefined;
}

/**
 * `a = value` or `(a, b) = value`. The parser splits `(a, b) = (1, 2)` into one assignment for each column, so there
 * are several columns only where the value is a subquery, whose width the parser has not checked.
 */
export interface Assignment {
  readonly columns: readonly Name[];
  readonly value: Expression;
}

export interface Update extends Span {
  readonly kind: 'update';
  readonly with: With | undefined;
  readonly onConflict: ConflictAction | undefined;
  readonly target: Target;
  readonly assignments: readonly Assignment[];
  readonly from: readonly FromItem[];
  readonly where: Expression | undefined;
  readonly returning: readonly ResultColumn[] | undefined;
  readonly orderBy: readonly OrderingTerm[];
  readonly limit: Limit | undefined;
}

export interface Delete extends Span {
  readonly kind: 'delete';
  readonly with: With | undefined;
  readonly target: Target;
  readonly where: Expression | undefined;
  readonly returning: readonly ResultColumn[] | undefined;
  readonly orderBy: readonly OrderingTerm[];
  readonly limit: Limit | undefined;
}
