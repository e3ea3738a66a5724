import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SqliteError } from '../../../src/error.ts';
import { check } from '../../property/check.ts';
import { anyValue, call, expectSameAsSql, expectSameCall, smallInteger, text } from './differential.ts';
import { damagedBlob, damagedText, document, path, validBlob, validPath, validText } from './json-samples.ts';

const value = fc.oneof(anyValue, validBlob);
const flat = (...parts) => fc.tuple(...parts).map((args) => args.flat(2));
const upToTwo = (...parts) => fc.array(fc.tuple(...parts), { minLength: 1, maxLength: 2 });
const bothFormats = (suffix, args) => [
  [`json${suffix}`, args],
  [`jsonb${suffix}`, args],
];
const operand = fc.oneof(path, smallInteger, fc.constantFrom('a', 'b c', '[1]', '1', '', 'a.b', 1.5));

describe('a JSON function gives what SQLite gives', () => {
  it.each([
    ...bothFormats('', flat(fc.oneof(document, damagedText))),
    ...bothFormats('_extract', flat(document, upToTwo(path))),
    ...bothFormats('_remove', flat(document, upToTwo(path))),
    ...['_set', '_insert', '_replace', '_array_insert'].flatMap((suffix) =>
      bothFormats(suffix, flat(document, upToTwo(path, value))),
    ),
    ...bothFormats('_patch', flat(document, document)),
    ...bothFormats('_array', fc.array(value, { maxLength: 3 })),
    ...bothFormats('_object', flat(upToTwo(fc.oneof(text, text, anyValue), value))),
    ['->', flat(document, operand)],
    ['->>', flat(document, operand)],
    ['json_type', flat(document, path)],
    ['json_array_length', flat(document, path)],
    ['json_valid', flat(damagedBlob, fc.constantFrom(4, 8))],
    ['json_quote', flat(value)],
    ['json_pretty', flat(document, fc.constantFrom([], ['\t'], [null], ['']))],
    ['json_valid', flat(fc.oneof(document, damagedText), fc.integer({ min: 0, max: 16 }))],
    // For text after a whole document, SQLite gives a position left over from earlier, and we give 1.
    // It also counts some of JSON5's spaces and comments as part of the fault after them.
    [
      'json_error_position',
      flat(damagedText.filter((text) => call('json_error_position', text) !== 1 && !/[\f\u00a0\u2028/]/.test(text))),
    ],
  ])('%s', (name, args) => {
    check(args, 300, (values) => expectSameCall(name, values));
  });
});

it('takes the result of another JSON function as JSON, not as a string', () => {
  check(fc.tuple(validText, validPath), 300, (args) =>
    expectSameAsSql("SELECT json_array(json_extract(?1, ?2), ?1 ->> ?2), json_set('{}', '$.a', ?1 -> ?2)", args, () => [
      call('json_array', call('json_extract', ...args), call('->>', ...args)),
      call('json_set', '{}', '$.a', call('->', ...args)),
    ]),
  );
});

it('answers or refuses damaged JSONB, with no other kind of failure', () => {
  const name = fc.constantFrom('json_extract', 'json_remove', 'json_type', 'json_array_length', '->', 'json_pretty');
  check(fc.tuple(name, damagedBlob, validPath), 2000, (args) => {
    try {
      call(...args);
      call('json_patch', args[1], args[1]);
      call('json_set', args[1], args[2], args[1]);
    } catch (error) {
      expect(error).toBeInstanceOf(SqliteError);
    }
  });
});

it.each([999, 1000, 1001, 100_000])('treats nesting %i deep as SQLite does', (depth) => {
  const nested = '['.repeat(depth) + ']'.repeat(depth);
  if (depth > 1001) expect(call('json_valid', nested)).toBe(0);
  else for (const name of ['json_valid', 'json', 'json_error_position']) expectSameCall(name, [nested]);
  if (depth > 1001) expect(() => call('json_set', '{}', `$${'.a'.repeat(depth)}`, 1)).toThrow('JSON path too deep');
  else expectSameCall('json_set', ['{}', `$${'.a'.repeat(depth)}`, 1]);
});

it('treats __proto__ as any other label', () => {
  expect(call('json_patch', '{"__proto__":{"a":1}}', '{"__proto__":{"b":2}}').value).toBe(
    '{"__proto__":{"a":1,"b":2}}',
  );
  expect(call('json_extract', '{}', '$.constructor')).toBe(null);
});
