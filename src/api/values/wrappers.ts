// Ways to say how a value is to be stored.
import { SqliteError } from '../../error.ts';
import { describeKind, misuse } from '../misuse.ts';
import { ForcedReal, messageOf } from './to-value.ts';
import type { ToSql } from './types.ts';

/**
 * Binds or returns a number as a REAL, even a whole one.
 *
 * @example db.oneRow('SELECT ? / 2', [real(5)]).get(0); // 2.5, where a plain 5 gives 2
 */
export function real(value: number): ToSql {
  if (typeof value !== 'number') throw misuse(`real() takes a number, not ${describeKind(value)}`);
  return new ForcedReal(value);
}

/**
 * Binds or returns a value as JSON text. Read it back with `t.json()`.
 *
 * @example db.execute('INSERT INTO event (payload) VALUES (?)', [json({ tags: ['a', 'b'] })]);
 */
export function json(value: unknown): ToSql {
  let text: string | undefined;
  try {
    text = JSON.stringify(value);
  } catch (cause) {
    throw new SqliteError('SQLITE_MISMATCH', `json() cannot write this value: ${messageOf(cause)}`, { cause });
  }
  if (text === undefined) throw new SqliteError('SQLITE_MISMATCH', `json() cannot write ${describeKind(value)}`);
  return { toSql: () => text };
}
