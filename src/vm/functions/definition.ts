// What a SQL function is to the planner and the VM. Built-in functions and users' callbacks take the same form.
import type { Limits } from '../../limits.ts';
import type { Collation } from '../../storage/value/collation.ts';
import type { Integer, TextEncoding, Value } from '../../storage/value/value.ts';

/**
 * A value with a subtype, such as text known to be JSON. It lives only between a function with `returnsSubtype` and
 * one with `readsSubtypes`: the planner unwraps it on every other path, so nothing else has to test for it.
 */
export class Subtyped {
  readonly value: Value;
  readonly subtype: number;

  constructor(value: Value, subtype: number) {
    this.value = value;
    this.subtype = subtype;
  }
}

export type Argument = Value | Subtyped;

export function dropSubtype(argument: Argument): Value {
  return argument instanceof Subtyped ? argument.value : argument;
}

/** What a function may know of its connection. */
export interface FunctionEnvironment {
  readonly encoding: TextEncoding;
  readonly limits: Readonly<Limits>;
  readonly changes: number;
  readonly totalChanges: number;
  readonly lastInsertRowid: Integer;
  /** Milliseconds since 1970, the same throughout one step of a statement. */
  now(): number;
}

/** A place in a schema whose value must follow from the row alone, named as SQLite's messages name it. */
export type PureContext = 'a CHECK constraint' | 'a generated column' | 'an index';

/** One call in one program. */
export interface CallSite {
  readonly environment: FunctionEnvironment;
  /** The collation of the first argument that has one, or else BINARY. */
  readonly collation: Collation;
  /** Set where the date functions must refuse 'now', 'localtime' and 'utc'. */
  readonly pureContext: PureContext | undefined;
  /** The function's own, for what it keeps from row to row, such as a compiled pattern. A built-in's may outlast the run. */
  cache: unknown;
}

interface FunctionTraits {
  /** In lower case. */
  readonly name: string;
  readonly minArgs: number;
  /** Infinity where there is no bound. */
  readonly maxArgs: number;
  /** The same arguments always give the same result, so it may be used in an index. */
  readonly deterministic: boolean;
  /** Not deterministic, but the same throughout a statement, as `current_date` is. */
  readonly stable?: boolean;
  /** Refused in triggers, views and the rest of a stored schema. */
  readonly directOnly?: boolean;
  /** Allowed in a stored schema even where `trusted_schema` is off. */
  readonly innocuous?: boolean;
  /** Its arguments may be Subtyped. */
  readonly readsSubtypes?: boolean;
  /** Its result may be Subtyped. */
  readonly returnsSubtype?: boolean;
  readonly isBuiltin?: boolean;
}

export interface ScalarFunction extends FunctionTraits {
  readonly kind: 'scalar';
  /** Arguments are positional so that a call allocates nothing. It does not use `this`. */
  call(site: CallSite, ...args: Argument[]): Argument;
  /** The position of an argument that may be a TextSpan, which compiled code passes to save making a string. */
  readonly spanArgument?: number;
  /** Set on the built-in LIKE and GLOB, whose literal prefix the planner can look up in an index. */
  readonly pattern?: { readonly syntax: 'like' | 'glob'; readonly ignoresCase: boolean };
}

/** The state of one aggregate over one group or frame. */
export interface Accumulator<Input extends Argument = Argument> {
  /** `min` and `max` return false where the row did not supply the result, which decides bare columns. */
  step(...args: Input[]): boolean | void;
  /** Takes the oldest row out of a frame. Present where the function has `isWindowable`, but see `createSliding`. */
  inverse?(...args: Input[]): void;
  /** The result so far; more rows may follow. Present where the function has `isWindowable`. */
  value?(): Argument;
  finalize(): Argument;
}

export interface AggregateFunction extends FunctionTraits {
  readonly kind: 'aggregate';
  /** May be used with OVER. */
  readonly isWindowable: boolean;
  /** Set on the built-in `min` and `max`. */
  readonly extreme?: 'min' | 'max';
  create(site: CallSite): Accumulator;
  /** Where present, it replaces `create` for a frame that rows leave: `inverse` needs state that would slow a group. */
  createSliding?(site: CallSite): Accumulator;
}

export type RankingName =
  | 'row_number'
  | 'rank'
  | 'dense_rank'
  | 'percent_rank'
  | 'cume_dist'
  | 'ntile'
  | 'lag'
  | 'lead'
  | 'first_value'
  | 'last_value'
  | 'nth_value';

/** A function of a row's place in its window, which the VM's window store computes. */
export interface RankingFunction extends FunctionTraits {
  readonly kind: 'ranking';
  readonly name: RankingName;
}

export type SqlFunction = ScalarFunction | AggregateFunction | RankingFunction;
