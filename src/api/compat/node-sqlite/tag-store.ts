import type { DatabaseSync } from './database-sync.ts';
import { invalidState, invalidType } from './errors.ts';
import { StatementSync } from './statement-sync.ts';
import type { ResultRow, SQLInputValue, StatementResultingChanges } from './types.ts';
import { parameterValue } from './values.ts';

/** Runs tagged templates, as in ``sql.get`SELECT * FROM user WHERE id = ${id}` ``, and keeps their statements. */
export class SQLTagStore {
  /** The database that it belongs to. */
  readonly db: DatabaseSync;
  /** The most statements that it keeps. */
  readonly capacity: number;
  /** Least recently used first. */
  readonly #statements = new Map<string, StatementSync>();

  /** @internal */
  constructor(db: DatabaseSync, capacity: number) {
    this.db = db;
    this.capacity = capacity;
  }

  /** The number of statements that it holds. */
  get size(): number {
    return this.#statements.size;
  }

  /** Runs the statement, dropping any rows. */
  run(strings: TemplateStringsArray, ...values: SQLInputValue[]): StatementResultingChanges {
    return this.#prepare(strings, values).run(...values);
  }

  /** The first row, or undefined. */
  get(strings: TemplateStringsArray, ...values: SQLInputValue[]): ResultRow | undefined {
    return this.#prepare(strings, values).get(...values);
  }

  /** Every row. */
  all(strings: TemplateStringsArray, ...values: SQLInputValue[]): ResultRow[] {
    return this.#prepare(strings, values).all(...values);
  }

  /** The rows, one at a time. */
  iterate(strings: TemplateStringsArray, ...values: SQLInputValue[]): IterableIterator<ResultRow> {
    return this.#prepare(strings, values).iterate(...values);
  }

  /** Forgets every statement. */
  clear(): void {
    this.#statements.clear();
  }

  #prepare(strings: TemplateStringsArray, values: readonly unknown[]): StatementSync {
    if (!this.db.isOpen) throw invalidState('database is not open');
    if (!Array.isArray(strings)) throw invalidType('First argument must be an array of strings (template literal).');
    const sql = strings.join('?');
    const statements = this.#statements;
    const kept = statements.get(sql);
    const statement = kept !== undefined && StatementSync.isLive(kept) ? kept : this.db.prepare(sql);
    statements.delete(sql);
    statements.set(sql, statement);
    for (const oldest of statements.keys()) {
      if (statements.size <= this.capacity) break;
      statements.delete(oldest);
    }
    // An object here is a value to refuse, never a set of named parameters.
    if (typeof values[0] === 'object') parameterValue(values[0], 0, Infinity);
    return statement;
  }
}
