import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SqliteError } from '../../../src/error.ts';
import { BINARY, NOCASE, RTRIM } from '../../../src/storage/value/collation.ts';
import { compareKeys } from '../../../src/storage/value/compare.ts';
import { encodeText } from '../../../src/storage/value/text-codec.ts';
import { TextSpan } from '../../../src/storage/value/text-span.ts';
import { makeInteger, makeReal } from '../../../src/storage/value/value.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';
import { Sorter } from '../../../src/vm/stores/sorter.ts';

const BY_LENGTH = { name: 'length', compare: (a, b) => a.length - b.length, isBinary: false };
const ascending = { collation: BINARY['UTF-8'], descending: false };

const near = (...centres) => fc.tuple(fc.constantFrom(...centres), fc.bigInt(-2n, 2n)).map(([a, b]) => a + b);
const number = fc.oneof(
  near(0n, 4096n, -8192n, 2n ** 20n, 2n ** 31n, 2n ** 53n, -(2n ** 53n), 2n ** 62n).map(makeInteger),
  fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, 1, -1, 1 + 2 ** -52, 2 ** 53, 2 ** 62)).map(makeReal),
);
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
const text = fc.oneof(
  textOf('a', 'A', ' ', '\0', '\x01', '\x02', 'é', 'Ā', '\uffff', '😀', '\udcff'),
  textOf('x'.repeat(14), 'x', 'X', ' ', '😀', '\uffff'),
  textOf('y'.repeat(120), 'z'),
);
const blob = fc.uint8Array({ maxLength: 40, max: 2, size: 'max' });
const column = fc.constantFrom(number, text, blob, fc.oneof(fc.constant(null), number, text, blob));
const keyField = fc.record({
  collation: fc.constantFrom(...Object.values(BINARY), NOCASE, RTRIM, BY_LENGTH),
  descending: fc.boolean(),
  nullsLarge: fc.boolean(),
});

/** A key, and rows that are its fields and then their own position. */
const keyedRows = fc.array(fc.tuple(keyField, column), { maxLength: 4 }).chain((fields) =>
  fc.record({
    key: fc.constant(fields.map(([field]) => field)),
    rows: fc
      .array(fc.tuple(...fields.map(([, values]) => values)), { maxLength: 200, size: 'max' })
      .map((rows) => rows.map((row, i) => [...row, i])),
  }),
);

const contextWith = (storeBudget, vfs = new MemoryVfs()) => ({ vfs, storeBudget, watchdog: { charge() {} } });
const sorted = (rows, key) => rows.toSorted((a, b) => compareKeys(a, b, key));
const check = (predicate) => fc.assert(fc.property(keyedRows, predicate), { seed: 2, numRuns: 150 });

function drain(sorter, width) {
  const rows = [];
  for (let more = sorter.first(); more; more = sorter.next())
    rows.push(sorter.values.slice(sorter.at, sorter.at + width));
  sorter.close();
  return rows;
}

function asSpan(value) {
  if (typeof value !== 'string') return value;
  const bytes = encodeText(`<${value}>`, 'UTF-8');
  return new TextSpan().moveTo(bytes, 1, bytes.length - 2);
}

describe.each([
  ['in one run', 1 << 19],
  ['in many runs', 8000],
  ['with keys cut to suit the first of them', 1 << 21],
])('a sorter that packs its rows %s', (_, budget) => {
  test('orders them as their values compare, and keeps the order of ties', () =>
    check(({ key, rows }) => {
      const sorter = new Sorter(key, key.length + 1, contextWith(budget));
      for (const row of rows) sorter.add(row);
      expect(drain(sorter, key.length + 1)).toEqual(sorted(rows, key));
    }));

  test.each([null, 3])('takes spans for texts, where it is to keep %s rows', (keep) =>
    check(({ key: anyKey, rows }) => {
      // Spans come only from UTF-8 files.
      const key = anyKey.map((field) => (field.collation.isBinary ? { ...field, collation: BINARY['UTF-8'] } : field));
      const sorter = new Sorter([...key, ascending], key.length + 1, contextWith(budget));
      sorter.open(keep);
      for (const row of rows) if (!sorter.rejectsWithSpans(row.map(asSpan))) sorter.addWithSpans(row.map(asSpan));
      const count = keep ?? rows.length;
      expect(drain(sorter, key.length + 1).slice(0, count)).toEqual(sorted(rows, key).slice(0, count));
    }),
  );
});

test('two sorters at once do not share the memory of an earlier one', () => {
  const rowsOf = (step) => Array.from({ length: 500 }, (_, i) => [(i * step) % 503]);
  const sorters = [0, 1, 2].map(() => new Sorter([ascending], 1, contextWith(1 << 19)));
  for (const row of rowsOf(3)) sorters[0].add(row);
  sorters[0].close();
  sorters[0].close();
  for (const row of rowsOf(5)) sorters[1].add(row);
  for (const row of rowsOf(7)) sorters[2].add(row);
  expect([drain(sorters[1], 1), drain(sorters[2], 1)]).toEqual([5, 7].map((step) => sorted(rowsOf(step), [ascending])));
});

test('with no place for a temporary file, a sort succeeds within its budget and fails past it', () => {
  const vfs = new MemoryVfs();
  vfs.openTemporary = () => {
    throw new SqliteError('SQLITE_CANTOPEN');
  };
  const sort = (count) => {
    const sorter = new Sorter([ascending], 1, contextWith(100_000, vfs));
    for (let i = count; i > 0; i--) sorter.add([i]);
    return drain(sorter, 1).flat();
  };
  expect(sort(2000)).toEqual(Array.from({ length: 2000 }, (_, i) => i + 1));
  expect(() => sort(4000)).toThrow('unable to open database file');
});

test('later rows may share far more of their keys than the first did', () => {
  const rows = Array.from({ length: 9000 }, (_, i) => [`${i < 300 ? '' : 'x'.repeat(60)}${(i * 7919) % 2003}`, i]);
  const sorter = new Sorter([ascending], 2, contextWith(1 << 21));
  for (const row of rows) sorter.add(row);
  expect(drain(sorter, 2).join()).toBe(sorted(rows, [ascending]).join());
});
