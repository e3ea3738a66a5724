import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/limits.ts';
import { toDouble } from '../../../src/storage/value/convert.ts';
import { check } from '../../property/check.ts';
import {
  anyValue,
  askOracle,
  builtin,
  call,
  environment,
  expectSameCall,
  integer,
  newSite,
  real,
  smallInteger,
  text,
  textOf,
} from './differential.ts';

const some = (minLength, maxLength) => fc.array(anyValue, { minLength, maxLength });
const mostly = (arbitrary) => fc.oneof({ arbitrary, weight: 5 }, anyValue);
const likeText = mostly(textOf(['a', 'A', 'b', 'é', 'É', '😀', '%', '_', '\0']));
const globText = mostly(textOf(['a', 'b', 'c', '😀', '-', ']', '^'], 3));

describe('a function gives what SQLite gives', () => {
  const unary =
    'length octet_length upper lower trim ltrim rtrim hex unicode quote unistr_quote typeof abs sign round ceil floor trunc sqrt degrees radians';
  it.each([
    ...unary.split(' ').map((name) => [name, some(1, 1)]),
    ...['instr', 'trim', 'ltrim', 'rtrim'].map((name) => [name, fc.tuple(mostly(text), mostly(text))]),
    ...['nullif', 'ifnull', 'mod'].map((name) => [name, some(2, 2)]),
    ...['min', 'max', 'coalesce', 'iif', 'concat', 'concat_ws'].map((name) => [name, some(2, 5)]),
    ['char', some(0, 3)],
    ['substr', fc.tuple(anyValue, mostly(smallInteger))],
    ['substr', fc.tuple(anyValue, mostly(smallInteger), mostly(smallInteger))],
    ['substr', fc.tuple(text, integer, integer)],
    ['replace', fc.tuple(mostly(text), mostly(textOf(['a', 'b', '\0', '😀'], 2)), anyValue)],
    ['unhex', fc.tuple(mostly(textOf(['0a', 'F', 'f', '-', 'é', '\0'])), mostly(textOf(['-', 'é', 'F'])))],
    ['unistr', fc.tuple(mostly(textOf(['\\', 'u', 'U', '+', '00', '00e9', '01F6', 'x', '\0'])))],
    ['round', fc.tuple(mostly(real), mostly(fc.integer({ min: -1, max: 20 })))],
    ['zeroblob', fc.tuple(fc.oneof(smallInteger, fc.constantFrom(null, '2x', 2 ** 40)))],
    ['like', fc.tuple(likeText, likeText)],
    ['like', fc.tuple(textOf([...'aB%%_']), textOf([...'aaAbbé\0']))],
    ['like', fc.tuple(likeText, likeText, mostly(fc.constantFrom('a', '%', '_', 'é')))],
    ['glob', fc.tuple(textOf(['a', 'b', 'c', '😀', '*', '*', '?', '[', '[', ']', ']', '^', '-'], 7), globText)],
  ])('%s (%#)', (name, args) => {
    check(args, 300, (values) => expectSameCall(name, values));
  });
});

it.each([
  ...'acos acosh asin asinh atan atanh cos cosh exp ln log log10 log2 sin sinh tan tanh'
    .split(' ')
    .map((name) => [name, 1]),
  ['atan2', 2],
  ['log', 2],
  ['pow', 2],
])('%s agrees with SQLite but for the last bits', (name, count) => {
  check(some(count, count), 100, (args) => {
    fc.pre(name !== 'acosh' || toDouble(args[0]) >= 0); // the oracle's C library misses some of its domain errors
    const results = [call(name, ...args), ...askOracle(`SELECT ${name}(${args.map(() => '?')})`, args)];
    const [ours, theirs] = results.map((value) => (value === null ? NaN : toDouble(value)));
    if (Number.isFinite(theirs)) expect(Math.abs(ours - theirs)).toBeLessThanOrEqual(Math.abs(theirs) * 1e-13);
    else expect(ours).toBe(theirs);
  });
});

it('formats as printf does in SQLite', () => {
  const directive = fc
    .tuple(
      textOf([...'-+ #!0,'], 3),
      fc.constantFrom('', '', '3', '12', '30'),
      fc.constantFrom('', '', '.', '.0', '.2', '.5', '.15', '.17', '.25'),
      fc.constantFrom(...'diuxXoprfffeEgGcszqQw%nlT', 'ld', 'lld', ''),
    )
    .map((parts) => `%${parts.join('')}`);
  check(fc.tuple(directive, fc.oneof(real, anyValue)), 5000, (args) => expectSameCall('printf', args));
  const soup = textOf([...'%%%*.-2dscfy é'], 8);
  const small = fc.array(fc.oneof(smallInteger, fc.constantFrom(null, 'é', 2.5)), { maxLength: 4 });
  check(fc.tuple(soup, small), 2000, ([format, args]) => expectSameCall('printf', [format, ...args]));
});

describe('LIKE and GLOB', () => {
  it('finish on patterns that make a backtracking matcher take exponential time', () => {
    expect(call('like', `${'%a'.repeat(2000)}%b`, 'a'.repeat(20_000))).toBe(0);
    expect(call('glob', `${'*[a]'.repeat(2000)}*b`, 'a'.repeat(20_000))).toBe(0);
  });

  it('take a pattern as long as the limit, and no longer', () => {
    const longest = 'a_'.repeat(DEFAULT_LIMITS.likePatternLength / 2);
    expect(call('like', longest, 'Ab'.repeat(longest.length / 2))).toBe(1);
    expect(call('like', `%${longest.slice(2)}%`, `x${'Ab'.repeat(longest.length / 2)}`)).toBe(1);
    expect(() => call('like', `${longest}a`, '')).toThrow('LIKE or GLOB pattern too complex');
  });
});

it.each([
  ['zeroblob', 11],
  ['randomblob', 11],
  ['hex', 'abcdef'],
  ['quote', 'abcdefghi'],
  ['replace', 'aaaa', 'a', 'bbb'],
  ['concat', 'ééé', 'ééé'],
  ['json_array', 1234, 56789],
  ['strftime', '%F %T', 0],
])('%s keeps to the length limit', (name, ...args) => {
  const site = newSite({ environment: { ...environment, limits: { ...DEFAULT_LIMITS, length: 10 } } });
  expect(() => builtin(name, args.length).call(site, ...args)).toThrow('string or blob too big');
});

it('makes random values that differ, of any size', () => {
  expect(new Set(Array.from({ length: 2000 }, () => call('random'))).size).toBe(2000);
  expect(call('randomblob', -1)).toHaveLength(1);
  expect(new Set(call('randomblob', 200_000).subarray(190_000)).size).toBe(256);
});
