import { inspect } from 'node:util';
import * as v from 'valibot';
import { expect, it, vi } from 'vitest';
import { z } from 'zod';
import { t } from '../../src/index.ts';
import { collectGarbage, expectFailure, onBothTiers } from './tiers.ts';

const ALL = 'SELECT * FROM user';

onBothTiers('a row', ({ open, sample }) => {
  it('gives values by position and by name, and stays valid after the iterator moves on', () => {
    const [row] = sample().query(ALL).toArray();
    expect([row.length, row.get(0), row.get('name'), row.get('AGE', t.int64), row.type('name')]).toEqual([
      3,
      1,
      'Ada',
      36n,
      'text',
    ]);
    expect([row.toArray(), row.toObject()]).toEqual([[1, 'Ada', 36], { id: 1, name: 'Ada', age: 36 }]);
  });

  it('refuses a column that is not there', () => {
    const row = sample().oneRow(ALL);
    for (const position of [3, -1, 0.5]) expectFailure(() => row.get(position), 'SQLITE_RANGE');
    expect(expectFailure(() => row.get('nmae'), 'SQLITE_RANGE', 'nmae').hint).toBe('did you mean "name"?');
  });

  it('prints readably', () => {
    const row = open().oneRow("SELECT 1.0 AS a, 'x' AS b");
    expect([inspect(row), String(row), JSON.stringify(row)]).toEqual([
      "Row { a: 1, b: 'x' }",
      "(1.0, 'x')",
      '{"a":1,"b":"x"}',
    ]);
  });
});

onBothTiers('a reader', ({ open }) => {
  const read = (sql, reader) => open().oneRow(`SELECT ${sql} AS x`, [], { x: reader }).x;

  it.each([
    ['int', -(2n ** 53n - 1n), 2n ** 53n - 1n],
    ['int8', -128n, 127n],
    ['int16', -32768n, 32767n],
    ['int32', -(2n ** 31n), 2n ** 31n - 1n],
    ['uint', 0n, 2n ** 53n - 1n],
    ['uint8', 0n, 255n],
    ['uint16', 0n, 65535n],
    ['uint32', 0n, 2n ** 32n - 1n],
  ])('%s takes its range and nothing past it', (name, least, most) => {
    for (const value of [least, most]) expect(read(value, t[name])).toBe(Number(value));
    for (const value of [least - 1n, most + 1n])
      expectFailure(() => read(value, t[name]), 'SQLITE_MISMATCH', /"x".*out of range/);
  });

  it.each([
    ['9223372036854775807', t.int64, 2n ** 63n - 1n],
    ['1', t.uint64, 1n],
    ['2', t.float64, 2],
    ['0.1', t.float32, Math.fround(0.1)],
    ['0.1', t.float16, 0.0999755859375],
    ['2049', t.float16, 2048],
    ['-65519', t.float16, -65504],
    ['0', t.float16, 0],
    ['0', t.bool, false],
    ['1', t.bool, true],
    ["'a'", t.text, 'a'],
    ["x'01'", t.blob, Uint8Array.of(1)],
    ['NULL', t.value, null],
    ['NULL', t.optional(t.int), null],
    ['1', t.optional(t.bool), true],
    ["'2020-02-29'", t.date, new Date('2020-02-29T00:00:00Z')],
    ["'0020-01-02 03:04:05.6'", t.date, new Date('0020-01-02T03:04:05.600Z')],
    ["'2020-01-02T03:04-01:30'", t.date, new Date('2020-01-02T04:34:00Z')],
    [`'{"a":1}'`, t.json(), { a: 1 }],
    [`'["1"]'`, t.json(z.array(z.coerce.number())), [1]],
  ])('reads %s', (sql, reader, value) => expect(read(sql, reader)).toStrictEqual(value));

  it.each([
    ['1.0', t.int],
    ["'1'", t.int],
    ['NULL', t.text],
    ['1', t.text],
    ['-1', t.uint64],
    ['1.0', t.int64],
    ['1e39', t.float32],
    ['65520', t.float16],
    ["'1'", t.float64],
    ["'true'", t.bool],
    ["'a'", t.blob],
    ['1700000000', t.date],
    ["'2021-02-29'", t.date],
    ["'2021-01-01 24:00'", t.date],
    ["'1 May 2020'", t.date],
    ["'{'", t.json()],
    ["'1'", t.json(z.string())],
    ["'a'", t.optional(t.int)],
  ])('refuses %s and names the column', (sql, reader) => {
    expectFailure(() => read(sql, reader), 'SQLITE_MISMATCH', 'column "x"');
  });

  it("keeps what a reader of the user's threw as the cause", () => {
    const cause = new Error('odd');
    const reader = {
      fromSql(value, type) {
        if (value % 2) throw cause;
        return type;
      },
    };
    expect(read('2.0', reader)).toBe('real');
    expect(expectFailure(() => read('1', reader), 'SQLITE_MISMATCH', 'odd').cause).toBe(cause);
  });
});

