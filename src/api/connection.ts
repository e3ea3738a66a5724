import './dispose.ts';
import { DEFAULT_LIMITS } from '../limits.ts';
import { foldCase } from '../names.ts';
import { openMemoryPager } from '../storage/pager/open-pager.ts';
import { ExtensionLoader } from './callbacks/extensions.ts';
import { commitHook, hook, tracerFor } from './callbacks/hooks.ts';
import type { Aggregate, Context, Extension, FunctionOptions, WindowAggregate } from './callbacks/types.ts';
import { aggregateFunction, scalarFunction, userCollation } from './callbacks/user-functions.ts';
import { keepName } from './class-name.ts';
import type { Authorizer, ColumnMetadata, Limit, RowChange, TraceEvent } from './connection-types.ts';
import { backUp, serialize } from './engine/backup.ts';
import { Engine } from './engine/engine.ts';
import { fileNameOf, filePathOf } from './engine/open-database.ts';
import { PreparedStatement } from './engine/prepared-statement.ts';
import { runScript } from './engine/script.ts';
import { describeColumn, findColumn, findTable, pragmaSql } from './introspection.ts';
import { misuse, requireCallback, requireOneOf, requireString, requireWholeNumber } from './misuse.ts';
import type { Module } from './modules/types.ts';
import { userModule } from './modules/user-module.ts';
import { engineOptions, type OpenOptions } from './options.ts';
import type { Infer, Row, Rows, Shape } from './rows/types.ts';
import { StatementHandle } from './statements/statement.ts';
import type { Statement } from './statements/types.ts';
import { ScopeStack } from './transactions/scopes.ts';
import type { Savepoint, Transaction, TransactionBehavior } from './transactions/types.ts';
import type { Bindable, Params, PlainRow, SqlValue } from './values/types.ts';

const LIMITS = Object.keys(DEFAULT_LIMITS) as Limit[];
const PAGES_PER_REPORT = 256;
const DEFAULT_PROGRESS_STEPS = 1000;

/**
 * A connection to a database, in a file or in memory. Every call is synchronous, and every failure is a SqliteError.
 *
 * @example
 * using db = Connection.open('app.db');
 * db.execute('CREATE TABLE IF NOT EXISTS user (id INTEGER PRIMARY KEY, name TEXT NOT NULL)');
 * db.execute('INSERT INTO user (name) VALUES (?)', ['Ada']);
 * const users = db.query('SELECT * FROM user').as({ id: t.int, name: t.text }).toArray();
 */
export class Connection implements Disposable {
  /** The full path of the main file; undefined for a database that is in memory or temporary. */
  readonly path: string | undefined;
  readonly #engine: Engine;
  readonly #scopes: ScopeStack;
  readonly #extensions = new ExtensionLoader(this);
  #traceClose: (() => void) | undefined = undefined;

