import '../../dispose.ts';
import { sqlError } from '../../../error.ts';
import { sameName } from '../../../names.ts';
import { ExtensionLoader } from '../../callbacks/extensions.ts';
import { hook } from '../../callbacks/hooks.ts';
import { keepName } from '../../class-name.ts';
import { replaceDatabase, serialize } from '../../engine/backup.ts';
import { Engine } from '../../engine/engine.ts';
import { filePathOf } from '../../engine/open-database.ts';
import { PreparedStatement } from '../../engine/prepared-statement.ts';
import { runScript, runWithNulls } from '../../engine/script.ts';
import { firstStatement } from '../../engine/statement-text.ts';
import { deferredBackup } from '../deferred-backup.ts';
import { exposeGetters } from '../native-classes.ts';
import type { Callback } from '../positional-functions.ts';
import { aggregateOf, authorizerOf, scalarOf } from './callbacks.ts';
import {
  argument,
  driverError,
  invalidState,
  invalidType,
  invalidValue,
  nodeError,
  option,
  optionsOf,
  translated,
} from './errors.ts';
import { type Configuration, configurationOf, liveLimits, pathOf, statementOptions } from './open-options.ts';
import { type Lease, StatementSync } from './statement-sync.ts';
import { SQLTagStore } from './tag-store.ts';
import type * as api from './types.ts';

type Path = string | Uint8Array | URL;
type SqlCallback = (...args: api.SQLOutputValue[]) => api.SQLInputValue | void;

const FIELDS = ['isOpen', 'isTransaction', 'limits'];

/** A connection, as Node's `node:sqlite` has it. */
export class DatabaseSync {
  readonly #path: string;
  readonly #configuration: Configuration;
  readonly #extensions = new ExtensionLoader(this);
  readonly #limits = liveLimits(() => this.#engine);
  #opened: Engine | undefined = undefined;
  #lease: Lease = { isValid: false };

