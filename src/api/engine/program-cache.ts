/** Longer statements are seldom run twice, and their programs are large. */
const MAX_SQL_LENGTH = 20_000;

/** Keeps between `size` and twice `size` of the entries used last. Unlike LRU order, a hit is one look-up. */
class RecentMap<T> {
  private readonly size: number;
  private recent = new Map<string, T>();
  private older = new Map<string, T>();

  constructor(size: number) {
    this.size = size;
  }

  get(key: string): T | undefined {
    const recent = this.recent.get(key);
    if (recent !== undefined) return recent;
    const older = this.older.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: string, value: T): void {
    if (this.recent.size === this.size) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(key, value);
  }

  clear(): void {
    if (this.recent.size > 0) this.recent.clear();
    if (this.older.size > 0) this.older.clear();
  }
}

/**
 * Programs by their SQL. One whose text has been seen only once is kept briefly, so that a stream of one-off statements
 * neither pushes out the rest nor outlives the garbage collector's cheap young generation.
 */
export class ProgramCache<T> {
  private readonly repeated = new RecentMap<T>(128);
  private readonly onTrial = new RecentMap<T>(4);
  private readonly seen = new RecentMap<true>(256);

  get(sql: string): T | undefined {
    if (sql.length > MAX_SQL_LENGTH) return undefined;
    const repeated = this.repeated.get(sql);
    if (repeated !== undefined) return repeated;
    const program = this.onTrial.get(sql);
    if (program !== undefined) this.repeated.set(sql, program);
    return program;
  }

  set(sql: string, program: T): void {
    if (sql.length > MAX_SQL_LENGTH) return;
    (this.seen.get(sql) ? this.repeated : this.onTrial).set(sql, program);
    this.seen.set(sql, true);
  }

  clear(): void {
    this.repeated.clear();
    this.onTrial.clear();
  }
}
