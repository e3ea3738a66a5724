import '../../dispose.ts';
import type { Value } from '../../../storage/value/value.ts';
import { keepName } from '../../class-name.ts';
import type { PreparedStatement } from '../../engine/prepared-statement.ts';
import { RowCursor } from '../../engine/row-cursor.ts';
import type { RowBuilder } from '../../rows/row-builder.ts';
import { ITERATOR_PROTOTYPE } from '../../rows/rows.ts';
import { columnsOf } from '../../statements/statement.ts';
import { exposeGetters } from '../native-classes.ts';
import { argument, driverError, invalidState, nodeError, translated } from './errors.ts';
import type {
  PrepareOptions,
  ResultRow,
  StatementColumnMetadata,
  StatementParameters,
  StatementResultingChanges,
} from './types.ts';
import { bindArguments, formatOf } from './values.ts';

/** @internal What a statement has of its database. Closing or deserializing that finalizes the statement. */
export interface Lease {
  isValid: boolean;
}

const FIELDS = ['sourceSQL', 'expandedSQL'];

function bare<T extends object>(fields: T): T {
  return Object.assign(Object.create(null), fields);
}

/** A prepared statement, which `DatabaseSync.prepare` makes. */
export class StatementSync {
  readonly #prepared: PreparedStatement;
  readonly #lease: Lease;
  readonly #options: PrepareOptions;
  /** That of the latest iterator, until the statement is run again. */
  #cursor: RowCursor | undefined = undefined;

  /** @internal */
  constructor(prepared: PreparedStatement, lease: Lease, options: PrepareOptions) {
    if (lease === undefined) throw nodeError(Error, 'ERR_ILLEGAL_CONSTRUCTOR', 'Illegal constructor');
    this.#prepared = prepared;
    this.#lease = lease;
    this.#options = options;
    exposeGetters(this, StatementSync.prototype, FIELDS);
  }

  /** @internal */
  static isLive(statement: StatementSync): boolean {
    return statement.#lease.isValid;
  }

  /** The text that it was prepared from. */
  get sourceSQL(): string {
    return this.#live().sql;
  }

  /** The text with the latest parameters written in. */
  get expandedSQL(): string {
    return this.#live().expandedSql;
  }

  /** Runs it, dropping any rows. */
  run(...parameters: StatementParameters): StatementResultingChanges {
    try {
      this.#prepared.execute(this.#restart(parameters));
    } catch (error) {
      throw driverError(error);
    }
    const { changes, lastInsertRowid } = this.#prepared.engine.session;
    const convert = this.#options.readBigInts ? BigInt : Number;
    return { changes: convert(changes), lastInsertRowid: convert(lastInsertRowid) };
  }

  /** The first row, or undefined. */
  get(...parameters: StatementParameters): ResultRow | undefined {
    try {
      const row = this.#prepared.firstRow(this.#restart(parameters));
      return row && (formatOf(this.#options)(this.#prepared.program.layout).read(row) as ResultRow);
    } catch (error) {
      throw driverError(error);
    }
  }

  /** Every row. */
  all(...parameters: StatementParameters): ResultRow[] {
    try {
      return this.#prepared.collect(this.#restart(parameters), formatOf(this.#options)) as ResultRow[];
    } catch (error) {
      throw driverError(error);
    }
  }

  /** The rows, one at a time. Running the statement again ends the iterator. */
  iterate(...parameters: StatementParameters): IterableIterator<ResultRow> {
    const cursor = translated(() => new RowCursor(this.#prepared, this.#restart(parameters), []));
    this.#cursor = cursor;
    let builder: RowBuilder | undefined;
    const next = () => {
      this.#live();
      if (this.#cursor !== cursor) throw invalidState('iterator was invalidated');
      if (!translated(() => cursor.next())) return bare({ done: true, value: null });
      cursor.closeAfter(iterator);
      builder ??= formatOf(this.#options)(cursor.layout);
      return bare({ done: false, value: builder.read(cursor.row) });
    };
    const end = () => {
      this.#live();
      translated(() => cursor.close());
      return bare({ done: true, value: null });
    };
    const iterator: IterableIterator<ResultRow> = Object.create(ITERATOR_PROTOTYPE, {
      next: { value: next },
      return: { value: end },
    });
    return iterator;
  }

  /** Describes the result columns. */
  columns(): StatementColumnMetadata[] {
    return columnsOf(this.#live()).map(({ column, database, name, table, declaredType }) =>
      bare({ column, database, name, table, type: declaredType }),
    );
  }

  /** Takes `name` for `:name`. */
  setAllowBareNamedParameters(enabled: boolean): void {
    this.#set('allowBareNamedParameters', enabled);
  }

  /** Passes over keys that name no parameter. */
  setAllowUnknownNamedParameters(enabled: boolean): void {
    this.#set('allowUnknownNamedParameters', enabled, 'enabled');
  }

  /** Gives every INTEGER as a bigint. */
  setReadBigInts(enabled: boolean): void {
    this.#set('readBigInts', enabled);
  }

  /** Gives each row as an array. */
  setReturnArrays(enabled: boolean): void {
    this.#set('returnArrays', enabled);
  }

  /** Ends its iterator and refuses further use. */
  close(): void {
    this.#live();
    this[Symbol.dispose]();
  }

  /** As `close`, but harmless twice. */
  [Symbol.dispose](): void {
    translated(() => this.#cursor?.close());
    this.#prepared.isFinalized = true;
  }

  #set(name: keyof PrepareOptions, enabled: unknown, label: string = name): void {
    this.#live();
    this.#options[name] = argument(enabled, label, 'a boolean');
  }

  #live(): PreparedStatement {
    if (!this.#lease.isValid || this.#prepared.isFinalized) throw invalidState('statement has been finalized');
    return this.#prepared;
  }

  #restart(parameters: readonly unknown[]): Value[] {
    const { program, engine } = this.#live();
    this.#cursor?.close();
    this.#cursor = undefined;
    return bindArguments(program.parameters.names, parameters, this.#options, engine.limits.length);
  }
}
keepName(StatementSync, 'StatementSync');
