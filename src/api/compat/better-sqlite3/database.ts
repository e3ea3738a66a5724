import { HostBuffer } from '../../../storage/value/bytes.ts';
import { ExtensionLoader } from '../../callbacks/extensions.ts';
import { keepName } from '../../class-name.ts';
import { serialize } from '../../engine/backup.ts';
import { PreparedStatement } from '../../engine/prepared-statement.ts';
import { runScript, runWithNulls } from '../../engine/script.ts';
import { firstStatement, nextStatement } from '../../engine/statement-text.ts';
import { deferredBackup } from '../deferred-backup.ts';
import { callable, exposeGetters } from '../native-classes.ts';
import {
  attachedOption,
  DriverError,
  driverError,
  expectFunction,
  expectOptions,
  expectString,
  flagOption,
  toggleOf,
  translated,
} from './errors.ts';
import { aggregateOf, callbackOption, scalarOf } from './functions.ts';
import { type OpenedDatabase, openEngine, requireFolder } from './open.ts';
import { DatabaseState } from './state.ts';
import { Statement } from './statement.ts';
import { moduleOf } from './table.ts';
import { transactionFunction } from './transaction.ts';
import type * as api from './types.ts';

const FIELDS = ['name', 'open', 'inTransaction', 'readonly', 'memory'];
const PAGES_PER_REPORT = 100;

class Database implements api.Database {
  static readonly SqliteError = DriverError;
  readonly #opened: OpenedDatabase;
  readonly #state: DatabaseState;

  constructor(filename?: unknown, options?: unknown) {
    this.#opened = openEngine(filename, options);
    this.#state = new DatabaseState(this.#opened.engine);
    exposeGetters(this, Database.prototype, FIELDS);
  }

  get name(): string {
    return this.#opened.name;
  }

  get open(): boolean {
    return this.#state.engine.isOpen;
  }

  get inTransaction(): boolean {
    return !this.#state.engine.session.transaction.isAutocommit;
  }

  get readonly(): boolean {
    return this.#opened.isReadOnly;
  }

  get memory(): boolean {
    return this.#opened.isMemory;
  }

  prepare<Parameters extends unknown[], Result>(source: string): api.Statement<Parameters, Result> {
    expectString(source, 'first');
    this.#state.requireReadable();
    return this.#prepare(source, false) as api.Statement<Parameters, Result>;
  }

  exec(source: string): this {
    expectString(source, 'first');
    this.#run(source);
    return this;
  }

  transaction<F extends (...args: never[]) => unknown>(work: F): api.Transaction<F> {
    expectFunction(work, 'first');
    this.#state.requireReadable();
    return transactionFunction(this, work, (sql) => this.#run(sql)) as unknown as api.Transaction<F>;
  }

  pragma(source: string, given?: unknown): unknown {
    const options = given ?? {};
    expectString(source, 'first');
    expectOptions(options, 'second');
    const isSimple = flagOption(options, 'simple');
    this.#state.requireWritable();
    const statement = this.#prepare(`PRAGMA ${source}`, true);
    return isSimple ? statement.pluck().get() : statement.all();
  }

  function(name: unknown, options: unknown, callback?: unknown): this {
    const definition = scalarOf(name, options, callback, this.#state.safeIntegers);
    this.#state.requireIdle();
    this.#state.engine.defineFunction(definition);
    return this;
  }

  aggregate(name: unknown, options: unknown): this {
    const definition = aggregateOf(name, options, this.#state.safeIntegers);
    this.#state.requireIdle();
    this.#state.engine.defineFunction(definition);
    return this;
  }

  table(name: string, definition: unknown): this {
    const module = translated(() => moduleOf(name, definition, this.#state.safeIntegers));
    this.#state.requireIdle();
    this.#state.engine.defineModule(name, module);
    return this;
  }

  loadExtension(path: string, ...rest: string[]): this {
    expectString(path, 'first');
    if (rest.length > 0) expectString(rest[0], 'second');
    this.#state.requireIdle();
    const loader = new ExtensionLoader(this);
    loader.acceptsPaths = true;
    translated(() => loader.load(path, rest[0]));
    return this;
  }

  async backup(destination: string, given?: unknown): Promise<api.BackupMetadata> {
    const options = given ?? {};
    expectString(destination, 'first');
    expectOptions(options, 'second');
    const path = destination.trim();
    if (path === '') throw new TypeError('Backup filename cannot be an empty string');
    if (path === ':memory:') throw new TypeError('Invalid backup filename ":memory:"');
    const schema = attachedOption(options);
    const report = progressReporter(callbackOption(options, 'progress'));
    requireFolder(path, 'save backup');
    // It may be called from a callback, which has returned by the time that this goes on.
    await undefined;
    this.#state.requireReadable();
    try {
      return { totalPages: await deferredBackup(this.#state.engine, schema, path, 0, report), remainingPages: 0 };
    } catch (error) {
      this.#state.requireReadable();
      throw driverError(error);
    }
  }

  serialize(given?: unknown): Uint8Array {
    const options = given ?? {};
    expectOptions(options, 'first');
    const schema = attachedOption(options);
    this.#state.requireIdle();
    const image = translated(() => serialize(this.#state.engine, schema));
    return HostBuffer?.from(image.buffer, image.byteOffset, image.length) ?? image;
  }

  defaultSafeIntegers(...args: unknown[]): this {
    this.#state.safeIntegers = toggleOf(args);
    return this;
  }

  unsafeMode(...args: unknown[]): this {
    this.#state.isUnsafe = toggleOf(args);
    this.#state.engine.setDefensive(!this.#state.isUnsafe);
    return this;
  }

  close(): this {
    if (this.#state.engine.isOpen) this.#state.requireIdle();
    translated(() => this.#state.engine.close());
    return this;
  }

  #run(script: string): void {
    this.#state.requireWritable();
    translated(() => runScript(this.#state.engine, script, runWithNulls));
  }

  #prepare(source: string, isPragma: boolean): Statement {
    const sql = firstStatement(source);
    const prepared = translated(() => new PreparedStatement(this.#state.engine, sql));
    if (prepared.program.kind === undefined) throw new RangeError('The supplied SQL string contains no statements');
    if (nextStatement(source, sql.length) !== undefined)
      throw new RangeError('The supplied SQL string contains more than one statement');
    return new Statement(this, this.#state, prepared, source, isPragma);
  }
}
keepName(Database, 'Database');

function progressReporter(callback: ((progress: api.BackupMetadata) => unknown) | undefined) {
  let pages = PAGES_PER_REPORT;
  return (progress: api.BackupMetadata): number => {
    const asked = callback?.(progress);
    if (typeof asked === 'number' && !Number.isNaN(asked)) pages = Math.round(asked);
    else if (asked !== undefined) throw new TypeError('Expected progress callback to return a number or undefined');
    return pages;
  };
}

export const databaseConstructor = callable(
  Database,
  (args) => new Database(...args),
) as unknown as api.DatabaseConstructor;
