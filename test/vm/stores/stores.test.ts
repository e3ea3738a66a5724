import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BINARY, NOCASE, RTRIM } from '../../../src/storage/value/collation.ts';
import { compareKeys } from '../../../src/storage/value/compare.ts';
import { makeReal, WholeReal } from '../../../src/storage/value/value.ts';
import { MemoryVfs } from '../../../src/storage/vfs/memory-vfs.ts';
import { Subtyped } from '../../../src/vm/functions/definition.ts';
import { GroupStore } from '../../../src/vm/stores/groups.ts';
import { HashStore } from '../../../src/vm/stores/hash.ts';
import { ListStore } from '../../../src/vm/stores/list.ts';
import { PriorityQueue, Queue } from '../../../src/vm/stores/queue.ts';
import { SetStore } from '../../../src/vm/stores/set.ts';
import { Sorter } from '../../../src/vm/stores/sorter.ts';

const BY_LENGTH = { name: 'length', compare: (a, b) => a.length - b.length, isBinary: false };
const binary = { collation: BINARY['UTF-8'], descending: false };

const smallInteger = fc.integer({ min: -3, max: 3 });
const real = fc
  .oneof(fc.double({ noNaN: true }), smallInteger, fc.constantFrom(2 ** 60, 1.5, 1.5000000001))
  .map(makeReal);
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
const latin = textOf('a', 'A', 'b', ' ', 'ÿ', 'abcd');
const anything = fc.oneof(
  fc.constantFrom(null, 2n ** 60n, 2n ** 60n + 1n, -(2n ** 63n)),
  smallInteger,
  real,
  textOf('a', 'B', '\0', '\uffff', '😀'),
  fc.uint8Array({ maxLength: 2, max: 2 }),
);
const column = fc.constantFrom(smallInteger, fc.integer(), real, latin, anything);
const keyField = fc.record({
  collation: fc.constantFrom(BINARY['UTF-8'], NOCASE, RTRIM, BY_LENGTH),
  descending: fc.boolean(),
  nullsLarge: fc.boolean(),
});

/** A key, and rows that are its fields and then their own position. */
const keyedRows = fc.array(fc.tuple(keyField, column), { minLength: 1, maxLength: 3 }).chain((fields) =>
  fc.record({
    key: fc.constant(fields.map(([field]) => field)),
    rows: fc
      .array(fc.tuple(...fields.map(([, values]) => values)), { maxLength: 300, size: 'max' })
      .map((rows) => rows.map((row, i) => [...row, i])),
  }),
);

function contextWith(storeBudget) {
  const vfs = new MemoryVfs();
  const context = { vfs, storeBudget, encoding: 'UTF-8', watchdog: { charge() {} }, filesOpened: 0, filesClosed: 0 };
  const openTemporary = vfs.openTemporary.bind(vfs);
  vfs.openTemporary = () => {
    const file = openTemporary();
    context.filesOpened++;
    file.close = () => context.filesClosed++;
    return file;
  };
  return context;
}

function scan(store, width, hasRow = store.first()) {
  const rows = [];
  for (let more = hasRow; more; more = store.next()) rows.push(store.values.slice(store.at, store.at + width));
  return rows;
}

const sorted = (rows, key) => rows.toSorted((a, b) => compareKeys(a, b, key));
const matching = (rows, wanted, key) => rows.filter((row) => compareKeys(row, wanted, key) === 0);
const firsts = (rows, key) =>
  sorted(rows, key).filter((row, i, all) => i === 0 || compareKeys(row, all[i - 1], key) !== 0);
const check = (predicate) => fc.assert(fc.property(keyedRows, predicate), { seed: 1, numRuns: 60 });

