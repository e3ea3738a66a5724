import type { Value } from '../../storage/value/value.ts';
import type { Run } from '../../vm/runtime/run.ts';
import type { ResultLayout } from '../rows/result-layout.ts';
import type { CompiledStatement } from './compiled-statement.ts';
import { finalizer } from './finalizer.ts';
import type { PreparedStatement } from './prepared-statement.ts';

/** Frees the locks of an iterator that was dropped half-read. */
const dropped = finalizer((cursor: RowCursor) => {
  try {
    cursor.close();
  } catch {
    // Only the commit of a half-read RETURNING can fail. It has been rolled back, and nobody is left to tell.
  }
});

/** Registering costs more than a small query does, so it waits until the caller's task is over. Most have ended by then. */
const unregistered = new Map<RowCursor, object>();
let isRegistrationDue = false;

function registerOpenCursors(): void {
  for (const [cursor, holder] of unregistered) dropped?.register(holder, cursor, cursor);
  unregistered.clear();
  isRegistrationDue = false;
}

/** One run of a statement, a row at a time. It starts at the first call of `next`. */
export class RowCursor {
  /** The latest row, until the next. */
  row: readonly Value[] = [];
  isDone = false;

  private readonly statement: PreparedStatement;
  private readonly values: readonly Value[];
  /** The handle's cursors that are part-way, which this one joins while it is. */
  private readonly siblings: RowCursor[];
  private program: CompiledStatement;
  private run: Run | undefined = undefined;
  private startTime = 0;
  private isWatched = false;

  constructor(statement: PreparedStatement, values: readonly Value[], siblings: RowCursor[]) {
    this.statement = statement;
    this.values = values;
    this.siblings = siblings;
    this.program = statement.current();
  }

  /** Settled once there is a row. */
  get layout(): ResultLayout {
    return this.program.layout;
  }

  next(): boolean {
    if (this.isDone) return false;
    const { statement } = this;
    const run = this.run ?? this.start();
    let hasRow: boolean;
    try {
      hasRow = run.step();
    } catch (error) {
      // A callback that steps its own cursor is refused, and the run goes on.
      if (!run.isActive) this.end();
      throw statement.locate(error);
    }
    if (hasRow) {
      if (statement.engine.tracer !== undefined) this.traceRow(run);
      return true;
    }
    this.end();
    // Where closing or finalizing cut the rows short, their end must not look like the end of the result.
    statement.requireUsable();
    return false;
  }

  /** Closes the cursor once `holder`, through which users reach it, has been collected. */
  closeAfter(holder: object): void {
    if (this.isWatched || this.isDone) return;
    this.isWatched = true;
    unregistered.set(this, holder);
    if (!isRegistrationDue) queueMicrotask(registerOpenCursors);
    isRegistrationDue = true;
  }

  /** Ends the run, but leaves `next` to report that its statement is gone. */
  abandon(): void {
    this.run?.reset();
  }

  close(): void {
    const { run } = this;
    try {
      run?.reset();
    } catch (error) {
      throw this.statement.locate(error);
    } finally {
      if (!run?.isActive) this.end();
    }
  }

  private start(): Run {
    const { statement } = this;
    try {
      this.startTime = statement.noteStart(this.values);
      for (let attempt = 0; this.run === undefined; attempt++) {
        this.program = statement.current();
        const run = this.program.takeRun();
        try {
          run.start(statement.literals ?? this.values);
          this.run = run;
        } catch (error) {
          this.program.returnRun(run);
          statement.recover(error, attempt);
        }
      }
    } catch (error) {
      this.end();
      throw error;
    }
    this.row = this.run.row;
    this.siblings.push(this);
    return this.run;
  }

  private traceRow(run: Run): void {
    try {
      this.statement.takeCounts(run);
      this.statement.tracer?.gaveRow?.(this.statement);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Brings the handle's counters up to date with a run that is part-way. */
  flushCounts(): void {
    if (this.run !== undefined) this.statement.takeCounts(this.run);
  }

  private end(): void {
    if (this.isDone) return;
    const { run, siblings } = this;
    this.isDone = true;
    if (this.isWatched && !unregistered.delete(this)) dropped?.unregister(this);
    if (run !== undefined) {
      this.flushCounts();
      this.run = undefined;
      this.program.returnRun(run);
      if (siblings[siblings.length - 1] === this) siblings.pop();
      else siblings.splice(siblings.indexOf(this), 1);
    }
    this.statement.noteEnd(this.startTime);
  }
}
