import { type ErrorCode, SqliteError } from '../../error.ts';
import { messageOf } from '../values/to-value.ts';

/** Codes that describe the request. The rest describe the connection's state, which a callback must not speak for. */
const PASSED_ON = /^SQLITE_(CONSTRAINT|MISMATCH|MISUSE|RANGE|TOOBIG|AUTH|PERM|CANTOPEN)/;

/** Fails a statement with what a user's callback threw, which is its `cause`. */
export class CallbackError extends SqliteError {
  constructor(cause: unknown) {
    const inner = cause instanceof SqliteError ? cause : undefined;
    const code = inner !== undefined && PASSED_ON.test(inner.code) ? (inner.code as ErrorCode) : 'SQLITE_ERROR';
    super(code, messageOf(cause), { cause, hint: inner?.hint });
  }
}

/** For callbacks that are not called once a row; those that are catch in place, which is faster. */
export function guarded<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return callback(...args);
    } catch (error) {
      throw new CallbackError(error);
    }
  };
}
