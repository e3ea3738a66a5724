import { sqlError } from '../../error.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Program } from '../instructions/program.ts';
import { Signal } from '../operations/operation.ts';
import { Interpreter } from './interpreter.ts';
import type { Run } from './run.ts';

/** Deeper calls are interpreted, as that takes little of the JavaScript stack however many registers they have. */
const MAX_COMPILED_DEPTH = 8;

/** A trigger or a foreign key action, with a frame for each level of its recursion. */
export class Subprogram {
  /** How many calls of it are under way. */
  depth = 0;

  private readonly run: Run;
  private readonly program: Program;
  private readonly levels: Interpreter[] = [];

  /** The program need not be complete until the first call. */
  constructor(run: Run, program: Program) {
    this.run = run;
    this.program = program;
  }

  /**
   * Returns false after RAISE(IGNORE). The program starts with `run.changes` at zero; what it leaves there counts
   * towards `totalChanges` alone. `changes` and `lastInsertRowid` are as they were afterwards.
   */
  call(inputs: readonly Value[]): boolean {
    const { run } = this;
    const { session } = run;
    if (run.triggerDepth >= session.limits.triggerDepth) throw sqlError('too many levels of trigger recursion');
    this.levels[this.depth] ??= new Interpreter(run, this.program, this.depth < MAX_COMPILED_DEPTH);
    const level = this.levels[this.depth];
    const { changes, lastInsertRowid } = session;
    const outerChanges = run.changes;
    run.changes = 0;
    run.triggerDepth++;
    this.depth++;
    try {
      level.frame.enter(inputs);
      const signal = level.resume();
      session.setChanges(run.changes);
      return signal !== Signal.Ignore;
    } finally {
      this.depth--;
      run.triggerDepth--;
      run.changes = outerChanges;
      session.changes = changes;
      session.lastInsertRowid = lastInsertRowid;
      level.frame.leave();
    }
  }
}