describe.each([
  ['in memory', 1 << 25],
  ['past its budget', 1500],
])('%s', (_, budget) => {
  test('a sorter is stable', () =>
    check(({ key, rows }) => {
      const sorter = new Sorter(key, key.length + 1, contextWith(budget));
      sorter.open();
      for (const row of rows) sorter.add(row);
      expect(scan(sorter, key.length + 1)).toEqual(sorted(rows, key));
    }));

  test('a sorter that keeps its first rows has them right', () =>
    check(({ key, rows }) => {
      const sorter = new Sorter(key, key.length + 1, contextWith(budget * 4));
      sorter.open(5);
      for (const row of rows) sorter.add(row);
      expect(scan(sorter, key.length + 1).slice(0, 5)).toEqual(sorted(rows, key).slice(0, 5));
    }));

  test('a set keeps the first of equal keys, and scans in order', () =>
    check(({ key, rows }) => {
      const set = new SetStore(key, contextWith(budget));
      const added = rows.filter((row) => set.add(row));
      expect(sorted(added, key)).toEqual(firsts(rows, key));
      expect(scan(set, key.length)).toEqual(firsts(rows, key).map((row) => row.slice(0, -1)));
    }));

  test('a hash table gives the rows of a key in the order they came', () =>
    check(({ key, rows }) => {
      const hash = new HashStore(key, key.length + 1, contextWith(budget));
      const added = rows.slice(10);
      for (const row of added) hash.add(row);
      for (const row of rows.slice(0, 20)) {
        expect(scan(hash, key.length + 1, hash.seek(row))).toEqual(matching(added, row, key));
      }
    }));

  test('a queue with a key gives the least and oldest row', () =>
    check(({ key, rows }) => {
      const queue = new PriorityQueue(key, key.length + 1, contextWith(budget));
      for (const row of rows) queue.add(row);
      expect(scan(queue, key.length + 1)).toEqual(sorted(rows, key));
    }));

  test('groups come in key order, with the values of their first row', () =>
    check(({ key, rows }) => {
      const create = () => {
        const seen = [];
        return { step: (value) => void seen.push(value), finalize: () => seen.join() };
      };
      const aggregates = [{ function: { create }, argCount: 1, distinct: false, orderBy: [] }];
      const groups = new GroupStore({ key, carriedCount: 1, aggregates }, contextWith(budget), {
        callSite: () => ({}),
      });
      groups.open();
      for (const row of rows) groups.add(row, [{ at: key.length, count: 1, hasFilter: false }]);
      const positions = (first) => matching(rows, first, key).map((row) => row.at(-1));
      expect(scan(groups, key.length + 2)).toEqual(firsts(rows, key).map((row) => [...row, positions(row).join()]));
    }));
});

test('1 and 1.0 are one key, as are 0 and -0.0, and a large INTEGER and its REAL', () => {
  const set = new SetStore([binary], contextWith(1 << 20));
  for (const value of [1, 0, 2n ** 60n, 2 ** 40]) set.add([value]);
  const probes = [new WholeReal(1), new WholeReal(-0), 2 ** 60, new WholeReal(2 ** 40), 2n ** 60n + 1n, '1'];
  expect(probes.map((value) => set.has([value]))).toEqual([true, true, true, true, false, false]);
});

test.each([
  [[], [null, 1], 0],
  [[[1, 2]], [1, 2], 1],
  [[[1, 2]], [1, null], null],
  [[[1, 2]], [2, null], 0],
  [[[1, null]], [1, 2], null],
  [[[1, null]], [2, 2], 0],
])('among %j, IN gives for %j the answer %j', (keys, key, answer) => {
  for (const budget of [0, 1 << 20]) {
    const set = new SetStore([binary, binary], contextWith(budget));
    for (const each of keys) set.add(each);
    expect(set.test(key)).toBe(answer);
  }
});

test('a list that spills keeps every value exactly, and closes its file', () => {
  const context = contextWith(0);
  const list = new ListStore(9, context);
  const rows = Array.from({ length: 500 }, (_, i) => [
    ...[null, i, i + 0.5, new WholeReal(-0), -(2n ** 63n), `é${i}\ud800`, 'x'.repeat(i === 7 ? 100_000 : 1)],
    ...[Uint8Array.of(i), new Subtyped('[1]', 74)],
  ]);
  for (const row of rows) list.add(row);
  expect(scan(list, 9)).toStrictEqual(rows);
  expect(scan(new ListStore(9, context, list), 9)).toStrictEqual(rows);
  list.close();
  expect([context.filesOpened, context.filesClosed]).toEqual([1, 1]);
});

test('a queue that is drained as it fills never spills', () => {
  const context = contextWith(200_000);
  const queue = new Queue(1, context);
  let total = 0;
  for (queue.add([1]); queue.next(); total += queue.values[queue.at]) {
    if (queue.values[queue.at] < 100_000) queue.add([queue.values[queue.at] + 1]);
  }
  expect([total, context.filesOpened]).toEqual([5_000_050_000, 0]);
});

test('a sorter merges runs from a file', () => {
  const context = contextWith(100_000);
  const sorter = new Sorter([binary], 2, context);
  const rows = Array.from({ length: 30_000 }, (_, i) => [(i * 7919) % 1000, i]);
  for (const row of rows) sorter.add(row);
  expect(scan(sorter, 2).join()).toBe(sorted(rows, [binary]).join());
  sorter.close();
  expect([context.filesOpened, context.filesClosed]).toEqual([1, 1]);
});