  private constructor(engine: Engine) {
    if (!(engine instanceof Engine)) throw misuse('a Connection is not made with new', 'use Connection.open(path)');
    this.path = filePathOf(engine.session.databases[0].pager);
    this.#engine = engine;
    this.#scopes = new ScopeStack(this, engine);
    engine.functions.define(this.#extensions.sqlFunction());
  }

  /** Opens a database file, creating it if it is missing. ':memory:' is in memory, and '' is a temporary file. */
  static open(path: string | URL, options: OpenOptions = {}): Connection {
    const checked = engineOptions(options);
    return new Connection(Engine.open(fileNameOf(path, checked.uri === true), checked));
  }

  /** Opens a new, empty database that lasts until the connection closes. */
  static openInMemory(options: OpenOptions = {}): Connection {
    return Connection.open(':memory:', options);
  }

  /** Opens a copy of the bytes of a database file, in memory. */
  static deserialize(bytes: Uint8Array, options: OpenOptions = {}): Connection {
    if (!ArrayBuffer.isView(bytes)) throw misuse('deserialize() takes a Uint8Array', 'wrap an ArrayBuffer in one');
    const checked = engineOptions(options);
    const image = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    return new Connection(new Engine(openMemoryPager(image, checked.readOnly), checked));
  }

  /** @internal For the project's own tests and tools. */
  static engineOf(connection: Connection): Engine {
    return connection.#engine;
  }

  // ---------------------------------------------------------------- state

  /** False once it is closed. */
  get isOpen(): boolean {
    return this.#engine.isOpen;
  }

  /** True outside a transaction. */
  get isAutocommit(): boolean {
    return this.#engine.session.transaction.isAutocommit;
  }

  /** True while a statement is part-way through its rows. */
  get isBusy(): boolean {
    return this.#engine.session.activeRuns.length > 0;
  }

  /** The rows that the latest INSERT, UPDATE or DELETE changed, not counting its triggers. */
  get changes(): number {
    return this.#engine.session.changes;
  }

  /** The rows changed since the connection opened, by triggers too. */
  get totalChanges(): number {
    return this.#engine.session.totalChanges;
  }

  /** The rowid of the latest row inserted on this connection, or 0. */
  get lastInsertRowId(): number | bigint {
    return this.#engine.session.lastInsertRowid;
  }

  // ---------------------------------------------------------------- statements

  /** Prepares one statement; a second in the text throws. Each call gives a new handle on a cached program. */
  prepare(sql: string): Statement {
    requireString(sql, 'the SQL');
    return new StatementHandle(new PreparedStatement(this.#engine, sql));
  }

  /** Runs one statement to its end, and returns the number of rows that it inserted, updated or deleted. */
  execute(sql: string, params?: Params): number {
    return this.prepare(sql).execute(params);
  }

  /** Runs a script, which takes no parameters. It stops at the first error, whose position is in the whole script. */
  executeBatch(sql: string): void {
    requireString(sql, 'the SQL');
    runScript(this.#engine, sql, (statement) => new StatementHandle(statement).execute());
  }

  /** The rows of one statement, read lazily. A statement that returns no columns runs at once. */
  query(sql: string, params?: Params): Rows {
    return this.prepare(sql).query(params);
  }

  /** The first row. Throws where there is none. */
  oneRow(sql: string, params?: Params): Row;
  /** The first row, checked and typed by a shape. Throws where there is none. */
  oneRow<const S extends Shape>(sql: string, params: Params, shape: S): Infer<S>;
  /** What `read` makes of the first row. Throws where there is none. */
  oneRow<T>(sql: string, params: Params, read: (row: Row) => T): T;
  oneRow(sql: string, params?: Params, how?: Shape | ((row: Row) => unknown)): unknown {
    return this.prepare(sql).oneRow(params as Params, how as Shape);
  }

  /** Whether the statement gives any row. */
  exists(sql: string, params?: Params): boolean {
    return this.prepare(sql).exists(params);
  }

  // ---------------------------------------------------------------- the schema and pragmas

  /** Whether there is a table of this name, in the schema or else in any. A view is not a table. */
  tableExists(table: string, schema?: string): boolean {
    return findTable(this.#engine, table, schema) !== undefined;
  }

  /** Whether the table exists and has this column. */
  columnExists(table: string, column: string, schema?: string): boolean {
    const found = findTable(this.#engine, table, schema);
    return found !== undefined && findColumn(found, column) !== undefined;
  }

  /** How a column is declared. Throws where there is no such column. */
  columnMetadata(table: string, column: string, schema?: string): ColumnMetadata {
    return describeColumn(this.#engine, table, column, schema);
  }

  /** The rows of a pragma, as in `pragma('table_info', 'user')`. Names and values are quoted, never spliced in. */
  pragma(name: string, argument?: Bindable, schema?: string): PlainRow[] {
    return this.prepare(pragmaSql(this.#engine, name, argument, schema)).all();
  }

  /** The value of a pragma that reports one; undefined where it gives no row. */
  pragmaValue(name: string, schema?: string): SqlValue | undefined {
    return Object.values(this.pragma(name, undefined, schema)[0] ?? {})[0];
  }

  /** Sets a pragma and returns the value in force afterwards, which is not always the one asked for. */
  pragmaUpdate(name: string, value: Bindable, schema?: string): SqlValue | undefined {
    if (value === undefined) throw misuse('pragmaUpdate() needs a value', 'read a pragma with pragmaValue()');
    const [reply] = this.pragma(name, value, schema);
    return reply === undefined ? this.pragmaValue(name, schema) : Object.values(reply)[0];
  }

  // ---------------------------------------------------------------- transactions

  /** Begins a transaction. With `using tx = db.transaction()`, it rolls back at the end of the scope unless committed. */
  transaction(behavior: TransactionBehavior = 'deferred'): Transaction {
    return this.#scopes.begin(behavior);
  }

  /** Opens a savepoint, which outside a transaction also begins one. */
  savepoint(name?: string): Savepoint {
    return this.#scopes.savepoint(name);
  }

  /** Commits when `work` returns and rolls back when it throws; nests as a savepoint. `work` must be synchronous. */
  withTransaction<T>(work: (tx: Transaction) => T, behavior: TransactionBehavior = 'deferred'): T {
    return this.#scopes.run(work, behavior);
  }

  // ---------------------------------------------------------------- extending SQL

  /**
   * Adds a function to SQL. It may run queries, and returning nothing gives NULL. What it throws fails the statement
   * and comes back as the error's `cause`.
   *
   * @example db.createScalarFunction('halve', { nArg: 1, deterministic: true }, (ctx) => ctx.getDouble(0) / 2);
   */
  createScalarFunction(name: string, options: FunctionOptions, call: (ctx: Context) => Bindable | void): void {
    this.#engine.defineFunction(scalarFunction(this, name, options, call));
  }

  /** Adds an aggregate function to SQL. */
  createAggregateFunction<A>(name: string, options: FunctionOptions, aggregate: Aggregate<A>): void {
    this.#engine.defineFunction(aggregateFunction(this, name, options, aggregate, false));
  }

  /** Adds an aggregate function that can also be used with OVER. */
  createWindowFunction<A>(name: string, options: FunctionOptions, aggregate: WindowAggregate<A>): void {
    this.#engine.defineFunction(aggregateFunction(this, name, options, aggregate, true));
  }

  /** Removes a function that was added here: the one of this arity, or every one. A built-in that it hid comes back. */
  removeFunction(name: string, nArg?: number): void {
    this.#engine.requireOpen();
    requireString(name, 'a function name');
    if (nArg !== undefined) requireWholeNumber(nArg, 'nArg', -1);
    if (this.#engine.functions.remove(name, nArg)) this.#engine.expirePrograms();
  }

  /** Adds an order for text, for COLLATE. An index that uses it needs the same order on every connection. */
  createCollation(name: string, compare: (a: string, b: string) => number): void {
    this.#engine.requireOpen();
    const collation = userCollation(name, compare);
    if (foldCase(name) === 'binary') throw misuse('the collation BINARY cannot be replaced');
    this.#engine.collations.set(foldCase(name), collation);
    this.#engine.expirePrograms();
  }

  /** Adds a table-valued function, or a module for CREATE VIRTUAL TABLE. */
  createModule(name: string, module: Module): void {
    this.#engine.defineModule(name, userModule(name, module));
  }

  /**
   * Runs an extension on this connection. A path names a JavaScript module, whose export `entryPoint`, or else whose
   * default export, is the extension; paths must be enabled first.
   */
  loadExtension(extension: Extension | string, entryPoint?: string): void {
    this.#engine.requireOpen();
    this.#extensions.load(extension, entryPoint);
  }

  /** Allows extensions to be loaded by path, here and by SQL's `load_extension()`. That lets SQL run any module. */
  enableExtensionLoading(enabled = true): void {
    this.#engine.requireOpen();
    this.#extensions.acceptsPaths = enabled === true;
  }

  // ---------------------------------------------------------------- limits and hooks

  /** The value of a limit. */
  limit(name: Limit): number {
    this.#engine.requireOpen();
    requireOneOf(name, LIMITS, 'a limit');
    return this.#engine.limits[name];
  }

  /** Sets a limit and returns its previous value. Its default is also the most that it can be. */
  setLimit(name: Limit, value: number): number {
    const previous = this.limit(name);
    requireWholeNumber(value, 'a limit', 0);
    this.#engine.setLimit(name, value);
    return previous;
  }

  /** Sets how long to wait for another connection's lock. It replaces the busy handler. */
  setBusyTimeout(milliseconds: number): void {
    this.#engine.requireOpen();
    if (typeof milliseconds !== 'number' || !(milliseconds >= 0)) throw misuse('a busy timeout must be 0 or more');
    this.#engine.busyTimeout = milliseconds;
  }

  /** Is told how often it has been called for this lock, and returns true to try again. It replaces the timeout. */
  setBusyHandler(handler: ((attempts: number) => boolean) | null): void {
    this.#engine.setBusy(0, hook(this.#engine, handler, 'a busy handler'));
  }

  /** Reports the given types of event, or all of them. Null removes the listener, as it does in each setter here. */
  setTrace(listener: ((event: TraceEvent) => void) | null, types?: readonly TraceEvent['type'][]): void {
    const guardedListener = hook(this.#engine, listener, 'a trace listener');
    const tracer = guardedListener && tracerFor(guardedListener, types);
    this.#engine.tracer = tracer;
    this.#traceClose = tracer?.closed;
  }

  /** Is called about every `everySteps` instructions, 1000 unless given. Returning true interrupts the statement. */
  setProgressHandler(handler: (() => boolean) | null, everySteps: number = DEFAULT_PROGRESS_STEPS): void {
    requireWholeNumber(everySteps, 'everySteps', 1);
    this.#engine.session.watchdog.setProgressHandler(hook(this.#engine, handler, 'a progress handler'), everySteps);
  }

  /** Is asked about each table, column, function and command as a statement is prepared. */
  setAuthorizer(decide: Authorizer | null): void {
    this.#engine.authorizer = hook(this.#engine, decide, 'an authorizer');
    this.#engine.expirePrograms();
  }

  /** Is called for each row written to a table that has rowids, before the commit. It should not write. */
  setUpdateHook(onChange: ((change: RowChange) => void) | null): void {
    this.#engine.session.updateHook = hook(this.#engine, onChange, 'an update hook');
  }

  /** Is called before each commit that has written, and may only read. Returning true turns the commit into a rollback. */
  setCommitHook(onCommit: (() => boolean | void) | null): void {
    this.#engine.session.commitHook = commitHook(this.#engine, onCommit);
  }

  /** Is called after each rollback of a whole transaction. */
  setRollbackHook(onRollback: (() => void) | null): void {
    this.#engine.session.rollbackHook = hook(this.#engine, onRollback, 'a rollback hook');
  }

  /** Stops the statements that are under way with SQLITE_INTERRUPT. Other threads use the `interruptFlag` option. */
  interrupt(): void {
    this.#engine.requireOpen();
    this.#engine.session.watchdog.interrupt();
  }

  // ---------------------------------------------------------------- copies, and the end

  /** The bytes of the database as a file would hold them. */
  serialize(schema = 'main'): Uint8Array {
    requireString(schema, 'a schema name');
    return serialize(this.#engine, schema);
  }

  /** Copies the main database to a file, replacing the database there in one transaction. Progress is in pages. */
  backup(path: string, onProgress?: (done: number, total: number) => void): void {
    if (onProgress !== undefined) requireCallback(onProgress, 'onProgress');
    backUp(this.#engine, 'main', fileNameOf(path, false), (done, total) => {
      if (done === total || (done > 0 && done % PAGES_PER_REPORT === 0)) onProgress?.(done, total);
    });
  }

  /** Rolls back open work and ends open iterators. Closing twice is harmless. */
  close(): void {
    if (!this.#engine.isOpen) return;
    this.#engine.close();
    this.#traceClose?.();
  }

  /** Closes it, at the end of a `using` scope. */
  [Symbol.dispose](): void {
    this.close();
  }
}
keepName(Connection, 'Connection');
