// The values that cross between JavaScript and SQL, as users see them.

/** What `typeof()` calls a value in SQL. */
export type StorageClass = 'null' | 'integer' | 'real' | 'text' | 'blob';

/** A value read from the database. An INTEGER is a number where that is exact and a bigint otherwise: never rounded. */
export type SqlValue = null | number | bigint | string | Uint8Array;

/** Lets a class of your own be a parameter or a function's result. */
export interface ToSql {
  toSql(): Bindable;
}

/**
 * A value that can be given to SQL. A safe whole number is an INTEGER, any other number a REAL, and NaN is NULL.
 * A boolean is 0 or 1. A Date is UTC text, `YYYY-MM-DD HH:MM:SS` plus `.SSS` unless that is zero, so that it compares
 * with CURRENT_TIMESTAMP. Bytes are copied, so changing them later changes nothing stored.
 */
export type Bindable = SqlValue | boolean | Date | ArrayBuffer | ArrayBufferView | ToSql;

/** Any object but those that are one value, or a list, rather than a set of names. */
type NamedParams = object & {
  readonly [Symbol.iterator]?: never;
  readonly [Symbol.toStringTag]?: never;
  readonly [Symbol.toPrimitive]?: never;
  readonly [Symbol.hasInstance]?: never;
};

/**
 * A statement's parameters. An array binds `?` and `?N`. An object binds `:a`, `@a` and `$a`, keyed with or without
 * the prefix. A missing parameter throws.
 */
export type Params = readonly Bindable[] | Readonly<Record<string, Bindable>> | NamedParams;

/** A row as an object, keyed by column name. Of two columns with one name, the later wins. */
export type PlainRow = Record<string, SqlValue>;
