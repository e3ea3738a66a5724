// Prepared statements, as users see them.
import type { Infer, Row, Rows, Shape } from '../rows/types.ts';
import type { Params, PlainRow } from '../values/types.ts';

/** A column of a result. */
export interface ColumnInfo {
  /** Its name in the result. */
  name: string;
  /** The type in CREATE TABLE. This and the rest are null unless it is a stored column, read as it is. */
  declaredType: string | null;
  /** The schema that it comes from, such as 'main'. */
  database: string | null;
  /** The table that it comes from. */
  table: string | null;
  /** Its name in that table. */
  column: string | null;
}

/** What one handle has done, over all its runs. */
export interface StatementStatus {
  /** Steps through whole tables. A large count suggests an index. */
  fullScanSteps: number;
  /** Sorts that no index could save. */
  sorts: number;
  /** Work done to build temporary indexes for joins. */
  autoIndexes: number;
  /** Roughly, the bytecode instructions run. */
  vmSteps: number;
  /** How often it was prepared again, after a change of schema or settings, or as the tables of a join grew. */
  reprepares: number;
  /** How often it has started. */
  runs: number;
  /** Whether its latest run ended as bytecode or as compiled JavaScript. */
  tier: 'interpreted' | 'compiled';
}

/**
 * One SQL statement, ready to run any number of times, even inside its own iteration. It survives schema changes by
 * preparing itself again, and needs no `finalize`: the garbage collector frees it.
 */
export interface Statement extends Disposable {
  /** The text that it was prepared from. */
  readonly sql: string;
  /** The text with the latest parameters written in. It is for logs, not for running. */
  readonly expandedSql: string;
  /** The number of result columns; 0 for a statement that returns no rows. */
  readonly columnCount: number;
  /** The names of the result columns. */
  readonly columnNames: readonly string[];
  /** The result columns, and where each comes from. */
  readonly columns: readonly ColumnInfo[];
  /** The number of values that it takes. */
  readonly parameterCount: number;
  /** True if it makes no direct change to a database. */
  readonly isReadOnly: boolean;
  /** True for EXPLAIN and EXPLAIN QUERY PLAN. */
  readonly isExplain: boolean;
  /** A snapshot of its counters. */
  readonly status: StatementStatus;
  /** The position, from 0, of a result column. Throws if there is none of that name. */
  columnIndex(name: string): number;
  /** The number of a named parameter, from 1 as in `?1`. The name's prefix may be left off. */
  parameterIndex(name: string): number | undefined;
  /** Sets the parameters that later calls use when they pass none. */
  bind(params: Params): this;
  /** Forgets what `bind` set. */
  clearBindings(): void;
  /** Runs to the end and returns the number of rows that it inserted, updated or deleted. */
  execute(params?: Params): number;
  /** Runs an INSERT of exactly one row and returns its rowid. Throws, after running, if the count was another. */
  insert(params?: Params): number | bigint;
  /** The rows, read lazily. A statement that returns no columns runs at once and yields nothing. */
  query(params?: Params): Rows;
  /** Every row as a plain object: the fastest way to read many. `T` is taken on trust; a shape would check it. */
  all<T = PlainRow>(params?: Params): T[];
  /** The first row as a plain object, or undefined. `T` is taken on trust; a shape would check it. */
  first<T = PlainRow>(params?: Params): T | undefined;
  /** The first row. Throws where there is none. */
  oneRow(params?: Params): Row;
  /** The first row, checked and typed by a shape. Throws where there is none. */
  oneRow<const S extends Shape>(params: Params, shape: S): Infer<S>;
  /** What `read` makes of the first row. Throws where there is none. */
  oneRow<T>(params: Params, read: (row: Row) => T): T;
  /** Whether it gives any row. */
  exists(params?: Params): boolean;
  /** Ends its iterators that are part-way, which frees their locks. Bindings stay. */
  reset(): void;
  /** Ends its iterators and refuses further use. It is optional, and harmless twice. */
  finalize(): void;
}
