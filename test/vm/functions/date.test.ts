import fc from 'fast-check';
import { expect, it } from 'vitest';
import { makeReal } from '../../../src/storage/value/value.ts';
import { check } from '../../property/check.ts';
import { anyValue, builtin, call, expectSameCall, newSite, textOf } from './differential.ts';

const digits = (width, min, max) => fc.integer({ min, max }).map((value) => String(value).padStart(width, '0'));
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));

/** Usually leaves the text alone, and otherwise changes one character. */
const mutated = (arbitrary) =>
  fc
    .tuple(arbitrary, fc.nat(120), textOf([...'0:-+. TZ9'], 2))
    .map(([text, at, inserted]) => (at > text.length ? text : text.slice(0, at) + inserted + text.slice(at + 1)));

const year = fc.oneof(digits(4, 1990, 2030), digits(4, 0, 9999), joined('-', digits(4, 0, 4800)));
const date = joined(year, '-', digits(2, 1, 12), '-', digits(2, 1, 31));
const time = joined(
  digits(2, 0, 24),
  ':',
  digits(2, 0, 59),
  fc.constantFrom('', ':00', ':59', ':30.5', ':59.9999', ':01.0005'),
  fc.constantFrom('', '', '', 'Z', ' +02:30', '-14:00', '+00:00'),
);
const timeValue = fc.oneof(
  mutated(
    fc.oneof(
      date,
      time.filter((text) => text < '24'),
      joined(date, fc.constantFrom(' ', 'T'), time),
    ),
  ),
  mutated(joined(date, ' ', time)),
  fc.integer({ min: -1000, max: 5_400_000_000 }).map((value) => makeReal(value / 1000)),
  fc.integer(),
  anyValue,
);
const sign = fc.constantFrom('+', '-');
const modifier = mutated(
  fc.oneof(
    fc.constantFrom(
      'auto',
      'unixepoch',
      'julianday',
      'floor',
      'ceiling',
      'SubSec',
      'weekday 0',
      'weekday 5',
      'weekday 7',
    ),
    joined('start of ', fc.constantFrom('day', 'month', 'year')),
    joined(
      fc.constantFrom('1', '+13', '-1', '-2.5', '0.001', '1e3', '99999999'),
      ' ',
      fc.constantFrom('second', 'minutes', 'HOURS', 'days', 'month', 'months', 'years'),
    ),
    joined(fc.constantFrom('', '+', '-'), time),
    joined(
      sign,
      digits(4, 0, 50),
      '-',
      digits(2, 0, 12),
      '-',
      digits(2, 0, 31),
      fc.oneof(fc.constant(''), joined(' ', time)),
    ),
  ),
);
const timeAndModifiers = fc.tuple(timeValue, fc.array(modifier, { maxLength: 3 })).map((parts) => parts.flat());

it.each(['date', 'time', 'datetime', 'julianday', 'unixepoch'])('%s gives what SQLite gives', (name) => {
  check(timeAndModifiers, 1000, (args) => expectSameCall(name, args));
});

it('strftime gives what SQLite gives', () => {
  const format = textOf([...'deFfGgHkIljJmMpPRsSTuUVwWY%'].map((letter) => `%${letter}`).concat('-', '%'), 4);
  check(fc.tuple(format, timeAndModifiers), 2000, (args) => expectSameCall('strftime', args.flat()));
});

it('timediff gives what SQLite gives', () => {
  check(fc.tuple(timeValue, timeValue), 1000, (args) => expectSameCall('timediff', args));
});

it.each([
  ['2024-01-15 12:00:00', '2024-01-15 07:00:00'],
  ['2024-07-15 12:00:00', '2024-07-15 08:00:00'],
  ['1850-07-15 12:00:00', '1850-07-15 08:00:00'],
])('takes %s UTC to %s in New York, and back', (utc, local) => {
  const zone = process.env.TZ;
  process.env.TZ = 'America/New_York';
  const results = [call('datetime', utc, 'localtime'), call('datetime', local, 'utc')];
  if (zone === undefined) delete process.env.TZ;
  else process.env.TZ = zone;
  expect(results).toEqual([local, utc]);
});

it('reads the clock of the statement', () => {
  expect([call('datetime'), call('time', 'subsec'), call('current_date')]).toEqual([
    '1970-01-01 00:00:00',
    '00:00:00.000',
    '1970-01-01',
  ]);
});

it.each([[[]], [['now']], [['2000-01-01', 'localtime']], [['2000-01-01', 'utc']]])('refuses %j in an index', (args) => {
  expect(() => builtin('date', args.length).call(newSite({ pureContext: 'an index' }), ...args)).toThrow(
    'non-deterministic use of date() in an index',
  );
});
