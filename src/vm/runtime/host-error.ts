import { SqliteError, sqlError } from '../../error.ts';

/** The host's own limits on its stack, strings and arrays surface as RangeErrors or, in Firefox, InternalErrors. */
export function explainHostError(error: unknown): unknown {
  if (!(error instanceof RangeError) && !(error instanceof Error && error.name === 'InternalError')) return error;
  if (/stack|recursion/i.test(error.message)) {
    return sqlError('too many levels of recursion', { cause: error, hint: 'the JavaScript stack is full' });
  }
  if (/string length/i.test(error.message)) return new SqliteError('SQLITE_TOOBIG', undefined, { cause: error });
  return /allocation/i.test(error.message) ? new SqliteError('SQLITE_NOMEM', undefined, { cause: error }) : error;
}
