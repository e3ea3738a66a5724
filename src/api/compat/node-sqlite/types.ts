// The options and results of node:sqlite: https://nodejs.org/api/sqlite.html
import type { Limit } from '../../../limits.ts';

/** What a parameter or a function's result may be. Every number is a REAL. */
export type SQLInputValue = null | number | bigint | string | boolean | ArrayBufferView | ArrayBuffer;
/** What a column or a function's argument may be. */
export type SQLOutputValue = null | number | bigint | string | Uint8Array;

/** How a statement takes parameters and gives rows. */
export interface PrepareOptions {
  /** Gives every INTEGER as a bigint. Without it, one that a number cannot hold throws. */
  readBigInts?: boolean | undefined;
  /** Gives each row as an array. */
  returnArrays?: boolean | undefined;
  /** Takes `name` for `:name`. Default true. */
  allowBareNamedParameters?: boolean | undefined;
  /** Passes over keys that name no parameter. */
  allowUnknownNamedParameters?: boolean | undefined;
}

/** SQLite's run-time limits. */
export type DatabaseLimits = Record<Exclude<Limit, 'attached' | 'workerThreads'> | 'attach', number>;

/** How to open a database, and the defaults for its statements. */
export interface DatabaseSyncOptions extends PrepareOptions {
  /** Opens it at once. Default true. */
  open?: boolean | undefined;
  readOnly?: boolean | undefined;
  /** Default true. */
  enableForeignKeyConstraints?: boolean | undefined;
  enableDoubleQuotedStringLiterals?: boolean | undefined;
  /** Allows `loadExtension`, which here takes JavaScript modules. */
  allowExtension?: boolean | undefined;
  /** Milliseconds to wait for a lock. Default 0. */
  timeout?: number | undefined;
  /** Refuses the pragmas that can damage a file. Default true. */
  defensive?: boolean | undefined;
  limits?: Partial<DatabaseLimits> | undefined;
}

/** How a function may be used. */
export interface FunctionOptions {
  deterministic?: boolean | undefined;
  directOnly?: boolean | undefined;
  useBigIntArguments?: boolean | undefined;
  varargs?: boolean | undefined;
}

/** An aggregate function; with `inverse`, a window function too. */
export interface AggregateOptions<T = SQLInputValue> extends FunctionOptions {
  start: T | (() => T);
  step(accumulator: T, ...args: SQLOutputValue[]): T;
  result?: ((accumulator: T) => SQLInputValue) | undefined;
  inverse?: ((accumulator: T, ...args: SQLOutputValue[]) => T) | undefined;
}

/** A result column. All but `name` are null for an expression. */
export interface StatementColumnMetadata {
  column: string | null;
  database: string | null;
  name: string;
  table: string | null;
  type: string | null;
}

/** What the connection's latest write did. */
export interface StatementResultingChanges {
  changes: number | bigint;
  lastInsertRowid: number | bigint;
}

/** What to back up, and whom to tell. */
export interface BackupOptions {
  source?: string | undefined;
  target?: string | undefined;
  /** Pages between calls of `progress`. Default 100. */
  rate?: number | undefined;
  progress?: ((progress: { totalPages: number; remainingPages: number }) => void) | undefined;
}

/** A row, as an object with no prototype. */
export type ResultRow = Record<string, SQLOutputValue>;

/** Values for `?`, after an optional object of named ones. */
export type StatementParameters = SQLInputValue[] | [Record<string, SQLInputValue>, ...SQLInputValue[]];
