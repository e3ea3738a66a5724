import type { Limits } from '../../limits.ts';
import { openTemporaryPager } from '../../storage/pager/open-pager.ts';
import type { Pager } from '../../storage/pager/pager.ts';
import type { Integer, TextEncoding } from '../../storage/value/value.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import type { FunctionEnvironment } from '../functions/definition.ts';
import type { Run } from '../runtime/run.ts';
import { Database } from './database.ts';
import { Transaction } from './transaction.ts';
import { Watchdog } from './watchdog.ts';

export type CompileMode = 'auto' | 'always' | 'never';

export interface RowChange {
  action: 'insert' | 'update' | 'delete';
  schema: string;
  table: string;
  rowid: Integer;
}

/** What the VM needs from the layers above it. */
interface SessionHost {
  /** A rollback has undone schema changes, so the catalog and all that was compiled from it are stale. */
  schemaRolledBack(): void;
}

interface SessionOptions {
  readonly main: Pager;
  /** Where temp, and stores that outgrow their budget, keep their files. */
  readonly vfs: Vfs;
  /** Read at each use, so the caller may change them. */
  readonly limits: Readonly<Limits>;
  readonly host: SessionHost;
  readonly compile?: CompileMode | undefined;
}

/** The state of one connection, as far as running programs goes. */
export class Session implements FunctionEnvironment {
  /** Main, temp, then those attached. ATTACH and DETACH change it in place, which makes every Run stale. */
  readonly databases: Database[];
  readonly transaction = new Transaction(this);
  readonly watchdog = new Watchdog(() => this.current?.throwIfAborted());
  readonly vfs: Vfs;
  readonly limits: Readonly<Limits>;
  readonly host: SessionHost;
  readonly compile: CompileMode;

  changes = 0;
  totalChanges = 0;
  lastInsertRowid: Integer = 0;
  /** `PRAGMA query_only`. */
  queryOnly = false;
  /** Bytes that one sorter, hash table or other store may hold in memory before it spills. */
  storeBudget = 32 * 1024 * 1024;

  updateHook: ((change: RowChange) => void) | undefined = undefined;
  /** Returning true turns the commit into a rollback. */
  commitHook: (() => boolean | void) | undefined = undefined;
  rollbackHook: (() => void) | undefined = undefined;

  /** The runs that have started and not ended, oldest first. A command's own run is among them. */
  readonly activeRuns: Run[] = [];
  /** How many of those use a database, and how many of these write to one. */
  readingRuns = 0;
  writingRuns = 0;
  /** The innermost run that is executing. */
  current: Run | undefined = undefined;
  /** What `now` has answered in this step, or 0. */
  stepTime = 0;

  constructor(options: SessionOptions) {
    const { main, vfs } = options;
    this.databases = [new Database('main', main), new Database('temp', () => openTemporaryPager(vfs))];
    this.vfs = vfs;
    this.limits = options.limits;
    this.host = options.host;
    this.compile = options.compile ?? 'auto';
  }

  get encoding(): TextEncoding {
    return this.databases[0].btree.encoding;
  }

  now(): number {
    if (this.stepTime === 0) this.stepTime = Date.now();
    return this.stepTime;
  }

  setChanges(count: number): void {
    this.changes = count;
    this.totalChanges += count;
  }

  /** Runs a command's own SQL, unseen by the change counters, `lastInsertRowid` and the update hook. */
  internally<T>(work: () => T): T {
    const { changes, totalChanges, lastInsertRowid, updateHook } = this;
    this.updateHook = undefined;
    try {
      return work();
    } finally {
      this.changes = changes;
      this.totalChanges = totalChanges;
      this.lastInsertRowid = lastInsertRowid;
      this.updateHook = updateHook;
    }
  }

  /** Holds a read transaction on a database while `work` uses its B-tree outside any program. */
  reading<T>(database: Database, work: () => T): T {
    this.readingRuns++;
    try {
      database.btree.beginRead();
      return work();
    } finally {
      this.readingRuns--;
      this.transaction.releaseLocks();
    }
  }

  /** A rollback ends the runs that write and, where it takes tables away, those that read. */
  abortRuns(readersToo: boolean): void {
    for (const run of this.activeRuns) run.abort(readersToo);
  }

  /** Ends every run, rolls back open work and closes the files. It must not be called from inside a run. */
  close(): void {
    try {
      this.transaction.rollBackAll();
    } finally {
      for (const run of [...this.activeRuns]) run.reset();
      for (const database of this.databases) database.close();
    }
  }
}
