// The API of better-sqlite3 12: https://github.com/WiseLibs/better-sqlite3/blob/master/docs/api.md

/** How to open a database. */
export interface Options {
  /** Refuses every write. */
  readonly?: boolean | undefined;
  /** Fails rather than creates the file. */
  fileMustExist?: boolean | undefined;
  /** Milliseconds to wait for a lock. Default 5000. */
  timeout?: number | undefined;
  /** Is given the text of each statement as it runs. */
  verbose?: ((sql: string) => unknown) | null | undefined;
  /** Accepted so that existing code runs; there is no addon to load. */
  nativeBinding?: string | object | null | undefined;
}

/** What `run` did. */
export interface RunResult {
  /** The rows inserted, updated or deleted. */
  changes: number;
  /** The rowid of the connection's latest inserted row. */
  lastInsertRowid: number | bigint;
}

/** A result column. All but `name` are null for an expression. */
export interface ColumnDefinition {
  name: string;
  column: string | null;
  table: string | null;
  database: string | null;
  type: string | null;
}

/** A prepared statement. Parameters are given as arguments, in arrays, or in one object of names. */
export interface Statement<Parameters extends unknown[] = unknown[], Result = unknown> {
  readonly database: Database;
  readonly source: string;
  /** It returns rows. */
  readonly reader: boolean;
  readonly readonly: boolean;
  /** One of its iterators is open. */
  readonly busy: boolean;
  /** Runs it, dropping any rows. */
  run(...params: Parameters): RunResult;
  /** The first row, or undefined. */
  get(...params: Parameters): Result | undefined;
  /** Every row. */
  all(...params: Parameters): Result[];
  /** The rows, one at a time. */
  iterate(...params: Parameters): IterableIterator<Result>;
  /** Gives only each row's first column. */
  pluck(toggle?: boolean): this;
  /** Gives each row as one object for each table, with `$` for expressions. */
  expand(toggle?: boolean): this;
  /** Gives each row as an array. */
  raw(toggle?: boolean): this;
  /** Fixes its parameters for good. */
  bind(...params: Parameters): this;
  /** Describes the result columns. */
  columns(): ColumnDefinition[];
  /** Gives every INTEGER as a bigint. */
  safeIntegers(toggle?: boolean): this;
}

type AnyFunction = (...args: never[]) => unknown;

/** A function that runs in a transaction or, inside one, in a savepoint. Its members choose how that begins. */
export type Transaction<F extends AnyFunction = (...args: unknown[]) => unknown> = F & {
  readonly [Variant in 'default' | 'deferred' | 'immediate' | 'exclusive']: Transaction<F>;
} & { readonly database: Database };

/** How a function may be used. */
export interface RegistrationOptions {
  varargs?: boolean | undefined;
  deterministic?: boolean | undefined;
  safeIntegers?: boolean | undefined;
  directOnly?: boolean | undefined;
}

/** An aggregate function; with `inverse`, a window function too. */
export interface AggregateOptions<T = unknown> extends RegistrationOptions {
  start?: T | (() => T);
  step(total: T, ...args: never[]): T | void;
  inverse?(total: T, ...args: never[]): T | void;
  result?(total: T): unknown;
}

/** A read-only virtual table. */
export interface TableDefinition {
  rows(...args: never[]): Generator<unknown>;
  columns: readonly string[];
  parameters?: readonly string[] | undefined;
  safeIntegers?: boolean | undefined;
  directOnly?: boolean | undefined;
}

/** How far a backup has come. */
export interface BackupMetadata {
  totalPages: number;
  remainingPages: number;
}

/** What to back up, and whom to tell. */
export interface BackupOptions {
  attached?: string;
  /** May return the number of pages to copy before its next call. */
  progress?(info: BackupMetadata): number | void;
}

/** A connection. */
export interface Database {
  readonly name: string;
  readonly open: boolean;
  readonly inTransaction: boolean;
  readonly readonly: boolean;
  readonly memory: boolean;
  /** Prepares one statement. */
  prepare<Parameters extends unknown[] | object = unknown[], Result = unknown>(
    source: string,
  ): Statement<Parameters extends unknown[] ? Parameters : [Parameters], Result>;
  /** Wraps a function so that it commits on return and rolls back on a throw. */
  transaction<F extends AnyFunction>(work: F): Transaction<F>;
  /** Runs a script. */
  exec(source: string): this;
  /** Runs a pragma and gives its rows or, with `simple`, its first value. */
  pragma(source: string, options?: { simple?: boolean | undefined }): unknown;
  /** Adds a function to SQL. */
  function(name: string, call: AnyFunction): this;
  function(name: string, options: RegistrationOptions, call: AnyFunction): this;
  /** Adds an aggregate or window function to SQL. */
  aggregate<T>(name: string, options: AggregateOptions<T>): this;
  /** Adds a table-valued function or, given a factory, a module for CREATE VIRTUAL TABLE. */
  table(name: string, definition: TableDefinition | ((...args: string[]) => TableDefinition)): this;
  /** Runs the JavaScript module at `path` on this database. A native library throws. */
  loadExtension(path: string, entryPoint?: string): this;
  /** Copies the database to a file. */
  backup(destination: string, options?: BackupOptions): Promise<BackupMetadata>;
  /** The bytes of the database, as a Buffer. */
  serialize(options?: { attached?: string }): Uint8Array;
  /** Makes later statements and functions give every INTEGER as a bigint. */
  defaultSafeIntegers(toggle?: boolean): this;
  /** Allows writing while iterating, and changing sqlite_schema. */
  unsafeMode(toggle?: boolean): this;
  /** Closes it. */
  close(): this;
}

/** An error from the database, whose `code` is such as 'SQLITE_CONSTRAINT_UNIQUE'. */
export interface SqliteError extends Error {
  code: string;
}

/** Opens a file, ':memory:', or the bytes of a database; with or without `new`. */
export interface DatabaseConstructor {
  new (filename?: string | Uint8Array, options?: Options): Database;
  (filename?: string | Uint8Array, options?: Options): Database;
  readonly prototype: Database;
  readonly SqliteError: { new (message: string, code: string): SqliteError; readonly prototype: SqliteError };
}
