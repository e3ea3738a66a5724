import fc from 'fast-check';
import { describe, it } from 'vitest';
import { check } from '../../property/check.ts';
import { anyValue, builtin, expectSameAsSql, integer, newSite, real, smallInteger } from './differential.ts';

const number = fc.oneof(fc.constant(null), smallInteger, integer, real);
const word = fc.constantFrom('a', 'bc', 'é', 1, 2.5);
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 5 });

describe.each([
  ['count', [anyValue]],
  ['sum', [fc.oneof(integer, integer, anyValue)]],
  ['total', [anyValue]],
  ['avg', [anyValue]],
  ['min', [anyValue]],
  ['max', [anyValue]],
  ['group_concat', [orNull(word)]],
  ['string_agg', [orNull(word), orNull(word)]],
  ['median', [fc.oneof({ arbitrary: number, weight: 20 }, anyValue)]],
  ['percentile', [number, fc.constant(30)]],
  ['percentile_cont', [number, fc.oneof({ arbitrary: fc.constant(0.75), weight: 20 }, anyValue)]],
  ['percentile_disc', [number, fc.constant(0.6)]],
  ['json_group_array', [fc.oneof(number, word)]],
  ['jsonb_group_array', [fc.oneof(number, word)]],
  ['json_group_object', [word, fc.oneof(number, word)]],
])('%s', (name, columns) => {
  const rowsOfArguments = fc.array(fc.tuple(...columns), { minLength: 1, maxLength: 7 });
  const definition = builtin(name, columns.length);
  const query = (rows, over) =>
    `SELECT ${name}(${columns.map((_, i) => `column${i + 1}`)}) ${over} FROM (VALUES ${rows.map((row) => `(${row.map(() => '?')})`)})`;

  it('gives what SQLite gives for a group', () => {
    check(rowsOfArguments, 200, (rows) =>
      expectSameAsSql(query(rows, ''), rows.flat(), () => {
        const accumulator = definition.create(newSite());
        for (const row of rows) accumulator.step(...row);
        return [accumulator.finalize()];
      }),
    );
  });

  it('gives what SQLite gives for a moving frame', () => {
    check(rowsOfArguments, 200, (rows) =>
      expectSameAsSql(query(rows, 'OVER (ROWS 2 PRECEDING)'), rows.flat(), () => {
        const accumulator = (definition.createSliding ?? definition.create)(newSite());
        return rows.map((row, i) => {
          if (i >= 3) accumulator.inverse(...rows[i - 3]);
          accumulator.step(...row);
          return accumulator.value();
        });
      }),
    );
  });
});
