import type { Collation } from '../../storage/value/collation.ts';
import type { TextEncoding, Value } from '../../storage/value/value.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { type CallSite, type SqlFunction, Subtyped } from '../functions/definition.ts';

/** What a store needs from its connection. */
export interface StoreContext {
  readonly vfs: Vfs;
  readonly encoding: TextEncoding;
  /** Bytes that it may hold in memory. */
  readonly storeBudget: number;
  /** Told of long work that is not in a loop of the program, so that it can be interrupted. */
  readonly watchdog: { charge(steps: number): void };
}

export interface CallSites {
  callSite(called: SqlFunction, collation: Collation): CallSite;
}

/** Rows held for the length of a statement. Field `i` of the current row is `values[at + i]`. */
export interface RowStore {
  readonly values: readonly Value[];
  readonly at: number;
  /** Empties it. */
  open(): void;
  first(): boolean;
  next(): boolean;
  /** Frees its memory and files. */
  close(): void;
}

/** Roughly the bytes of heap that a value takes as an element of an array. */
export function footprint(value: Value): number {
  if (typeof value === 'number') return (value | 0) === value ? 8 : 24;
  if (typeof value === 'string') return 32 + value.length;
  return value === null ? 8 : objectFootprint(value);
}

function objectFootprint(value: Value | Subtyped): number {
  if (value instanceof Subtyped) return 40 + footprint(value.value);
  return value instanceof Uint8Array ? 200 + value.length : 48;
}

/** Adds `width` values to the end of `rows`, and returns their footprint. */
export function appendRow(rows: Value[], source: readonly Value[], at: number, width: number): number {
  let bytes = 0;
  for (let i = 0; i < width; i++) {
    const value = source[at + i];
    rows.push(value);
    bytes += footprint(value);
  }
  return bytes;
}
