import { SqliteError } from '../../error.ts';

/**
 * Steps between looks at the clock and at the flag that another thread may set. Compiled code returns for each look
 * and is called again. That must be often, or V8 compiles it twice: for the loop under way, and for the next call.
 */
const STEPS_PER_CHECK = 400;

/**
 * Counts steps and stops runs. Both tiers charge a program's length when it starts and a loop's length each time
 * round, so they count alike, and a loop pays one subtraction.
 */
export class Watchdog {
  /** Steps left before the next check. Compiled code takes from it directly. */
  fuel = 0;
  /** Milliseconds that one statement may spend running. */
  queryTimeout: number | undefined = undefined;
  /** Another thread stores 1 in it to interrupt. */
  interruptFlag: Int32Array | undefined = undefined;
  /** The `performance.now()` at which the statement that is running has had its time. */
  deadline = Number.POSITIVE_INFINITY;

  private granted = 0;
  private spent = 0;
  private isInterrupted = false;
  private progressHandler: (() => boolean) | undefined = undefined;
  private progressInterval = 0;
  private nextProgress = 0;
  private isInHandler = false;
  private readonly throwIfAborted: () => void;

  constructor(throwIfAborted: () => void) {
    this.throwIfAborted = throwIfAborted;
  }

  /** All the steps that the connection has run. */
  get steps(): number {
    return this.spent + this.granted - this.fuel;
  }

  get hasProgressHandler(): boolean {
    return this.progressHandler !== undefined;
  }

  setProgressHandler(handler: (() => boolean) | undefined, everySteps: number): void {
    this.progressHandler = everySteps >= 1 ? handler : undefined;
    this.progressInterval = Math.floor(everySteps);
    this.nextProgress = this.steps + this.progressInterval;
    this.checkSoon();
  }

  /** Stops every run that is under way. It has no effect on one that starts after those have ended. */
  interrupt(): void {
    this.isInterrupted = true;
    this.checkSoon();
  }

  /** Called when a run starts with no other under way. */
  wake(): void {
    this.isInterrupted = false;
    if (this.interruptFlag !== undefined) this.checkSoon();
  }

  checkSoon(): void {
    this.grant(0);
  }

  charge(steps: number): void {
    this.fuel -= steps;
    if (this.fuel < 0) this.check();
  }

  check(): void {
    this.grant(0);
    if (this.interruptFlag !== undefined && Atomics.exchange(this.interruptFlag, 0, 0) !== 0) this.isInterrupted = true;
    if (this.deadline !== Number.POSITIVE_INFINITY && performance.now() > this.deadline) {
      const hint = `the statement ran for longer than the queryTimeout of ${this.queryTimeout} ms`;
      throw new SqliteError('SQLITE_INTERRUPT', undefined, { hint });
    }
    const untilProgress = this.reportProgress();
    if (this.isInterrupted) throw new SqliteError('SQLITE_INTERRUPT');
    this.throwIfAborted();
    this.grant(Math.min(STEPS_PER_CHECK, untilProgress));
  }

  /** Returns the steps that may pass before the next report. */
  private reportProgress(): number {
    if (this.progressHandler === undefined || this.isInHandler) return STEPS_PER_CHECK;
    if (this.steps >= this.nextProgress) {
      this.isInHandler = true;
      try {
        if (this.progressHandler()) throw new SqliteError('SQLITE_INTERRUPT');
      } finally {
        this.isInHandler = false;
        this.nextProgress = this.steps + this.progressInterval;
      }
    }
    return Math.max(0, this.nextProgress - this.steps - 1);
  }

  private grant(steps: number): void {
    this.spent = this.steps;
    this.granted = this.fuel = steps | 0;
  }
}
