import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { affinityOfType, applyAffinity, castValue } from '../../../src/storage/value/affinity.ts';
import * as operators from '../../../src/storage/value/arithmetic.ts';
import { isTrue, parseNumericLiteral, toText } from '../../../src/storage/value/convert.ts';
import { makeReal } from '../../../src/storage/value/value.ts';
import { check } from '../../property/check.ts';
import { anyValue, askOracle, expectSameAsSql, real } from '../../vm/functions/differential.ts';

describe('operators give what SQLite gives', () => {
  it.each([
    ['?1 + ?2', operators.add],
    ['?1 - ?2', operators.subtract],
    ['?1 * ?2', operators.multiply],
    ['?1 / ?2', operators.divide],
    ['?1 % ?2', operators.remainder],
    ['?1 & ?2', operators.bitAnd],
    ['?1 | ?2', operators.bitOr],
    ['?1 << ?2', operators.shiftLeft],
    ['?1 >> ?2', operators.shiftRight],
    ['?1 || ?2', operators.concatenate],
    ['-?1', operators.negate],
    ['~?1', operators.bitNot],
    ['?1 IS TRUE', (value) => Number(isTrue(value))],
  ])('%s', (sql, operate) => {
    const operands = sql.includes('?2') ? fc.tuple(anyValue, anyValue) : fc.tuple(anyValue);
    check(operands, 500, (args) => expectSameAsSql(`SELECT ${sql}`, args, () => [operate(...args)]));
  });
});

describe.each(['INT', 'REAL', 'NUMERIC', 'TEXT', 'BLOB'])('the type %s', (type) => {
  const affinity = affinityOfType(type);

  it('casts as SQLite does', () => {
    check(anyValue, 500, (value) =>
      expectSameAsSql(`SELECT CAST(? AS ${type})`, [value], () => [castValue(value, affinity, 'UTF-8')]),
    );
  });

  it('stores as SQLite does', () => {
    askOracle(`CREATE TABLE stores_${type}(id INTEGER PRIMARY KEY, x ${type})`);
    check(anyValue, 500, (value) => {
      askOracle(`REPLACE INTO stores_${type} VALUES (1, ?)`, [value]);
      expectSameAsSql(`SELECT x FROM stores_${type} WHERE ? IS NULL OR 1`, [value], () => [
        applyAffinity(value, affinity),
      ]);
    });
  });
});

it('reads a long decimal as SQLite does', () => {
  check(fc.tuple(fc.nat(), fc.bigInt(0n, 10n ** 20n)), 2000, ([whole, fraction]) =>
    expectSameAsSql('SELECT CAST(? AS REAL)', [`${whole}.${fraction}`], () => [
      castValue(`${whole}.${fraction}`, 'real', 'UTF-8'),
    ]),
  );
});

it("writes a REAL with SQLite's digits", () => {
  const ordinary = fc
    .tuple(fc.nat(), fc.integer({ min: -20, max: 10 }))
    .map(([n, power]) => makeReal((n / 7) * 10 ** power));
  check(fc.oneof(real, ordinary), 8000, (value) =>
    expectSameAsSql('SELECT CAST(? AS TEXT)', [value], () => [toText(value)]),
  );
});

it.each([
  ['', 'blob'],
  ['FLOATING POINT', 'integer'],
  ['nvarchar(10)', 'text'],
  ['BLOB TEXT', 'text'],
  ['DOUBLE BLOB', 'blob'],
  ['double precision', 'real'],
  ['STRING', 'numeric'],
])('gives the declared type %j the affinity %s', (type, affinity) => {
  expect(affinityOfType(type)).toBe(affinity);
});

it.each([
  '1_000',
  '1.0',
  '.5e1',
  '1e999',
  '9223372036854775807',
  '9223372036854775808',
  '-9223372036854775808',
  '0xFFFFFFFFFFFFFFFF',
  '-0x10',
  '-0.0',
  '0x00000000000000000001',
])('reads the literal %s as SQLite does', (literal) => {
  expectSameAsSql(`SELECT ${literal}`, [], () => [parseNumericLiteral(literal)]);
});

it.each(['0x10000000000000000', '-0x8000000000000000'])('refuses the literal %s', (literal) => {
  expect(() => parseNumericLiteral(literal)).toThrow(`hex literal too big: ${literal}`);
});
