import { fingerprintOf, Sightings } from './sightings.ts';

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
    const older = this.older.size > 0 ? this.older.get(key) : undefined;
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

interface Trial<T> {
  readonly hash: number;
  readonly sql: string;
  readonly program: T;
}

const PROGRAMS_ON_TRIAL = 8;

/**
 * Programs by their SQL. One whose text has been seen only once is kept briefly, so that a stream of one-off statements
 * neither pushes out the rest nor outlives the garbage collector's cheap young generation.
 */
export class ProgramCache<T> {
  private readonly repeated = new RecentMap<T>(128);
  private readonly seen = new Sightings();
  /** A ring. */
  private trials: Trial<T>[] = [];
  private nextTrial = 0;

  get(sql: string): T | undefined {
    return sql.length > MAX_SQL_LENGTH ? undefined : (this.repeated.get(sql) ?? this.promote(sql));
  }

  set(sql: string, program: T): void {
    if (sql.length > MAX_SQL_LENGTH) return;
    const hash = fingerprintOf(sql).text;
    if (this.seen.repeats(hash)) this.repeated.set(sql, program);
    else {
      this.trials[this.nextTrial] = { hash, sql, program };
      this.nextTrial = (this.nextTrial + 1) % PROGRAMS_ON_TRIAL;
    }
  }

  clear(): void {
    this.repeated.clear();
    this.trials = [];
    this.nextTrial = 0;
  }

  private promote(sql: string): T | undefined {
    const hash = fingerprintOf(sql).text;
    const program = this.trials.find((trial) => trial.hash === hash && trial.sql === sql)?.program;
    if (program !== undefined) this.repeated.set(sql, program);
    return program;
  }
}
