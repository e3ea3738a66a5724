// What instructions work on: registers, labels and cursors.
import type { Collation, KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import type { AggregateFunction, RankingFunction } from '../functions/definition.ts';
import type { ScanPlan } from '../vtab/module.ts';

/** Every register is NULL when a run starts, but for the program's constants and inputs. */
export type Register = number;

/** The position of an instruction, filled in when the label is placed. */
export interface Label {
  address: number;
}

interface CursorIdentity {
  /** Its position in the program's `cursors`. */
  readonly id: number;
  /** For EXPLAIN. */
  readonly name: string;
}

/** A B-tree keyed by rowid. */
export interface TableCursor extends CursorIdentity {
  readonly kind: 'table';
  /** 0 is main, 1 is temp, and the rest are attached. */
  readonly database: number;
  readonly rootPage: number;
}

/** A B-tree keyed by the leading fields of its records: an index, or a table WITHOUT ROWID. */
export interface IndexCursor extends CursorIdentity {
  readonly kind: 'index';
  readonly database: number;
  readonly rootPage: number;
  readonly key: readonly KeyField[];
}

export interface VirtualTableCursor extends CursorIdentity {
  readonly kind: 'virtual';
  readonly plan: ScanPlan;
}

/**
 * Rows held for the length of a statement. A row is its key fields and then its other values. Each store keeps its
 * values exactly, compares NULLs as equal, works with collations that cannot be hashed, and spills past its budget.
 */
interface StoreCursor extends CursorIdentity {
  readonly key: readonly KeyField[];
  /** Fields in a row, the key's included. */
  readonly width: number;
}

/** Rows in the order they were added. It has no key, and can be scanned many times. */
export interface ListCursor extends StoreCursor {
  readonly kind: 'list';
  /** Set where this is a second place in the rows of another list, which is full by the time that this one opens. */
  readonly sharing?: ListCursor;
}

/** Rows in key order, ties in the order they were added. It is scanned once. */
export interface SorterCursor extends StoreCursor {
  readonly kind: 'sorter';
  /** Fields of the key that are never read back. */
  readonly unread?: readonly number[];
  /** Set where its rows are entries of this index, which FillIndex alone will read. */
  readonly fills?: IndexCursor;
}

/** Distinct keys, of which the first added is kept. A scan gives them in key order, and can be repeated. */
export interface SetCursor extends StoreCursor {
  readonly kind: 'set';
}

/** The build side of a hash join. Rows of one key come back in the order they were added. */
export interface HashCursor extends StoreCursor {
  readonly kind: 'hash';
}

/** The pending rows of a recursive query: the least key leaves first, and the oldest of those. */
export interface QueueCursor extends StoreCursor {
  readonly kind: 'queue';
}

export interface AggregateSpec {
  readonly function: AggregateFunction;
  readonly argCount: number;
  readonly collation: Collation;
  /** Skips a row whose argument it has seen. */
  readonly distinct: boolean;
  /** The ORDER BY inside the call, whose values follow the arguments. */
  readonly orderBy: readonly KeyField[];
}

/**
 * Aggregation. A scan gives one row for each group, in key order: the key as first seen, the carried values, and then
 * each aggregate's result. With no key there is always exactly one group.
 *
 * The carried values are those of the group's first row or, where there is a `min` or `max`, those of the last row for
 * which the last such aggregate to run did not return false.
 */
export interface GroupCursor extends StoreCursor {
  readonly kind: 'groups';
  readonly carriedCount: number;
  readonly aggregates: readonly AggregateSpec[];
}

export interface FrameBound {
  readonly kind: 'unbounded preceding' | 'preceding' | 'current row' | 'following' | 'unbounded following';
  /** The field that holds the distance, which is the same in every row. The store checks it. */
  readonly offsetField?: number;
}

export interface WindowFunctionSpec {
  readonly function: AggregateFunction | RankingFunction;
  readonly collation: Collation;
  readonly argFields: readonly number[];
  /** A row counts only where this field is true. */
  readonly filterField: number | undefined;
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude: 'no others' | 'current row' | 'group' | 'ties';
}

/**
 * Window functions that share a PARTITION BY and an ORDER BY, which together are the key. A scan gives the rows in key
 * order, ties in the order they were added, each with the functions' results as the fields from `width` on.
 */
export interface WindowCursor extends StoreCursor {
  readonly kind: 'window';
  readonly partitionCount: number;
  /** The rows are added in key order already. */
  readonly isSorted: boolean;
  readonly functions: readonly WindowFunctionSpec[];
}

export type TreeCursor = TableCursor | IndexCursor;
export type Store = ListCursor | SorterCursor | SetCursor | HashCursor | QueueCursor | GroupCursor | WindowCursor;
export type Cursor = TreeCursor | VirtualTableCursor | Store;

export interface FieldRead {
  readonly field: number;
  readonly target: Register;
}

export interface ColumnRead extends FieldRead {
  /** The column has REAL affinity, so an integer in the record stands for a REAL. */
  readonly isReal: boolean;
  /** The value where the record ends before this field, as it does in rows older than an ADD COLUMN. */
  readonly fallback: Value;
}

export function isTree(cursor: Cursor): cursor is TreeCursor {
  return cursor.kind === 'table' || cursor.kind === 'index';
}
