import { SqliteError } from '../../error.ts';
import { cloneBytes } from '../../storage/value/bytes.ts';
import { toBlob, toDouble, toInteger, toText } from '../../storage/value/convert.ts';
import { storageClassOf, type Value, WholeReal } from '../../storage/value/value.ts';
import { type Argument, type FunctionEnvironment, Subtyped } from '../../vm/functions/definition.ts';
import { toOutput } from '../../vm/runtime/output.ts';
import type { Connection } from '../connection.ts';
import { misuse } from '../misuse.ts';
import { type FromSql, requireReader } from '../rows/readers.ts';
import { readValue } from '../rows/row-builder.ts';
import type { SqlValue, StorageClass } from '../values/types.ts';
import type { Context } from './types.ts';

/** One call site's context, reused from row to row. */
export class CallContext implements Context {
  readonly conn: Connection;
  /** 0 between calls, so that a context that was kept gives an error and not another row's values. */
  length = 0;
  readonly args: Argument[] = [null];
  resultSubtype = 0;
  private readonly environment: FunctionEnvironment;
  private kept: Map<number, { readonly argument: Value; readonly data: unknown }> | undefined = undefined;

  constructor(conn: Connection, environment: FunctionEnvironment) {
    this.conn = conn;
    this.environment = environment;
  }

  get(index: number): SqlValue;
  get<T>(index: number, type: FromSql<T>): T;
  get(index: number, type?: FromSql<unknown>): unknown {
    if (type === undefined) return toOutput(this.value(index));
    requireReader(type, 'the second argument of get()');
    return readValue(type, this.value(index), `argument ${index}`);
  }

  type(index: number): StorageClass {
    return storageClassOf(this.value(index));
  }

  getInt(index: number): number {
    const integer = toInteger(this.value(index), this.environment.encoding);
    if (typeof integer === 'number') return integer;
    throw new SqliteError('SQLITE_MISMATCH', `cannot read argument ${index}: ${integer} is out of range for int`, {
      hint: 'read it with getInt64()',
    });
  }

  getInt64(index: number): bigint {
    return BigInt(toInteger(this.value(index), this.environment.encoding));
  }

  getDouble(index: number): number {
    const value = this.value(index);
    return typeof value === 'number' ? value : toDouble(value, this.environment.encoding);
  }

  getText(index: number): string {
    const value = this.value(index);
    return (typeof value === 'string' ? value : toText(value, this.environment.encoding)).toWellFormed();
  }

  getBlob(index: number): Uint8Array {
    const bytes = toBlob(this.value(index), this.environment.encoding);
    return cloneBytes(bytes, 0, bytes.length);
  }

  getSubtype(index: number): number {
    const argument = this.argument(index);
    return argument instanceof Subtyped ? argument.subtype : 0;
  }

  setResultSubtype(subtype: number): void {
    if ((subtype & 0xff) !== subtype) throw misuse('a subtype must be a whole number from 0 to 255');
    this.resultSubtype = subtype;
  }

  auxData<T>(index: number, build: () => T): T {
    const argument = this.value(index);
    const kept = this.kept?.get(index);
    if (kept !== undefined && isIdentical(kept.argument, argument)) return kept.data as T;
    const data = build();
    this.kept ??= new Map();
    this.kept.set(index, { argument, data });
    return data;
  }

  private argument(index: number): Argument {
    if (index >>> 0 === index && index < this.length) return this.args[index];
    throw new SqliteError('SQLITE_RANGE', `argument index out of range: ${index}`, {
      hint: `arguments count from 0, and there are ${this.length}; a context is valid only during its call`,
    });
  }

  private value(index: number): Value {
    const argument = this.argument(index);
    return typeof argument === 'object' && argument instanceof Subtyped ? argument.value : argument;
  }
}

function isIdentical(a: Value, b: Value): boolean {
  return a === b || (a instanceof WholeReal && b instanceof WholeReal && a.value === b.value);
}
