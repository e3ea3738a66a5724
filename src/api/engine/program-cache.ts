const GENERATION_SIZE = 128;
/** Longer statements are seldom run twice, and their programs are large. */
const MAX_SQL_LENGTH = 20_000;

/** Keeps what was used lately, by its SQL. Two generations stand in for LRU order, so that a hit is one look-up. */
export class ProgramCache<T> {
  private recent = new Map<string, T>();
  private older = new Map<string, T>();

  get(sql: string): T | undefined {
    if (sql.length > MAX_SQL_LENGTH) return undefined;
    const recent = this.recent.get(sql);
    if (recent !== undefined) return recent;
    const older = this.older.get(sql);
    if (older !== undefined) this.set(sql, older);
    return older;
  }

  set(sql: string, program: T): void {
    if (sql.length > MAX_SQL_LENGTH) return;
    if (this.recent.size === GENERATION_SIZE) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(sql, program);
  }

  clear(): void {
    if (this.recent.size > 0) this.recent.clear();
    if (this.older.size > 0) this.older.clear();
  }
}
