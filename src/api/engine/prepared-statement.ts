import { locateError, SqliteError } from '../../error.ts';
import type { Value } from '../../storage/value/value.ts';
import type { PlainRow } from '../../vm/runtime/output.ts';
import { type Run, RunCounters } from '../../vm/runtime/run.ts';
import { misuse } from '../misuse.ts';
import type { ResultLayout } from '../rows/result-layout.ts';
import type { RowBuilder } from '../rows/row-builder.ts';
import type { CompiledStatement } from './compiled-statement.ts';
import type { Engine } from './engine.ts';
import { requireStackRoom } from './stack-room.ts';
import { expandParameters } from './statement-text.ts';

/** Hears of runs. A member that is left out costs nothing. */
export interface Tracer {
  readonly started?: ((statement: PreparedStatement) => void) | undefined;
  readonly gaveRow?: ((statement: PreparedStatement) => void) | undefined;
  readonly ended?: ((statement: PreparedStatement, durationNs: number) => void) | undefined;
}

/** Says how to read rows once their columns are known, which is only after any re-preparing. */
export type BuilderFor<T> = (layout: ResultLayout) => RowBuilder<T>;

type Values = readonly Value[];
type Action<A, T> = (run: Run, values: Values, argument: A, statement: PreparedStatement) => T;

/** How often to prepare again while other connections keep changing the schema. */
const MAX_SCHEMA_RETRIES = 50;
/** With this many runs under way, callbacks may be recursing. */
const DEEP_NESTING = 8;
const NO_VALUES: Values = [];

/** One handle on a statement, under whichever API. It outlives its program, which it replaces when that is stale. */
export class PreparedStatement {
  readonly engine: Engine;
  readonly sql: string;
  program: CompiledStatement;
  /** What the program takes in place of parameters, where it is shared with other texts. */
  literals: Values | undefined;
  /** The parameters of the latest run. */
  values: Values = NO_VALUES;
  readonly counters = new RunCounters();
  runs = 0;
  reprepares = 0;
  latestRun: Run | undefined = undefined;
  isFinalized = false;
  /** The object that stands for it in its API, for the tracer. */
  owner: unknown = undefined;

  constructor(engine: Engine, sql: string, { program, literals } = engine.compile(sql)) {
    this.literals = literals;
    this.engine = engine;
    this.sql = sql;
    this.program = program;
  }

  get tracer(): Tracer | undefined {
    return this.engine.tracer;
  }

  get expandedSql(): string {
    return expandParameters(this.sql, this.program.parameters.names, this.values);
  }

  // ---------------------------------------------------------------- from start to end

  /** Returns the number of rows changed. */
  execute(values: Values): number {
    return this.perform(values, runToEnd, undefined);
  }

  /** Rows as objects, which the VM builds itself. */
  all(values: Values): PlainRow[] {
    if (this.tracer?.gaveRow === undefined) return this.perform(values, runForObjects, undefined);
    return this.collect(values, (layout) => layout.objects) as PlainRow[];
  }

  first(values: Values): PlainRow | undefined {
    return this.perform(values, runForObject, undefined);
  }

  /** Every row. The builder is called inside the run, so it must not be the user's code. */
  collect<T>(values: Values, builderFor: BuilderFor<T>): T[] {
    return this.perform(values, runAndCollect, builderFor) as T[];
  }

  /** The first row's values, which the next run of the same SQL overwrites. */
  firstRow(values: Values): Values | undefined {
    return this.perform(values, runForRow, undefined);
  }

  // ---------------------------------------------------------------- the parts of a run

  /** The program, prepared again if it is stale. */
  current(): CompiledStatement {
    if (this.isFinalized) this.requireUsable();
    if (this.program.isStale(this.engine.generation)) {
      ({ program: this.program, literals: this.literals } = this.engine.compile(this.sql));
      this.reprepares++;
    }
    return this.program;
  }

  requireUsable(): void {
    this.engine.requireOpen();
    if (this.isFinalized) throw misuse('the statement has been finalized', 'prepare it again; finalize() is optional');
  }

  /** Returns the time to pass to `noteEnd`. */
  noteStart(values: Values): number {
    if (this.engine.session.activeRuns.length >= DEEP_NESTING) requireStackRoom();
    this.values = values;
    this.runs++;
    const { tracer } = this;
    if (tracer === undefined) return 0;
    this.requireUsable();
    tracer.started?.(this);
    return performance.now();
  }

  noteEnd(startTime: number): void {
    if (startTime !== 0) this.tracer?.ended?.(this, Math.round((performance.now() - startTime) * 1e6));
  }

  /** Moves a run's counts to this handle, as runs are shared between handles. */
  takeCounts(run: Run): void {
    const { counters } = this;
    const counted = run.counters;
    counters.fullScanSteps += counted.fullScanSteps;
    counters.sorts += counted.sorts;
    counters.autoIndexes += counted.autoIndexes;
    counters.vmSteps += counted.vmSteps;
    counted.fullScanSteps = counted.sorts = counted.autoIndexes = counted.vmSteps = 0;
    this.latestRun = run;
  }

  /** Readies another attempt where the schema had changed, and otherwise throws. */
  recover(error: unknown, attempt: number): void {
    if (!(error instanceof SqliteError && error.code === 'SQLITE_SCHEMA' && attempt < MAX_SCHEMA_RETRIES)) {
      throw this.locate(error);
    }
    if (!this.engine.schemas.refresh()) this.engine.expirePrograms();
  }

  locate(error: unknown): unknown {
    return error instanceof SqliteError ? locateError(error, this.sql) : error;
  }

  private perform<A, T>(values: Values, action: Action<A, T>, argument: A): T {
    const startTime = this.noteStart(values);
    try {
      for (let attempt = 0; ; attempt++) {
        const program = this.current();
        const run = program.takeRun();
        try {
          return action(run, this.literals ?? values, argument, this);
        } catch (error) {
          this.recover(error, attempt);
        } finally {
          this.takeCounts(run);
          program.returnRun(run);
        }
      }
    } finally {
      this.noteEnd(startTime);
    }
  }
}

function runToEnd(run: Run, values: Values, _: undefined, statement: PreparedStatement): number {
  if (statement.tracer?.gaveRow === undefined) run.execute(values);
  else runAndCollect(run, values, () => ({ read: () => undefined }), statement);
  return run.executable.countsChanges ? run.changes : 0;
}

function runForObjects(run: Run, values: Values): PlainRow[] {
  return run.all(values);
}

function runForObject(run: Run, values: Values, _: undefined, statement: PreparedStatement): PlainRow | undefined {
  const row = run.first(values);
  if (row !== undefined) statement.tracer?.gaveRow?.(statement);
  return row;
}

function runForRow(run: Run, values: Values, _: undefined, statement: PreparedStatement): Values | undefined {
  if (!run.firstRow(values)) return undefined;
  if (statement.tracer === undefined) return run.row;
  statement.tracer.gaveRow?.(statement);
  // The listener may run the same SQL as this run ends.
  return run.row.slice();
}

function runAndCollect(
  run: Run,
  values: Values,
  builderFor: BuilderFor<unknown>,
  statement: PreparedStatement,
): unknown[] {
  const builder = builderFor(statement.program.layout);
  const gaveRow = statement.tracer?.gaveRow;
  const rows: unknown[] = [];
  run.drain(values, (row) => {
    rows.push(builder.read(row));
    gaveRow?.(statement);
  });
  return rows;
}
