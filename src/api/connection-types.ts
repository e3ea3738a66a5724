// What a connection reports, and the callbacks that it takes.
import type { DEFAULT_LIMITS } from '../limits.ts';
import type { Statement } from './statements/types.ts';

/** A run-time limit, as in SQLite's `sqlite3_limit`. */
export type Limit = keyof typeof DEFAULT_LIMITS;

/** 'statement' comes as a run starts, 'row' with each row, 'profile' as the run ends, and 'close' at the last. */
export type TraceEvent =
  | { type: 'statement' | 'row'; statement: Statement }
  | { type: 'profile'; statement: Statement; durationNs: number }
  | { type: 'close' };

/** How a table declares one of its columns. */
export interface ColumnMetadata {
  /** The type as it is written, or null. */
  declaredType: string | null;
  /** 'BINARY' unless it has a COLLATE clause. */
  collation: string;
  /** It refuses NULL. */
  notNull: boolean;
  /** It is the primary key, or part of it. */
  primaryKey: boolean;
  /** It is an INTEGER PRIMARY KEY AUTOINCREMENT. */
  autoIncrement: boolean;
}

/** A row that a statement has just written, in a table that has rowids. */
export interface RowChange {
  /** What was done to it. */
  action: 'insert' | 'update' | 'delete';
  /** 'main', 'temp' or the name given to ATTACH. */
  schema: string;
  /** The table's name. */
  table: string;
  /** Its rowid, after the change. */
  rowid: number | bigint;
}

/**
 * Decides, as a statement is prepared, whether it may do something. `action` is SQLite's name for it, such as
 * 'SQLITE_READ'. The details are its two arguments (for a read, the table and the column), the schema, and the trigger
 * or view that is responsible. 'ignore' makes a column read as NULL, or skips the action.
 */
export type Authorizer = (action: string, ...details: (string | null)[]) => 'ok' | 'deny' | 'ignore';
