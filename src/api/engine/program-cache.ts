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

/** A text that has been seen once, and for a short while its program. */
interface Trial<T> {
  program: T | undefined;
}

const PROGRAMS_ON_TRIAL = 8;

/**
 * Programs by their SQL. One whose text has been seen only once is kept briefly, so that a stream of one-off statements
 * neither pushes out the rest nor outlives the garbage collector's cheap young generation.
 */
export class ProgramCache<T> {
  private readonly repeated = new RecentMap<T>(128);
  private readonly seen = new RecentMap<Trial<T>>(256);
  /** A ring of the trials that still hold their programs. */
  private readonly trials: Trial<T>[] = [];
  private nextTrial = 0;
  /** The text that the latest look-up found to be new. */
  private unseen: string | undefined = undefined;

  get(sql: string): T | undefined {
    if (sql.length > MAX_SQL_LENGTH) return undefined;
    const repeated = this.repeated.get(sql);
    if (repeated !== undefined) return repeated;
    const trial = this.seen.get(sql);
    this.unseen = trial === undefined ? sql : undefined;
    if (trial?.program !== undefined) this.repeated.set(sql, trial.program);
    return trial?.program;
  }

  set(sql: string, program: T): void {
    if (sql.length > MAX_SQL_LENGTH) return;
    const trial = sql === this.unseen ? undefined : this.seen.get(sql);
    this.unseen = undefined;
    if (trial === undefined) this.startTrial(sql, program);
    else {
      trial.program = undefined;
      this.repeated.set(sql, program);
    }
  }

  clear(): void {
    this.repeated.clear();
    for (const trial of this.trials) trial.program = undefined;
  }

  private startTrial(sql: string, program: T): void {
    const { trials, nextTrial } = this;
    if (nextTrial < trials.length) trials[nextTrial].program = undefined;
    trials[nextTrial] = { program };
    this.seen.set(sql, trials[nextTrial]);
    this.nextTrial = (nextTrial + 1) % PROGRAMS_ON_TRIAL;
  }
}
