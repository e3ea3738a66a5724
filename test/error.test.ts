import { expect, test } from 'vitest';
import { locateError, SqliteError, sqlError } from '../src/error.ts';
import { didYouMean } from '../src/names.ts';
import { sqlite3 } from './support/oracle.ts';

test.each(['SQLITE_BUSY', 'SQLITE_CONSTRAINT_UNIQUE', 'SQLITE_IOERR_FSYNC'])('%s is numbered as in SQLite', (code) => {
  expect(new SqliteError(code).errno).toBe(sqlite3.capi[code]);
});

test('an offset becomes a line and a column', () => {
  const error = locateError(sqlError('no such column: b', { offset: 12 }), 'SELECT a,\n  b');
  expect(error.position).toEqual({ offset: 12, line: 2, column: 3 });
});

test('a hint names only a near candidate', () => {
  expect(didYouMean('nmae', ['id', 'Name'])).toBe('did you mean "Name"?');
  expect(didYouMean('colour', ['id', 'Name'])).toBeUndefined();
});
