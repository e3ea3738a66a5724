// Functions that SQL can call, as users write them.
import type { Connection } from '../connection.ts';
import type { FromSql } from '../rows/readers.ts';
import type { Bindable, SqlValue, StorageClass } from '../values/types.ts';

/** The arguments of one call, counted from 0 and valid during that call. */
export interface Context {
  /** The number of arguments. */
  readonly length: number;
  /** The connection that is running the statement. A callback may run queries on it. */
  readonly conn: Connection;
  /** An argument as it is. */
  get(index: number): SqlValue;
  /** An argument, checked and converted by a reader such as `t.int`. */
  get<T>(index: number, type: FromSql<T>): T;
  /** An argument's storage class. */
  type(index: number): StorageClass;
  /** As `CAST(x AS INTEGER)`, but NULL gives 0. Throws where a number cannot hold the result exactly. */
  getInt(index: number): number;
  /** As `CAST(x AS INTEGER)`, but NULL gives 0. */
  getInt64(index: number): bigint;
  /** As `CAST(x AS REAL)`, but NULL gives 0. */
  getDouble(index: number): number;
  /** As `CAST(x AS TEXT)`, but NULL gives the empty string. */
  getText(index: number): string;
  /** As `CAST(x AS BLOB)`, but NULL gives no bytes. */
  getBlob(index: number): Uint8Array;
  /** The subtype that the function which made an argument gave it, such as 74 for JSON; otherwise 0. */
  getSubtype(index: number): number;
  /** Tags this call's result, from 0 to 255, for a function that takes it directly as an argument. */
  setResultSubtype(subtype: number): void;
  /** Builds something from an argument, such as a RegExp, and keeps it while that argument stays the same in a run. */
  auxData<T>(index: number, build: () => T): T;
}

/** How a function may be used. */
export interface FunctionOptions {
  /** The number of arguments; -1, the default, takes any number. One name may have several arities. */
  nArg?: number;
  /** The same arguments always give the same result, so it may be used in an index or a generated column. */
  deterministic?: boolean;
  /** Refuses calls from triggers, views and the rest of a stored schema. Set it where a function has side effects. */
  directOnly?: boolean;
  /** Harmless, so a stored schema may call it even under `PRAGMA trusted_schema = OFF`. */
  innocuous?: boolean;
  /** 'real' keeps a whole result from becoming an INTEGER. */
  returns?: 'real';
}

/** An aggregate function whose state for one group is an `A`. */
export interface Aggregate<A> {
  /** Gives the state of a group with no rows. */
  init(): A;
  /** Adds a row. Returns the next state, or nothing after changing it in place. */
  step(ctx: Context, accumulator: A): A | void;
  /** Gives the group's result. */
  finalize(accumulator: A): Bindable;
}

/** An aggregate function that can also be used with OVER. */
export interface WindowAggregate<A> extends Aggregate<A> {
  /** Gives the result for the current frame; more rows may follow. */
  value(accumulator: A): Bindable;
  /** Takes the oldest row out of the frame. Returns the next state, or nothing after changing it in place. */
  inverse(ctx: Context, accumulator: A): A | void;
}

/** Adds functions, collations or modules to a connection. */
export type Extension = (db: Connection) => void;
