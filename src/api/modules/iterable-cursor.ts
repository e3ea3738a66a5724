import type { Value } from '../../storage/value/value.ts';
import type { VirtualCursor } from '../../vm/vtab/module.ts';
import { CallbackError } from '../callbacks/callback-error.ts';
import { asyncCallbackError, describeKind, isThenable, misuse } from '../misuse.ts';
import type { ValueBridge } from './user-module.ts';

export interface TableOutline {
  readonly name: string;
  /** The columns that are not parameters. */
  readonly names: readonly string[];
  /** How an error names each of them. */
  readonly subjects: readonly string[];
  readonly bridge: ValueBridge;
}

/** A scan of the rows that a user's iterable gives. */
export class IterableCursor implements VirtualCursor {
  private readonly table: TableOutline;
  private readonly args: readonly (Value | undefined)[];
  private readonly maxLength: number;
  /** Undefined once it has ended or thrown. */
  private iterator: Iterator<unknown> | undefined;
  private row: object = [];
  private count = 0;

  constructor(table: TableOutline, rows: unknown, args: readonly (Value | undefined)[], maxLength: number) {
    this.table = table;
    this.args = args;
    this.maxLength = maxLength;
    this.iterator = iteratorOf(rows, `rows of the table ${table.name}`);
  }

  next(): boolean {
    let result: IteratorResult<unknown> | undefined;
    try {
      result = this.iterator?.next();
    } catch (error) {
      this.iterator = undefined;
      throw new CallbackError(error);
    }
    if (result === undefined || result.done) {
      this.iterator = undefined;
      return false;
    }
    this.row = this.checkRow(result.value);
    this.count++;
    return true;
  }

  column(index: number): Value {
    const { names, subjects, bridge } = this.table;
    if (index >= names.length) return this.args[index - names.length] ?? null;
    const { row } = this;
    return bridge.toValue(
      Array.isArray(row) ? row[index] : Reflect.get(row, names[index]),
      this.maxLength,
      subjects[index],
    );
  }

  rowid(): number {
    return this.count;
  }

  close(): void {
    const { iterator } = this;
    this.iterator = undefined;
    try {
      iterator?.return?.();
    } catch (error) {
      throw new CallbackError(error);
    }
  }

  private checkRow(row: unknown): object {
    const { name, names } = this.table;
    if (typeof row !== 'object' || row === null) {
      throw misuse(`a row of ${name} must be an array or an object, not ${describeKind(row)}`);
    }
    if (Array.isArray(row) && row.length !== names.length) {
      throw misuse(`the table ${name} has ${names.length} columns but gave a row of ${row.length} values`);
    }
    return row;
  }
}

function iteratorOf(rows: unknown, what: string): Iterator<unknown> {
  if (typeof rows === 'object' && rows !== null) {
    if (Symbol.iterator in rows) return (rows as Iterable<unknown>)[Symbol.iterator]();
    if (Symbol.asyncIterator in rows || isThenable(rows)) throw asyncCallbackError(what);
  }
  throw misuse(`${what} must return an iterable, not ${describeKind(rows)}`);
}
