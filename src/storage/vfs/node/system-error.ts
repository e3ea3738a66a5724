import { type ErrorCode, SqliteError } from '../../../error.ts';

/** The name of the operating system's error, such as 'ENOENT'. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Object && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function isForbidden(error: unknown): boolean {
  const code = systemCode(error);
  return code === 'EACCES' || code === 'EPERM' || code === 'EROFS' || code === 'ERR_ACCESS_DENIED';
}

export function isDiskFull(error: unknown): boolean {
  const code = systemCode(error);
  return code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG';
}

/** Wraps what `node:fs` threw. A full disk is SQLITE_FULL, whatever was being done. */
export function fileError(code: ErrorCode, cause: unknown): SqliteError {
  if (cause instanceof SqliteError) return cause;
  const hint = cause instanceof Object && 'message' in cause ? String(cause.message) : undefined;
  return new SqliteError(isDiskFull(cause) ? 'SQLITE_FULL' : code, undefined, { cause, hint });
}

/** Runs a call whose failure changes nothing that matters, and gives undefined if it fails. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
