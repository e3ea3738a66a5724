// Values and rows as users see them.
import { type Value, WholeReal } from '../../storage/value/value.ts';

type OutputValue = null | number | bigint | string | Uint8Array;
export type PlainRow = Record<string, OutputValue>;

/** What ResultRow does with a row. */
export const Delivery = {
  /** Puts it in the run's `row` and pauses. */
  Pause: 0,
  /** Adds it to the run's `objects`. */
  AllObjects: 1,
  /** Makes it the run's `object`, and stops for good. */
  FirstObject: 2,
  /** Puts it in the run's `row` and calls `onRow`. */
  Callback: 3,
} as const;
export type Delivery = (typeof Delivery)[keyof typeof Delivery];

const CHUNK_LENGTH = 4096;

/** Gathers a result in chunks and joins them once, as growing a long array costs about as much as making its rows. */
export class PlainRowList {
  private chunk: PlainRow[] | undefined = undefined;
  private fullChunks: PlainRow[][] | undefined = undefined;

  add(row: PlainRow): void {
    if (this.chunk === undefined) this.chunk = [row];
    else if (this.chunk.push(row) === CHUNK_LENGTH) {
      this.fullChunks ??= [];
      this.fullChunks.push(this.chunk);
      this.chunk = undefined;
    }
  }

  /** Leaves it empty. */
  take(): PlainRow[] {
    const { chunk = [], fullChunks } = this;
    this.chunk = this.fullChunks = undefined;
    return fullChunks === undefined ? chunk : fullChunks[0].concat(...fullChunks.slice(1), chunk);
  }
}

/** Bytes that are not text become U+FFFD, and a BLOB is copied so that changing it changes nothing else. */
export function toOutput(value: Value): OutputValue {
  if (typeof value === 'number') return value;
  if (typeof value === 'string') return value.toWellFormed();
  if (value === null || typeof value === 'bigint') return value;
  return value instanceof WholeReal ? value.value : new Uint8Array(value);
}

/** Of two columns with one name, the later gives the value. */
export function toPlainRow(names: readonly string[], values: readonly Value[]): PlainRow {
  const row: PlainRow = {};
  for (let i = 0; i < names.length; i++) {
    const value = toOutput(values[i]);
    if (names[i] !== '__proto__') row[names[i]] = value;
    else Object.defineProperty(row, names[i], { value, enumerable: true, writable: true, configurable: true });
  }
  return row;
}

/** An object literal with these names, each of whose values is an expression for an OutputValue. */
export function plainRowSource(names: readonly string[], valueAt: (column: number) => string): string {
  // Only as a computed key does `__proto__` make an ordinary property.
  const keyOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name));
  return `{${names.map((name, i) => `${keyOf(name)}: ${valueAt(i)}`).join(', ')}}`;
}
