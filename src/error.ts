const PRIMARY_CODES = {
  SQLITE_ERROR: [1, 'SQL logic error'],
  SQLITE_INTERNAL: [2, 'internal error'],
  SQLITE_PERM: [3, 'access permission denied'],
  SQLITE_ABORT: [4, 'query aborted'],
  SQLITE_BUSY: [5, 'database is locked'],
  SQLITE_LOCKED: [6, 'database table is locked'],
  SQLITE_NOMEM: [7, 'out of memory'],
  SQLITE_READONLY: [8, 'attempt to write a readonly database'],
  SQLITE_INTERRUPT: [9, 'interrupted'],
  SQLITE_IOERR: [10, 'disk I/O error'],
  SQLITE_CORRUPT: [11, 'database disk image is malformed'],
  SQLITE_FULL: [13, 'database or disk is full'],
  SQLITE_CANTOPEN: [14, 'unable to open database file'],
  SQLITE_SCHEMA: [17, 'database schema has changed'],
  SQLITE_TOOBIG: [18, 'string or blob too big'],
  SQLITE_CONSTRAINT: [19, 'constraint failed'],
  SQLITE_MISMATCH: [20, 'datatype mismatch'],
  SQLITE_MISUSE: [21, 'bad parameter or other API misuse'],
  SQLITE_AUTH: [23, 'authorization denied'],
  SQLITE_RANGE: [25, 'column index out of range'],
  SQLITE_NOTADB: [26, 'file is not a database'],
} as const;

/** The high byte of each extended code; its low byte is the primary code that its name starts with. */
const EXTENDED_CODES = {
  SQLITE_ERROR_MISSING_COLLSEQ: 1,
  SQLITE_ABORT_ROLLBACK: 2,
  SQLITE_READONLY_ROLLBACK: 3,
  SQLITE_READONLY_DBMOVED: 4,
  SQLITE_READONLY_DIRECTORY: 6,
  SQLITE_IOERR_READ: 1,
  SQLITE_IOERR_SHORT_READ: 2,
  SQLITE_IOERR_WRITE: 3,
  SQLITE_IOERR_FSYNC: 4,
  SQLITE_IOERR_DIR_FSYNC: 5,
  SQLITE_IOERR_TRUNCATE: 6,
  SQLITE_IOERR_FSTAT: 7,
  SQLITE_IOERR_UNLOCK: 8,
  SQLITE_IOERR_DELETE: 10,
  SQLITE_IOERR_ACCESS: 13,
  SQLITE_IOERR_LOCK: 15,
  SQLITE_IOERR_CLOSE: 16,
  SQLITE_CORRUPT_SEQUENCE: 2,
  SQLITE_CORRUPT_INDEX: 3,
  SQLITE_CANTOPEN_ISDIR: 2,
  SQLITE_CANTOPEN_SYMLINK: 6,
  SQLITE_CONSTRAINT_CHECK: 1,
  SQLITE_CONSTRAINT_COMMITHOOK: 2,
  SQLITE_CONSTRAINT_FOREIGNKEY: 3,
  SQLITE_CONSTRAINT_NOTNULL: 5,
  SQLITE_CONSTRAINT_PRIMARYKEY: 6,
  SQLITE_CONSTRAINT_TRIGGER: 7,
  SQLITE_CONSTRAINT_UNIQUE: 8,
  SQLITE_CONSTRAINT_ROWID: 10,
  SQLITE_CONSTRAINT_PINNED: 11,
  SQLITE_CONSTRAINT_DATATYPE: 12,
} as const;

export type PrimaryCode = keyof typeof PRIMARY_CODES;
export type ErrorCode = PrimaryCode | keyof typeof EXTENDED_CODES;

export interface SqlPosition {
  /** Counted from 0. */
  offset: number;
  /** Counted from 1. */
  line: number;
  /** Counted from 1. */
  column: number;
}

export interface ErrorDetails {
  /** The place in the statement's text; `locateError` turns it into a line and a column. */
  offset?: number | undefined;
  hint?: string | undefined;
  cause?: unknown;
}

export function primaryCode(code: string): PrimaryCode {
  return code.split('_', 2).join('_') as PrimaryCode;
}

const offsets = new WeakMap<SqliteError, number>();

/** Every failure. `message` is SQLite's own wording, because ORMs parse it; help goes in `hint`. */
export class SqliteError extends Error {
  /** The extended name, such as 'SQLITE_CONSTRAINT_UNIQUE'. */
  readonly code: `SQLITE_${string}`;
  /** The extended code as SQLite numbers it. */
  readonly errno: number;
  /** The statement that failed. */
  readonly sql?: string;
  /** Where in `sql` the fault is. */
  readonly position?: SqlPosition;
  /** What to do about it, such as: did you mean "name"? */
  readonly hint?: string;

  /** Without a message, the error takes SQLite's standard text for its code. */
  constructor(code: ErrorCode, message?: string, details: ErrorDetails = {}) {
    const [number, standardText] = PRIMARY_CODES[primaryCode(code)];
    super(message ?? standardText, 'cause' in details ? { cause: details.cause } : undefined);
    this.code = code;
    this.errno = number + 256 * ((EXTENDED_CODES as Partial<Record<ErrorCode, number>>)[code] ?? 0);
    if (details.hint !== undefined) this.hint = details.hint;
    if (details.offset !== undefined) offsets.set(this, details.offset);
  }
}
SqliteError.prototype.name = 'SqliteError';

/** A fault in the user's SQL. */
export function sqlError(message: string, details?: ErrorDetails): SqliteError {
  return new SqliteError('SQLITE_ERROR', message, details);
}

/** A damaged file. `what` says which rule of the format it breaks. */
export function corruptError(what: string): SqliteError {
  return new SqliteError('SQLITE_CORRUPT', undefined, { hint: what });
}

/** Records the statement that an error came from, unless a statement nested in a callback already has. */
export function locateError(error: SqliteError, sql: string): SqliteError {
  if (error.sql !== undefined) return error;
  const offset = offsets.get(error);
  return Object.assign(error, offset === undefined ? { sql } : { sql, position: positionAt(sql, offset) });
}

/** For an error from stored text (a view, a trigger), whose offset means nothing in the user's statement. */
export function forgetOffset(error: unknown): void {
  if (error instanceof SqliteError) offsets.delete(error);
}

export function positionAt(sql: string, offset: number): SqlPosition {
  let line = 1;
  let lineStart = 0;
  for (let end = sql.indexOf('\n'); end >= 0 && end < offset; end = sql.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { offset, line, column: offset - lineStart + 1 };
}