  /** Opens a file or ':memory:', unless `options.open` is false. */
  constructor(path: Path, options?: api.DatabaseSyncOptions);
  constructor(path: Path, ...rest: unknown[]) {
    this.#path = pathOf(path);
    this.#configuration = configurationOf(rest.length === 0 ? {} : argument(rest[0], 'options', 'an object'));
    exposeGetters(this, DatabaseSync.prototype, FIELDS);
    Object.defineProperty(this, Symbol.for('sqlite-type'), { value: 'node:sqlite' });
    if (this.#configuration.opensAtOnce) this.open();
  }

  /** @internal */
  static engineOf(database: DatabaseSync): Engine {
    return database.#engine;
  }

  get #engine(): Engine {
    if (this.#opened === undefined) throw invalidState('database is not open');
    return this.#opened;
  }

  /** Whether it is open. */
  get isOpen(): boolean {
    return this.#opened !== undefined;
  }

  /** Whether a transaction is open. */
  get isTransaction(): boolean {
    return !this.#engine.session.transaction.isAutocommit;
  }

  /** The run-time limits, which may be assigned to. */
  get limits(): api.DatabaseLimits {
    return this.#limits;
  }

  /** Opens it, after `open: false` or `close`. */
  open(): void {
    if (this.isOpen) throw invalidState('database is already open');
    const { engine, isDefensive, allowsExtensions, limits } = this.#configuration;
    this.#opened = translated(() => Engine.open(this.#path, engine));
    this.#opened.setDefensive(isDefensive);
    this.#opened.defineFunction(this.#extensions.sqlFunction());
    this.#extensions.acceptsPaths = allowsExtensions;
    this.#lease = { isValid: true };
    Object.assign(this.#limits, limits);
  }

  /** Closes it and finalizes its statements. */
  close(): void {
    translated(() => this.#engine.close());
    this.#lease.isValid = false;
    this.#opened = undefined;
  }

  /** As `close`, but harmless twice. */
  [Symbol.dispose](): void {
    if (this.isOpen) this.close();
  }

  /** Runs a script. */
  exec(sql: string): void {
    translated(() => runScript(this.#engine, argument(sql, 'sql', 'a string'), runWithNulls));
  }

  /** Prepares the first statement in the text. */
  prepare(sql: string, options?: api.PrepareOptions): StatementSync {
    const engine = this.#engine;
    const text = firstStatement(argument(sql, 'sql', 'a string'));
    const settings = statementOptions(optionsOf(options), this.#configuration.statements);
    const prepared = translated(() => new PreparedStatement(engine, text));
    if (prepared.program.kind === undefined) throw invalidValue('The SQL query contains no statements.');
    return new StatementSync(prepared, this.#lease, settings);
  }

  /** Makes a cache of statements that are written as tagged templates. */
  createTagStore(maxSize = 1000): SQLTagStore {
    this.#engine.requireOpen();
    return new SQLTagStore(this, argument(maxSize, 'maxSize', 'an integer'));
  }

  /** The path of a database's file; null for one in memory. */
  location(dbName = 'main'): string | null {
    const { databases } = this.#engine.session;
    argument(dbName, 'dbName', 'a string');
    const database = databases.find(({ name }) => sameName(name, dbName));
    return (database?.isOpen && filePathOf(database.pager)) || null;
  }

  /** Adds a function to SQL. */
  function(name: string, callback: SqlCallback): void;
  function(name: string, options: api.FunctionOptions, callback: SqlCallback): void;
  function(name: string, ...rest: unknown[]): void {
    this.#engine.defineFunction(scalarOf(name, rest));
  }

  /** Adds an aggregate or window function to SQL. */
  aggregate<T>(name: string, options: api.AggregateOptions<T>): void {
    this.#engine.defineFunction(aggregateOf(name, options));
  }

  /** Is asked about each action as a statement is prepared, and answers with one of `constants`. */
  setAuthorizer(callback: ((action: number, ...details: (string | null)[]) => number) | null): void {
    const engine = this.#engine;
    if (callback !== null && typeof callback !== 'function')
      throw invalidType('The "callback" argument must be a function or null.');
    engine.authorizer = hook(engine, callback && authorizerOf(callback as Callback), 'an authorizer');
    engine.expirePrograms();
  }

  /** Refuses or allows the pragmas that can damage a file. */
  enableDefensive(active: boolean): void {
    this.#engine.setDefensive(argument(active, 'active', 'a boolean'));
  }

  /** Turns `loadExtension` on or off, where the option `allowExtension` was given. */
  enableLoadExtension(allow: boolean): void {
    if (argument(allow, 'allow', 'a boolean') && !this.#configuration.allowsExtensions) {
      throw invalidState('Cannot enable extension loading because it was disabled at database creation.');
    }
    this.#extensions.acceptsPaths = allow;
  }

  /** Runs the JavaScript module at `path` on this database. A native library throws. */
  loadExtension(path: string, entryPoint?: string): void {
    this.#engine.requireOpen();
    if (!this.#extensions.acceptsPaths) throw invalidState('extension loading is not allowed');
    translated(() => this.#extensions.load(argument(path, 'path', 'a string'), entryPoint));
  }

  /** The bytes of a database. */
  serialize(dbName = 'main'): Uint8Array {
    return translated(() => serialize(this.#engine, argument(dbName, 'dbName', 'a string')));
  }

  /** Replaces a database with a copy of these bytes, in memory, and finalizes every statement. */
  deserialize(buffer: Uint8Array, options?: { dbName?: string | undefined }): void {
    const engine = this.#engine;
    if (buffer?.[Symbol.toStringTag] !== 'Uint8Array') throw invalidType('The "buffer" argument must be a Uint8Array.');
    if (buffer.length === 0) throw invalidValue('The "buffer" argument must not be empty.');
    const schema = option(optionsOf(options), 'dbName', 'a string') ?? 'main';
    translated(() => replaceDatabase(engine, schema, buffer));
    this.#lease.isValid = false;
    this.#lease = { isValid: true };
  }

  /** Not supported: it always throws. */
  createSession(): never {
    throw unsupported('createSession');
  }

  /** Not supported: it always throws. */
  applyChangeset(): never {
    throw unsupported('applyChangeset');
  }
}
keepName(DatabaseSync, 'DatabaseSync');

function unsupported(method: string): Error {
  return nodeError(
    Error,
    'ERR_METHOD_NOT_IMPLEMENTED',
    `${method}() is not supported: slight-ts has no sessions or changesets`,
  );
}

/** Copies a database to a file, and resolves to the number of its pages. */
export function backup(sourceDb: DatabaseSync, path: Path, options?: api.BackupOptions): Promise<number> {
  if (!(sourceDb instanceof DatabaseSync)) throw invalidType('The "sourceDb" argument must be an object.');
  const engine = DatabaseSync.engineOf(sourceDb);
  const destination = pathOf(path);
  const given = optionsOf(options);
  const rate = option(given, 'rate', 'an integer') ?? 100;
  const source = option(given, 'source', 'a string') ?? 'main';
  const target = option(given, 'target', 'a string') ?? 'main';
  const progress = option(given, 'progress', 'a function');
  if (!sameName(target, 'main')) return Promise.reject(driverError(sqlError(`unknown database ${target}`)));
  const step = rate < 0 ? Infinity : rate;
  const copying = deferredBackup(engine, source, destination, step, (state) => {
    progress?.(state);
    return step;
  });
  return copying.catch((error) => Promise.reject(driverError(error)));
}
