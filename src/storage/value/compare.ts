// SQL's order of values: NULL, then numbers, then text, then blobs.
import type { Collation, KeyField } from './collation.ts';
import { type Value, WholeReal } from './value.ts';

/** Negative, zero or positive. NULL equals NULL here, as in a sort. */
export function compareValues(a: Value, b: Value, collation: Collation): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0;
  if (typeof a === 'string' && typeof b === 'string') return collation.compare(a, b);
  return compareMixed(a, b);
}

function compareMixed(a: Value, b: Value): number {
  if (a === null || b === null) return a === b ? 0 : a === null ? -1 : 1;
  if (a instanceof Uint8Array) return b instanceof Uint8Array ? compareBytes(a, 0, a.length, b, 0, b.length) : 1;
  if (b instanceof Uint8Array) return -1;
  if (typeof a === 'string') return 1;
  if (typeof b === 'string') return -1;
  // JavaScript compares a bigint with a number exactly, with no rounding of either.
  const x = a instanceof WholeReal ? a.value : a;
  const y = b instanceof WholeReal ? b.value : b;
  return x < y ? -1 : x > y ? 1 : 0;
}

export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aSize: number,
  b: Uint8Array,
  bStart: number,
  bSize: number,
): number {
  const shared = Math.min(aSize, bSize);
  for (let i = 0; i < shared; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    if (difference !== 0) return difference;
  }
  return aSize - bSize;
}

/** Compares the values of one key column, in its direction and with its place for NULLs. */
export function compareField(a: Value, b: Value, field: KeyField): number {
  const order = compareValues(a, b, field.collation);
  if (order === 0) return 0;
  const nullsSwapped = field.nullsLarge === true && (a === null || b === null);
  return field.descending !== nullsSwapped ? -order : order;
}

/** Compares the first `count` values of two keys. */
export function compareKeys(
  a: readonly Value[],
  b: readonly Value[],
  fields: readonly KeyField[],
  count: number = fields.length,
): number {
  for (let i = 0; i < count; i++) {
    const order = compareField(a[i], b[i], fields[i]);
    if (order !== 0) return order;
  }
  return 0;
}
