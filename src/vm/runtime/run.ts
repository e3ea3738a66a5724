import { SqliteError } from '../../error.ts';
import { StaleReadError } from '../../storage/pager/stale-read.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Executable, Program } from '../instructions/program.ts';
import type { Resolution } from '../instructions/write.ts';
import { Signal } from '../operations/operation.ts';
import type { Session } from '../session/session.ts';
import { foreignKeyError } from '../session/transaction.ts';
import { explainHostError } from './host-error.ts';
import { Interpreter } from './interpreter.ts';
import { Delivery, type PlainRow, PlainRowList, toPlainRow } from './output.ts';
import { nulls } from './registers.ts';
import { isRepeatable } from './repeatable.ts';
import { StatementScope } from './statement-scope.ts';
import { Subprogram } from './subprogram.ts';

/** Totals over all the times that it has run. The caller may zero them. */
export class RunCounters {
  fullScanSteps = 0;
  sorts = 0;
  autoIndexes = 0;
  vmSteps = 0;
}

const dropRow = (): void => {};

/**
 * Runs an Executable, again and again but once at a time: while it `isActive`, a second use needs a second Run. It
 * keeps its cursors, handlers and compiled code from one time to the next. An error ends it, as does its last row.
 */
export class Run {
  readonly session: Session;
  readonly executable: Executable;
  readonly columnNames: readonly string[];
  /** The values of the latest row, until the next. */
  readonly row: Value[];
  readonly counters = new RunCounters();
  isActive = false;
  /** It is on the JavaScript stack, so a callback must neither step it nor reset it. */
  isExecuting = false;

  // For instructions.
  /** Rows changed so far, by the statement or by the trigger that is running. */
  changes = 0;
  /** Broken foreign keys that must be mended before the statement ends. */
  violations = 0;
  triggerDepth = 0;
  /** Shared by the statement and its subprograms. One that has not been written is NULL or missing. */
  readonly variables: Value[] = nulls(0);
  delivery: Delivery = Delivery.Pause;
  readonly objects = new PlainRowList();
  object: PlainRow | undefined = undefined;
  onRow: (row: readonly Value[]) => void = dropRow;

  private readonly scope: StatementScope;
  private readonly main: Interpreter;
  private subprograms: Map<Program, Subprogram> | undefined = undefined;
  private resolution: Resolution = 'abort';
  private abortError: SqliteError | undefined = undefined;
  private elapsed = 0;
  private isRepeatable: boolean | undefined = undefined;

  constructor(session: Session, executable: Executable, columnNames: readonly string[] = []) {
    this.session = session;
    this.executable = executable;
    this.columnNames = columnNames;
    this.row = nulls(columnNames.length);
    this.scope = new StatementScope(session, executable);
    this.main = new Interpreter(this, executable.program);
  }

  get tier(): 'interpreted' | 'compiled' {
    return this.main.isCompiled ? 'compiled' : 'interpreted';
  }

  // ---------------------------------------------------------------- a row at a time

  /** Takes the locks. A stale program fails here with SQLITE_SCHEMA, having done nothing. */
  start(inputs: readonly Value[]): void {
    this.begin(inputs, Delivery.Pause, false);
  }

  /** Puts the next row in `row`, or returns false. */
  step(): boolean {
    if (!this.isActive) return false;
    this.refuseWhileExecuting();
    return this.advance();
  }

  /** Ends it early. The changes of a statement with RETURNING stand. */
  reset(): void {
    if (!this.isActive) return;
    this.refuseWhileExecuting();
    if (this.abortError === undefined) this.succeed();
    else this.fail(this.abortError);
  }

  // ---------------------------------------------------------------- from start to end

  /** Drops any rows. Afterwards `changes` is the number of rows that it changed. */
  execute(inputs: readonly Value[]): void {
    this.complete(inputs, Delivery.Callback);
  }

