// Virtual tables and table-valued functions, as users write them.
import type { Bindable, SqlValue } from '../values/types.ts';

/** A column's name, or its name and declared type. The type gives the affinity that comparisons use. */
export type ModuleColumn = string | { readonly name: string; readonly type?: string };

/** One row: its values in the order of `columns`, or an object keyed by column name. */
export type ModuleRow = readonly Bindable[] | object;

/** A term of the WHERE clause that compares a column with a value known before the scan starts. */
export interface ScanConstraint {
  /** The name of the column on the left. */
  readonly column: string;
  /** With 'is', NULL equals NULL; with the rest, a NULL value matches no row. */
  readonly operator: '=' | '<' | '<=' | '>' | '>=' | 'is';
}

/** What the planner would like a table to do for it. It may ask more than once for one statement. */
export interface ScanRequest {
  /** The terms that the table may apply. */
  readonly constraints: readonly ScanConstraint[];
  /** The order that would save a sort; empty where none would. */
  readonly orderBy: readonly { readonly column: string; readonly descending: boolean }[];
}

/** A table's offer of a way to scan it. */
export interface Scan {
  /** Those of the request's constraints whose values `rows` wants. */
  readonly uses?: readonly ScanConstraint[];
  /** Every row will satisfy `uses`, so the engine need not check. Without it, yielding extra rows is harmless. */
  readonly exact?: boolean;
  /** The rows will come in the requested order. */
  readonly ordered?: boolean;
  /** Helps the planner to order a join. */
  readonly estimatedRows?: number;
  /** Takes the value of each of `uses`, and then the table's arguments. */
  rows(values: SqlValue[], ...args: (SqlValue | undefined)[]): Iterable<ModuleRow>;
}

/** A read-only table whose rows come from JavaScript. */
export interface VirtualTable {
  /** The columns that `SELECT *` gives. */
  readonly columns: readonly ModuleColumn[];
  /** Names for the arguments of a table-valued function. They are hidden columns too. */
  readonly parameters?: readonly string[];
  /**
   * Gives every row, usually as a generator, whose `finally` runs however the scan ends. An argument that the query
   * leaves out is undefined. A row's rowid is its place in the scan, from 1.
   */
  rows(...args: (SqlValue | undefined)[]): Iterable<ModuleRow>;
  /** Offers a faster scan than `rows` for this request, or returns undefined. */
  plan?(request: ScanRequest): Scan | undefined;
}

/** Makes a table for each `CREATE VIRTUAL TABLE name USING module(args)`. */
export interface VirtualTableFactory {
  /** Called when the table is created, and when a connection first uses it. `args` holds each argument's own text. */
  connect(args: readonly string[], table: { readonly schema: string; readonly name: string }): VirtualTable;
}

/**
 * What `createModule` takes. A table is usable at once under the module's name, as a table-valued function; a factory
 * is for CREATE VIRTUAL TABLE.
 *
 * @example
 * db.createModule('split', {
 *   columns: ['part'],
 *   parameters: ['text', 'separator'],
 *   *rows(text, separator = ',') {
 *     for (const part of String(text).split(String(separator))) yield [part];
 *   },
 * });
 */
export type Module = (VirtualTable | VirtualTableFactory) & {
  /** Refuses use from triggers and views, which a file from elsewhere may hold. Set it if the module reads files. */
  readonly directOnly?: boolean;
  /** Harmless, so triggers and views may use it even under `PRAGMA trusted_schema = OFF`. */
  readonly innocuous?: boolean;
};
