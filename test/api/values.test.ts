import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { json, real, t } from '../../src/index.ts';
import { column, expectFailure, onBothTiers } from './tiers.ts';

onBothTiers('binding a value', ({ open }) => {
  it.each([
    [null, 'null', null],
    [666, 'integer', 666],
    [-0, 'integer', 0],
    [1.5, 'real', 1.5],
    [2 ** 53, 'real', 2 ** 53],
    [Number.NaN, 'null', null],
    [Number.NEGATIVE_INFINITY, 'real', Number.NEGATIVE_INFINITY],
    [5n, 'integer', 5],
    [2n ** 53n, 'integer', 2n ** 53n],
    [-(2n ** 63n), 'integer', -(2n ** 63n)],
    [true, 'integer', 1],
    [false, 'integer', 0],
    ['a\0é😀', 'text', 'a\0é😀'],
    ['\udc80', 'text', '\ufffd'],
    [new Date('2020-01-02T03:04:05Z'), 'text', '2020-01-02 03:04:05'],
    [new Date('2020-01-02T03:04:05.060Z'), 'text', '2020-01-02 03:04:05.060'],
    [runInNewContext('new Date(0)'), 'text', '1970-01-01 00:00:00'],
    [Buffer.from('xaby').subarray(1, 3), 'blob', Uint8Array.of(97, 98)],
    [new DataView(Uint8Array.of(1, 2, 3).buffer, 1), 'blob', Uint8Array.of(2, 3)],
    [Uint8Array.of(7).buffer, 'blob', Uint8Array.of(7)],
    [real(2), 'real', 2],
    [json({ a: [1] }), 'text', '{"a":[1]}'],
    [{ toSql: () => ({ toSql: () => real(3) }) }, 'real', 3],
  ])('stores %o as %s', (input, type, value) => {
    const row = open().oneRow('SELECT ?', [input]);
    expect([row.type(0), row.get(0)]).toStrictEqual([type, value]);
  });

  const endless = { toSql: () => endless };
  it.each([
    [undefined],
    [{}],
    [[1]],
    [2n ** 63n],
    [Symbol('s')],
    [() => 1],
    [new Date(Number.NaN)],
    [new Date(8e15)],
    [endless],
    [Promise.resolve()],
  ])('refuses %o and names the parameter', (input) =>
    expectFailure(() => open().oneRow('SELECT :age', { age: input }), 'SQLITE_MISMATCH', 'parameter :age'),
  );

  it('refuses what real() and json() cannot stand for', () => {
    expectFailure(() => real('1'), 'SQLITE_MISUSE');
    expectFailure(() => json(undefined), 'SQLITE_MISMATCH');
    expectFailure(() => json(1n), 'SQLITE_MISMATCH');
  });

  it("stores 666 in a TEXT column as '666'", () => {
    const db = open();
    db.execute('CREATE TABLE t (x TEXT)');
    db.execute('INSERT INTO t VALUES (?)', [666]);
    expect(column(db, 'SELECT x FROM t')).toEqual(['666']);
  });

  it('copies bytes on the way in and on the way out', () => {
    const bytes = Uint8Array.of(1);
    const statement = open().prepare("SELECT ? AS bound, x'01' AS constant").bind([bytes]);
    bytes[0] = 9;
    for (const row of [
      statement.first(),
      statement.oneRow().toObject(),
      statement.oneRow([bytes], { constant: t.blob }),
    ]) {
      for (const blob of Object.values(row)) blob.fill(9);
    }
    expect(statement.all()).toEqual([{ bound: Uint8Array.of(1), constant: Uint8Array.of(1) }]);
  });
});

onBothTiers('parameters', ({ open }) => {
  it('binds an array by position', () => {
    expect(open().oneRow('SELECT ?2, ?1, ?, :a', [1, 2, 3, 4]).toArray()).toEqual([2, 1, 3, 4]);
  });

  it('binds an object with or without prefixes, and passes over other keys', () => {
    const row = open().oneRow('SELECT :a, @b, $c, :a, $a', { a: 1, '@b': 2, c: 3, $a: 4, unused: {} });
    expect(row.toArray()).toEqual([1, 2, 3, 1, 4]);
  });

  it("takes a class's getter, but nothing that every object inherits", () => {
    class User {
      get name() {
        return 'Ada';
      }
    }
    expect(column(open(), 'SELECT :name', new User())).toEqual(['Ada']);
    expectFailure(() => open().oneRow('SELECT :toString', {}), 'SQLITE_RANGE', 'missing parameter :toString');
  });

  it.each([
    ['SELECT ?, ?', [1], 'SQLITE_RANGE', 'missing parameter 2'],
    ['SELECT :a', undefined, 'SQLITE_RANGE', 'missing parameter :a'],
    ['SELECT ?', [1, 2], 'SQLITE_RANGE', 'too many'],
    ['SELECT ?', { a: 1 }, 'SQLITE_RANGE', 'missing parameter 1'],
    ['SELECT :name', { nmae: 1 }, 'SQLITE_RANGE', 'missing parameter :name'],
    ['SELECT ?', 1, 'SQLITE_MISUSE', 'not a number'],
    ['SELECT ?', null, 'SQLITE_MISUSE', 'not null'],
    ['SELECT ?', Uint8Array.of(1), 'SQLITE_MISUSE', 'Uint8Array'],
    ['SELECT :a', new Map([['a', 1]]), 'SQLITE_MISUSE', 'Map'],
  ])('says what is wrong with %s given %o', (sql, params, code, message) => {
    const error = expectFailure(() => open().query(sql, params), code, message);
    expect(error).toMatchObject({ sql, hint: expect.any(String) });
  });
});