  /** Calls `onRow` with `row` for each row, with no pause. */
  drain(inputs: readonly Value[], onRow: (row: readonly Value[]) => void): void {
    this.begin(inputs, Delivery.Callback, false);
    this.onRow = onRow;
    try {
      this.advance();
    } finally {
      this.onRow = dropRow;
    }
  }

  all(inputs: readonly Value[]): PlainRow[] {
    this.complete(inputs, Delivery.AllObjects);
    return this.objects.take();
  }

  first(inputs: readonly Value[]): PlainRow | undefined {
    this.complete(inputs, Delivery.FirstObject);
    const { object } = this;
    this.object = undefined;
    return object;
  }

  /** Leaves the first row in `row`, or returns false. */
  firstRow(inputs: readonly Value[]): boolean {
    return this.complete(inputs, Delivery.Pause);
  }

  // ---------------------------------------------------------------- for instructions and the session

  /** `throw run.failure(error, 'fail')` ends the statement with that conflict resolution instead of ABORT. */
  failure(error: SqliteError, resolution: Resolution): SqliteError {
    this.resolution = resolution;
    return error;
  }

  /** The same object each time. */
  subprogram(program: Program): Subprogram {
    this.subprograms ??= new Map();
    const subprogram = this.subprograms.get(program) ?? new Subprogram(this, program);
    this.subprograms.set(program, subprogram);
    return subprogram;
  }

  /** Delivers `row`, and returns whether to pause. */
  deliver(): boolean {
    const { delivery, row } = this;
    if (delivery === Delivery.Callback) this.onRow(row);
    else if (delivery === Delivery.AllObjects) this.objects.add(toPlainRow(this.columnNames, row));
    else if (delivery === Delivery.FirstObject) this.object = toPlainRow(this.columnNames, row);
    return delivery === Delivery.Pause || delivery === Delivery.FirstObject;
  }

  /**
   * Called before a rollback, after which it fails as soon as it goes on if it was writing or, with `readersToo`,
   * reading. One that is paused gives up its part in the transaction now, as it may never go on.
   */
  abort(readersToo: boolean): void {
    if (!(readersToo ? this.scope.isReading : this.scope.isWriting)) return;
    this.abortError ??= new SqliteError('SQLITE_ABORT_ROLLBACK', 'abort due to ROLLBACK');
    this.session.watchdog.checkSoon();
    if (this.isExecuting) return;
    this.main.frame.leave();
    this.scope.leave();
  }

  throwIfAborted(): void {
    if (this.abortError !== undefined) throw this.abortError;
  }

  // ---------------------------------------------------------------- inside

  /** A read that nobody sees until it ends can go without a lock, and start again if another process commits. */
  private complete(inputs: readonly Value[], delivery: Delivery): boolean {
    if (!this.mayLockLazily()) return this.attempt(inputs, delivery, false);
    try {
      return this.attempt(inputs, delivery, true);
    } catch (error) {
      if (!(error instanceof StaleReadError)) throw error;
      return this.attempt(inputs, delivery, false);
    }
  }

  private attempt(inputs: readonly Value[], delivery: Delivery, locksLazily: boolean): boolean {
    this.begin(inputs, delivery, locksLazily);
    const hasRow = this.advance();
    if (hasRow) this.succeed();
    return hasRow;
  }

  private mayLockLazily(): boolean {
    const { session } = this;
    if (session.readingRuns > 0 || !session.transaction.isAutocommit) return false;
    if (!this.scope.mayLockLazily) return false;
    this.isRepeatable ??= isRepeatable(this.executable.program);
    return this.isRepeatable && !session.watchdog.hasProgressHandler;
  }

