import { expect, test } from 'vitest';
import { BINARY } from '../../../src/storage/value/collation.ts';
import { compareKeys, compareValues } from '../../../src/storage/value/compare.ts';
import { WholeReal } from '../../../src/storage/value/value.ts';

const collation = BINARY['UTF-8'];

test('values sort as NULL, numbers, text, blobs, with integers and reals compared exactly', () => {
  const ranks = [
    [null],
    [-Infinity],
    [-(2n ** 63n), -(2 ** 63)],
    [0, new WholeReal(0), new WholeReal(-0)],
    [0.5],
    [2n ** 53n, 2 ** 53],
    [2n ** 53n + 1n],
    [2n ** 63n - 1n],
    [2 ** 63],
    [''],
    ['a'],
    [Uint8Array.of()],
    [Uint8Array.of(1)],
    [Uint8Array.of(1, 0)],
  ];
  const ranked = ranks.flatMap((equals, rank) => equals.map((value) => [value, rank]));
  for (const [a, x] of ranked) {
    for (const [b, y] of ranked) expect(Math.sign(compareValues(a, b, collation))).toBe(Math.sign(x - y));
  }
});

test.each([
  [false, false, [null, 1, 2]],
  [false, true, [1, 2, null]],
  [true, false, [2, 1, null]],
  [true, true, [null, 2, 1]],
])('a key with descending %s and nullsLarge %s sorts as %j', (descending, nullsLarge, sorted) => {
  expect([1, null, 2].sort((a, b) => compareKeys([a], [b], [{ collation, descending, nullsLarge }]))).toEqual(sorted);
});
