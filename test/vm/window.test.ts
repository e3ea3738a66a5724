import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { expectSameAsSqlite } from './same-as-sqlite.ts';

const value = fc.constantFrom('NULL', '0', '1', '1.0', '2', '2.5', '3', '5', '-4', "'a'", "x'00'");
const rows = fc.array(fc.tuple(fc.constantFrom('1', '1', '2', 'NULL'), value, value), { minLength: 1, maxLength: 14 });
const offset = fc.constantFrom(0, 1, 2, 4);
const preceding = offset.map((n) => `${n} PRECEDING`);
const following = offset.map((n) => `${n} FOLLOWING`);
const [first, current, last] = ['UNBOUNDED PRECEDING', 'CURRENT ROW', 'UNBOUNDED FOLLOWING'].map(fc.constant);
const bounds = fc.oneof(
  fc.tuple(fc.oneof(first, preceding), fc.oneof(preceding, current, following, last)),
  fc.tuple(current, fc.oneof(current, following, last)),
  fc.tuple(following, fc.oneof(following, last)),
);
const window = fc
  .tuple(
    fc.constantFrom('', 'PARTITION BY p'),
    fc.constantFrom('k', 'k DESC', 'k NULLS LAST', 'k DESC NULLS FIRST'),
    fc.constantFrom('ROWS', 'RANGE', 'GROUPS'),
    bounds,
    fc.constantFrom('', '', '', 'EXCLUDE CURRENT ROW', 'EXCLUDE GROUP', 'EXCLUDE TIES'),
  )
  .map(([by, order, unit, [from, to], out]) => `${by} ORDER BY ${order} ${unit} BETWEEN ${from} AND ${to} ${out}`);

const CALLS = [
  ...['count(*)', 'sum(v)', 'group_concat(rowid)', 'count(v) FILTER (WHERE v > 1)', 'max(rowid % 5)'],
  ...['row_number()', 'rank()', 'dense_rank()', 'percent_rank()', 'cume_dist()', 'ntile(3)'],
  ...['lag(v)', 'lead(v, 2, k)', 'first_value(v)', 'last_value(v)', 'nth_value(v, 2)'],
];

test('every function over every frame agrees with SQLite', () => {
  const property = fc.property(rows, window, (values, definition) =>
    expectSameAsSqlite([
      'CREATE TABLE t(p, k, v)',
      `INSERT INTO t VALUES ${values.map((row) => `(${row})`)}`,
      ...CALLS.map((call) => `SELECT rowid, ${call} OVER (${definition}) FROM t`),
    ]),
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  'sum(x) OVER (ROWS -1 PRECEDING)',
  'sum(x) OVER (ROWS 1.5 PRECEDING)',
  "sum(x) OVER (ROWS '1' PRECEDING)",
  'sum(x) OVER (ORDER BY x GROUPS BETWEEN CURRENT ROW AND NULL FOLLOWING)',
  "sum(x) OVER (ORDER BY x RANGE 'a' PRECEDING)",
  "sum(x) OVER (ORDER BY x RANGE '1' PRECEDING)",
  'sum(x) OVER (ORDER BY x RANGE BETWEEN 0.5 PRECEDING AND -0.5 FOLLOWING)',
  'sum(x) OVER (ROWS 9223372036854775807 PRECEDING)',
  'ntile(0) OVER ()',
  'ntile(NULL) OVER ()',
  'nth_value(x, 0) OVER ()',
  'nth_value(x, 1.5) OVER ()',
  "nth_value(x, '2') OVER ()",
  'lag(x, NULL, 7) OVER ()',
  'lead(x, 0.5) OVER ()',
  'lead(x, -1) OVER ()',
  'lag(x, -1) OVER ()',
  'lag(x, -2) OVER ()',
])('%s is checked as SQLite checks it', (call) => {
  expectSameAsSqlite([`WITH t(x) AS (VALUES (1), (2), (3)) SELECT ${call} FROM t`]);
});

test.each([
  ['sum(v) OVER (ROWS BETWEEN 1 FOLLOWING AND 1 FOLLOWING)', '(1, 9223372036854775807), (2, 1), (3, 1)'],
  ['sum(v) OVER (ORDER BY k RANGE BETWEEN CURRENT ROW AND 1 FOLLOWING)', '(1, 9223372036854775807), (5, 1), (9, 1)'],
])('%s overflows and rounds as in SQLite', (call, values) => {
  expectSameAsSqlite([`WITH t(k, v) AS (VALUES ${values}) SELECT ${call} FROM t`]);
});

test('a sliding frame steps and inverts each row once, in order', () => {
  const db = Connection.openInMemory();
  const calls = [];
  db.createWindowFunction(
    'spy',
    {},
    {
      init: () => null,
      step: (context) => void calls.push(`+${context.get(0)}`),
      inverse: (context) => void calls.push(`-${context.get(0)}`),
      value: () => calls.push('value'),
      finalize: () => calls.push('end'),
    },
  );
  db.execute('SELECT spy(value) OVER (ROWS 1 PRECEDING) FROM generate_series(1, 4)');
  expect(calls.join(' ')).toBe('+1 value +2 value -1 +3 value -2 +4 value end');
});