  private begin(inputs: readonly Value[], delivery: Delivery, locksLazily: boolean): void {
    if (this.isActive) this.reset();
    const { session } = this;
    if (session.activeRuns.push(this) === 1) session.watchdog.wake();
    this.isActive = true;
    this.delivery = delivery;
    this.object = undefined;
    this.changes = this.violations = this.elapsed = 0;
    try {
      this.isExecuting = true;
      this.scope.enter(locksLazily);
      this.isExecuting = false;
    } catch (error) {
      throw this.fail(error, false);
    }
    this.main.frame.enter(inputs);
  }

  private advance(): boolean {
    let signal: number;
    try {
      signal = this.resume();
      this.throwIfAborted();
      if (this.violations !== 0) throw foreignKeyError();
      if (signal === Signal.Row && this.scope.isWriting) this.pause();
    } catch (error) {
      throw this.fail(error);
    }
    if (signal !== Signal.Row) this.succeed();
    return signal === Signal.Row;
  }

  private pause(): void {
    this.isExecuting = true;
    this.scope.pause();
    this.isExecuting = false;
  }

  private resume(): number {
    const { session } = this;
    const { watchdog, current: outer } = session;
    const stepsBefore = watchdog.steps;
    this.isExecuting = true;
    session.current = this;
    if (outer === undefined) session.stepTime = 0;
    try {
      this.throwIfAborted();
      watchdog.charge(1);
      return watchdog.queryTimeout === undefined ? this.main.resume() : this.resumeWithin(watchdog.queryTimeout);
    } finally {
      this.isExecuting = false;
      session.current = outer;
      this.counters.vmSteps += watchdog.steps - stepsBefore;
    }
  }

  /** The time that the caller takes between rows does not count. */
  private resumeWithin(timeout: number): number {
    const { watchdog } = this.session;
    const { deadline } = watchdog;
    const start = performance.now();
    watchdog.deadline = Math.min(deadline, start + timeout - this.elapsed);
    try {
      return this.main.resume();
    } finally {
      watchdog.deadline = deadline;
      this.elapsed += performance.now() - start;
    }
  }

  private succeed(): void {
    let changes = 0;
    this.isExecuting = true;
    try {
      this.main.frame.leave();
      this.scope.succeed();
      changes = this.changes;
    } finally {
      this.end(changes);
    }
  }

  /** Returns the error to throw. */
  private fail(cause: unknown, setsChanges = true): unknown {
    const breaksKeys = this.resolution === 'fail' && this.violations !== 0;
    // A write that goes on after a rollback fails for want of a transaction, which is not the reason to give.
    const isExplained = cause instanceof SqliteError && cause.code !== 'SQLITE_INTERNAL';
    const error = breaksKeys ? foreignKeyError() : isExplained ? cause : (this.abortError ?? explainHostError(cause));
    // What it wrote between a rollback and noticing it can be undone only with the transaction.
    const isAdrift = this.abortError !== undefined && this.scope.isWriting;
    const resolution = isAdrift ? 'rollback' : breaksKeys ? 'abort' : this.resolution;
    this.objects.take();
    let changes = setsChanges ? 0 : undefined;
    this.isExecuting = true;
    try {
      this.main.frame.leave();
      if (this.scope.fail(error, resolution)) changes = this.changes;
    } finally {
      this.end(changes);
    }
    return error;
  }

  private end(changes: number | undefined): void {
    const { session } = this;
    const { activeRuns } = session;
    if (activeRuns[activeRuns.length - 1] === this) activeRuns.pop();
    else activeRuns.splice(activeRuns.indexOf(this), 1);
    this.isActive = this.isExecuting = false;
    for (let i = 0; i < this.variables.length; i++) this.variables[i] = null;
    this.resolution = 'abort';
    this.abortError = undefined;
    if (changes !== undefined && this.executable.countsChanges) session.setChanges(changes);
    this.scope.leave();
  }

  private refuseWhileExecuting(): void {
    if (!this.isExecuting) return;
    throw new SqliteError('SQLITE_MISUSE', 'the statement is running', {
      hint: 'a callback cannot step or reset the statement that called it',
    });
  }
}
