// Rows and shapes, as users see them.
import type { PlainRow, SqlValue, StorageClass } from '../values/types.ts';
import type { FromSql } from './readers.ts';
import type { StandardSchema } from './standard-schema.ts';

/**
 * Says how to read a row, and so gives its type. An object of readers reads columns by name, an array of readers by
 * position, and a lone reader the first column. A Standard Schema validates the row as an object.
 */
export type Shape =
  FromSql<unknown> | Readonly<Record<string, FromSql<unknown>>> | readonly FromSql<unknown>[] | StandardSchema<unknown>;

/** The type of a row that is read by the shape `S`. */
export type Infer<S> =
  S extends StandardSchema<infer T>
    ? T
    : S extends FromSql<infer T>
      ? T
      : { -readonly [K in keyof S]: S[K] extends FromSql<infer T> ? T : never };

/** One row of a result. It owns its values, so it stays valid after the iterator moves on. */
export interface Row {
  /** The number of columns. */
  readonly length: number;
  /** A column's value, by its position from 0 or by its name. */
  get(column: number | string): SqlValue;
  /** A column's value, checked and converted by a reader such as `t.int`. */
  get<T>(column: number | string, type: FromSql<T>): T;
  /** A value's storage class, which tells the REAL 1.0 from the INTEGER 1. */
  type(column: number | string): StorageClass;
  /** The values in column order. */
  toArray(): SqlValue[];
  /** The values keyed by column name. */
  toObject(): PlainRow;
}

/**
 * A result that is read one row at a time, once. Reaching the end, `break`, a throw or disposal frees its locks.
 * One that is dropped half-read holds them until the statement is reset, the connection closes or it is collected.
 */
export interface Rows<T = Row> extends IterableIterator<T>, Disposable {
  /** The same rows, each passed through `transform` as it is read. */
  map<U>(transform: (row: T) => U): Rows<U>;
  /**
   * The same rows, checked and typed by a shape.
   *
   * @example for (const user of db.query('SELECT * FROM user').as({ id: t.int, name: t.text })) greet(user.name);
   */
  as<const S extends Shape>(this: Rows<Row>, shape: S): Rows<Infer<S>>;
  /** Reads all the rows that are left. */
  toArray(): T[];
}
