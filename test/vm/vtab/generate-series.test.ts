import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_INT64, MIN_INT64, makeReal } from '../../../src/storage/value/value.ts';
import { BUILTIN_MODULES } from '../../../src/vm/vtab/builtins.ts';
import { check } from '../../property/check.ts';

const table = BUILTIN_MODULES.get('generate_series').connect([], { schema: 'main', name: 'generate_series' });

/** `bounds` are pairs of an operator and a value to compare the `value` column with. */
function scan(args, bounds = [], orderBy = []) {
  const given = [...args.map((value, i) => [i + 1, '=', value]), ...bounds.map((bound) => [0, ...bound])];
  const plan = table.plan({
    constraints: given.map(([column, operator]) => ({ column, operator, usable: true })),
    orderBy,
  });
  const cursor = plan.open(plan.uses.map((position) => given[position][2]));
  const values = [];
  while (cursor.next()) values.push(cursor.column(0));
  return values;
}

it.each([
  [
    [1, 3],
    [1, 2, 3],
  ],
  [
    [0, 10, 4],
    [0, 4, 8],
  ],
  [
    [5, 1, -2],
    [5, 3, 1],
  ],
  [
    [1, 2, 0],
    [1, 2],
  ],
  [[3, 1], []],
  [[1, 3, -1], []],
  [[1, null], []],
  [
    ['1', 2.9],
    [1, 2],
  ],
  [[4294967294], [4294967294, 4294967295]],
  [
    [2 ** 53 - 1, 2n ** 53n],
    [2 ** 53 - 1, 2n ** 53n],
  ],
  [
    [MIN_INT64, MAX_INT64, MAX_INT64],
    [MIN_INT64, -1, MAX_INT64 - 1n],
  ],
])('generate_series(%s) gives %s', (args, values) => {
  expect(scan(args)).toEqual(values);
});

it('skips to the bounds on its value', () => {
  expect(
    scan(
      [1, MAX_INT64],
      [
        ['>=', 1e15],
        ['<=', 1e15 + 1],
      ],
    ),
  ).toEqual([1e15, 1e15 + 1]);
  expect(
    scan(
      [],
      [
        ['>=', 5],
        ['<=', 6],
      ],
    ),
  ).toEqual([5, 6]);
});

it('keeps every value that passes a bound, in the order asked for', () => {
  const small = fc.integer({ min: -20, max: 20 });
  const tests = {
    '<': (a, b) => a < b,
    '<=': (a, b) => a <= b,
    '=': (a, b) => a === b,
    '>=': (a, b) => a >= b,
    '>': (a, b) => a > b,
  };
  const cases = fc.tuple(fc.tuple(small, small, small), fc.constantFrom(...Object.keys(tests)), small, fc.boolean());
  check(cases, 1000, ([args, operator, halves, descending]) => {
    const passing = (values) => values.filter((value) => tests[operator](value, halves / 2));
    expect(passing(scan(args, [[operator, makeReal(halves / 2)]], [{ column: 0, descending }]))).toEqual(
      passing(scan(args)).sort((a, b) => (descending ? b - a : a - b)),
    );
  });
});

it('needs a start', () => {
  expect(() => scan([])).toThrow('first argument to "generate_series()" missing or unusable');
});
