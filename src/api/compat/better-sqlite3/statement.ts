import type { Value } from '../../../storage/value/value.ts';
import type { BuilderFor, PreparedStatement } from '../../engine/prepared-statement.ts';
import { RowCursor } from '../../engine/row-cursor.ts';
import type { RowBuilder } from '../../rows/row-builder.ts';
import { columnsOf } from '../../statements/statement.ts';
import { bindArguments } from './binding.ts';
import { driverError, toggleOf, translated } from './errors.ts';
import type { DatabaseState } from './state.ts';
import type * as api from './types.ts';
import { formatOf, type RowMode } from './values.ts';

export class Statement implements api.Statement {
  busy = false;
  readonly reader: boolean;
  readonly readonly: boolean;
  readonly source: string;
  readonly database: api.Database;
  readonly #state: DatabaseState;
  readonly #prepared: PreparedStatement;
  #bound: readonly Value[] | undefined = undefined;
  #mode: RowMode = 'flat';
  #safeIntegers: boolean;
  #format: BuilderFor<unknown>;

  constructor(
    database: api.Database,
    state: DatabaseState,
    prepared: PreparedStatement,
    source: string,
    isPragma: boolean,
  ) {
    if (state === undefined) throw new TypeError('Statements can only be constructed by the db.prepare() method');
    this.reader = isPragma || prepared.program.layout.names.length > 0;
    this.readonly = prepared.program.isReadOnly;
    this.source = source;
    this.database = database;
    this.#state = state;
    this.#prepared = prepared;
    this.#safeIntegers = state.safeIntegers;
    this.#format = formatOf(this.#mode, this.#safeIntegers);
  }

  run(...args: unknown[]): api.RunResult {
    this.#state.requireReadable();
    this.#requireNotIterating();
    this.#state.requireWritable();
    const values = this.#values(args);
    try {
      const changes = this.#prepared.execute(values);
      const rowid = this.#state.engine.session.lastInsertRowid;
      return { changes, lastInsertRowid: this.#safeIntegers ? BigInt(rowid) : Number(rowid) };
    } catch (error) {
      throw driverError(error);
    }
  }

  get(...args: unknown[]): unknown {
    const values = this.#valuesToRead(args);
    try {
      const row = this.#prepared.firstRow(values);
      return row && this.#format(this.#prepared.program.layout).read(row);
    } catch (error) {
      throw driverError(error);
    }
  }

  all(...args: unknown[]): unknown[] {
    const values = this.#valuesToRead(args);
    try {
      return this.#prepared.collect(values, this.#format);
    } catch (error) {
      throw driverError(error);
    }
  }

  iterate(...args: unknown[]): IterableIterator<unknown> {
    const values = this.#valuesToRead(args);
    const cursor = translated(() => new RowCursor(this.#prepared, values, []));
    this.busy = true;
    this.#state.openIterators++;
    return new StatementIterator(this, this.#state, cursor, this.#format, () => {
      this.busy = false;
      this.#state.openIterators--;
    });
  }

  bind(...args: unknown[]): this {
    if (this.#bound !== undefined)
      throw new TypeError('The bind() method can only be invoked once per statement object');
    this.#state.requireReadable();
    this.#requireNotIterating();
    this.#bound = this.#values(args);
    return this;
  }

  pluck(...args: unknown[]): this {
    return this.#setMode('pluck', args);
  }

  expand(...args: unknown[]): this {
    return this.#setMode('expand', args);
  }

  raw(...args: unknown[]): this {
    return this.#setMode('raw', args);
  }

  safeIntegers(...args: unknown[]): this {
    this.#state.requireNotInCallback();
    this.#requireNotIterating();
    this.#safeIntegers = toggleOf(args);
    this.#format = formatOf(this.#mode, this.#safeIntegers);
    return this;
  }

  columns(): api.ColumnDefinition[] {
    this.#requireReaderFor('columns');
    this.#state.requireReadable();
    return columnsOf(this.#prepared).map(({ name, column, table, database, declaredType }) => ({
      name,
      column,
      table,
      database,
      type: declaredType,
    }));
  }

  #setMode(mode: RowMode, args: readonly unknown[]): this {
    this.#requireReaderFor(mode);
    this.#state.requireNotInCallback();
    this.#requireNotIterating();
    if (toggleOf(args)) this.#mode = mode;
    else if (this.#mode === mode) this.#mode = 'flat';
    this.#format = formatOf(this.#mode, this.#safeIntegers);
    return this;
  }

  #valuesToRead(args: readonly unknown[]): readonly Value[] {
    if (!this.reader) throw new TypeError('This statement does not return data. Use run() instead');
    this.#state.requireReadable();
    this.#requireNotIterating();
    return this.#values(args);
  }

  #values(args: readonly unknown[]): readonly Value[] {
    if (this.#bound === undefined)
      return bindArguments(this.#prepared.program.parameters, args, this.#state.engine.limits.length);
    if (args.length > 0) throw new TypeError('This statement already has bound parameters');
    return this.#bound;
  }

  #requireReaderFor(method: string): void {
    if (!this.reader) throw new TypeError(`The ${method}() method is only for statements that return data`);
  }

  #requireNotIterating(): void {
    if (this.busy) throw new TypeError('This statement is busy executing a query');
  }
}

class StatementIterator implements IterableIterator<unknown> {
  readonly statement: Statement;
  readonly #state: DatabaseState;
  readonly #cursor: RowCursor;
  readonly #format: BuilderFor<unknown>;
  #builder: RowBuilder | undefined = undefined;
  #onEnd: (() => void) | undefined;

  constructor(
    statement: Statement,
    state: DatabaseState,
    cursor: RowCursor,
    format: BuilderFor<unknown>,
    onEnd: () => void,
  ) {
    this.statement = statement;
    this.#state = state;
    this.#cursor = cursor;
    this.#format = format;
    this.#onEnd = onEnd;
  }

  next(): IteratorResult<unknown, undefined> {
    this.#state.requireNotInCallback();
    const cursor = this.#cursor;
    try {
      if (!cursor.next()) return this.return();
    } catch (error) {
      this.return();
      throw driverError(error);
    }
    this.#builder ??= this.#format(cursor.layout);
    return { value: this.#builder.read(cursor.row), done: false };
  }

  return(): IteratorResult<unknown, undefined> {
    this.#state.requireNotInCallback();
    this.#onEnd?.();
    this.#onEnd = undefined;
    translated(() => this.#cursor.close());
    return { value: undefined, done: true };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