onBothTiers('a shape', ({ sample }) => {
  it.each([
    [
      { name: t.text, ID: t.int },
      { name: 'Ada', ID: 1 },
    ],
    [
      [t.int64, t.text],
      [1n, 'Ada'],
    ],
    [t.bool, true],
    [z.object({ name: z.string().toUpperCase() }), { name: 'ADA' }],
    [v.object({ id: v.number() }), { id: 1 }],
  ])('reads rows, case %#', (shape, first) => {
    const db = sample();
    expect(db.query(ALL).as(shape).toArray()[0]).toStrictEqual(first);
    expect(db.oneRow(ALL, [], shape)).toStrictEqual(first);
  });

  it('is told apart from another on the same statement', () => {
    const statement = sample().prepare(ALL);
    const shapes = [{ id: t.int }, { id: t.bool }, { age: t.int }, { id: t.int, age: t.int }, [t.int], { id: t.int }];
    expect(shapes.map((shape) => statement.oneRow([], shape))).toEqual([
      { id: 1 },
      { id: true },
      { age: 36 },
      { id: 1, age: 36 },
      [1],
      { id: 1 },
    ]);
  });

  it.each([
    [{ age: t.int }, 'SQLITE_MISMATCH', 'column "age"'],
    [z.object({ age: z.number() }), 'SQLITE_MISMATCH', '"age"'],
    [v.object({ age: v.number() }), 'SQLITE_MISMATCH', '"age"'],
    [{ nothing: t.int }, 'SQLITE_RANGE', 'nothing'],
    [[t.value, t.value, t.value, t.value], 'SQLITE_RANGE', '3'],
    [{ id: t.json }, 'SQLITE_MISUSE', 'field id'],
    [z.object({}).refine(async () => true), 'SQLITE_MISUSE', 'synchronous'],
    [undefined, 'SQLITE_MISUSE', 'shape'],
  ])('fails loudly and frees the statement, case %#', (shape, code, message) => {
    const db = sample();
    expectFailure(() => db.query(ALL).as(shape).toArray(), code, message);
    expect(db.isBusy).toBe(false);
  });
});

onBothTiers('an iterator', ({ sample }) => {
  it('reads lazily, and maps', () => {
    const db = sample();
    const seen = vi.fn((ctx) => ctx.get(0));
    db.createScalarFunction('seen', {}, seen);
    const rows = db
      .query('SELECT seen(id) FROM user')
      .map((row) => row.get(0))
      .map((id) => id * 10);
    expect(seen).not.toHaveBeenCalled();
    expect([rows.next().value, seen.mock.calls.length, rows.toArray(), rows.next().done]).toEqual([
      10,
      1,
      [20, 30],
      true,
    ]);
  });

  it.each([
    ['the end', (rows) => [...rows]],
    [
      'break',
      (rows) => {
        for (const _ of rows) break;
      },
    ],
    ['a throw', (rows) => expect(() => rows.map(() => JSON.parse('')).next()).toThrow(SyntaxError)],
    ['disposal', (rows) => rows[Symbol.dispose]()],
    ['reset', (_, statement) => statement.reset()],
  ])('ends at %s', (_, end) => {
    const db = sample();
    const statement = db.prepare(ALL);
    const rows = statement.query();
    rows.next();
    expect(db.isBusy).toBe(true);
    end(rows, statement);
    expect([db.isBusy, rows.next().done]).toEqual([false, true]);
  });

  it.each([
    ['closed', (db) => db.close()],
    ['finalized', (_, statement) => statement.finalize()],
  ])('does not pass for complete once %s', (word, end) => {
    const db = sample();
    const statement = db.prepare(ALL);
    const [started, pending] = [statement.query(), statement.query()];
    started.next();
    end(db, statement);
    expect(db.isBusy).toBe(false);
    for (const rows of [started, pending]) expectFailure(() => rows.next(), 'SQLITE_MISUSE', word);
  });

  it('frees its locks when it is collected, but not while a view of it lives', async () => {
    const db = sample();
    const holder = { view: db.query(ALL).as(t.int) };
    holder.view.next();
    for (let i = 0; i < 3; i++) await collectGarbage();
    expect(holder.view.next().value).toBe(2);
    holder.view = undefined;
    for (let i = 0; i < 20 && db.isBusy; i++) await collectGarbage();
    expect(db.isBusy).toBe(false);
  });

  it('can be open twice on one statement, with its own parameters', () => {
    const statement = sample().prepare('SELECT id FROM user WHERE id >= ?');
    const pairs = [
      ...statement
        .query([2])
        .as(t.int)
        .map((outer) => statement.query([outer]).as(t.int).toArray()),
    ];
    expect(pairs).toEqual([[2, 3], [3]]);
  });

  it('allows writing while it is open', () => {
    const db = sample();
    for (const id of db.query('SELECT id FROM user').as(t.int))
      db.execute('UPDATE user SET age = ?1 WHERE id = ?1', [id]);
    expect(db.query('SELECT age FROM user').as(t.int).toArray()).toEqual([1, 2, 3]);
  });

  it('keeps the changes of a RETURNING that is left half-read', () => {
    const db = sample();
    for (const _ of db.query('DELETE FROM user RETURNING id')) break;
    expect([db.exists(ALL), db.changes]).toEqual([false, 3]);
  });
});
