import { compileLoop, compileProgram, type Entries } from '../compiler/compile.ts';
import type { Instruction, Program } from '../instructions/program.ts';
import type { Handler } from '../operations/operation.ts';
import { operationOf } from '../operations/table.ts';
import { Frame } from './frame.ts';
import { recordSteps } from './loop-history.ts';
import type { Run } from './run.ts';

/** The steps that a loop interprets before it is compiled. Compiled code is slow until V8 has optimised it. */
const HOT_STEPS = 250_000;
/** A loop that writes spends most of its time in the B-tree, so compiling it takes longer to repay. */
const HOT_STEPS_WHEN_WRITING = 1_000_000;
/** A loop of very few instructions does much in each. */
const MIN_STEPS_PER_TURN = 4;
/** A loop around a hot one is compiled with it, if it has had this share of the steps that would make it hot. */
const BUSY_SHARE = 1 / 16;
/** A program is compiled whole when it has started this often. */
const HOT_STARTS = 300;
/** After each lap of this many steps, a power of two, a loop is looked up in the connection's history. */
const LAP_STEPS = 1 << 14;
/** A run of fewer steps would not repay even writing the source, so it adds nothing to that history. */
const MIN_RECORDED_STEPS = 4 * LAP_STEPS;
/** A program whose loops turn no more often than this is spared the table of their heat. */
const FEW_TURNS = 64;
const COMPILED = -1;

function changesTree({ op }: Instruction): boolean {
  return (
    op === 'InsertRow' || op === 'CopyRow' || op === 'InsertEntry' || op === 'UpdateFields' || op === 'DeleteCurrent'
  );
}

/**
 * Runs a frame by calling each instruction's handler in turn. Compiled code is a handler too: it takes over at a loop's
 * head or the program's start, and returns an address where it leaves the instructions that it covers.
 */
export class Interpreter {
  readonly frame: Frame;
  isCompiled = false;

  private readonly handlers: (Handler | undefined)[];
  /** By the address of a loop's head: the steps that it has run, or COMPILED once that has been tried. */
  private heat: Int32Array | undefined = undefined;
  private readonly mayCompile: boolean;
  private hotSteps: number;
  private startsUntilHot: number;
  private turnsUncounted: number;

  constructor(run: Run, program: Program, mayCompile = true) {
    const { length } = program.instructions;
    const { compile } = run.session;
    this.frame = new Frame(run, program);
    this.handlers = new Array(length);
    this.mayCompile = mayCompile && compile !== 'never';
    this.hotSteps = compile === 'always' ? 0 : HOT_STEPS;
    this.turnsUncounted = compile === 'always' ? 0 : FEW_TURNS;
    this.startsUntilHot = !this.mayCompile ? 0 : compile === 'always' ? 1 : HOT_STARTS;
  }

  /** Runs from the start, or from the last row, to the next Signal. */
  resume(): number {
    const { handlers, frame } = this;
    const { watchdog } = frame.session;
    let pc = frame.resumeAt;
    if (pc === 0) this.begin();
    for (;;) {
      const next = (handlers[pc] ?? this.link(pc))();
      if (next <= pc) {
        if (next < 0) return next;
        watchdog.charge(pc - next + 1);
        if (this.turnsUncounted > 0) this.turnsUncounted--;
        else if (this.mayCompile) this.warm(next, pc - next + 1);
      }
      pc = next;
    }
  }

  private begin(): void {
    this.frame.openTrees();
    this.frame.session.watchdog.charge(this.handlers.length);
    if (this.startsUntilHot > 0 && --this.startsUntilHot === 0) this.install(compileProgram(this.frame));
  }

  private link(address: number): Handler {
    const instruction = this.frame.program.instructions[address];
    const handler = operationOf(instruction).link(instruction, this.frame, address + 1);
    this.handlers[address] = handler;
    return handler;
  }

  private warm(head: number, steps: number): void {
    this.heat ??= new Int32Array(this.handlers.length);
    const { heat } = this;
    const before = heat[head];
    if (before === COMPILED) return;
    const after = before + Math.max(steps, MIN_STEPS_PER_TURN);
    heat[head] = after;
    const endsLap = (before ^ after) >= LAP_STEPS;
    if (endsLap && this.hotSteps === HOT_STEPS && this.frame.program.instructions.some(changesTree))
      this.hotSteps = HOT_STEPS_WHEN_WRITING;
    if (after > this.hotSteps || (endsLap && this.isHotInHistory(head, after))) this.compileLoopAt(head, heat);
  }

  private isHotInHistory(head: number, steps: number): boolean {
    const { session, program } = this.frame;
    return recordSteps(session, program, head, steps > MIN_RECORDED_STEPS ? LAP_STEPS : 0) > this.hotSteps;
  }

  private compileLoopAt(head: number, heat: Int32Array): void {
    const busySteps = Math.min(heat[head], this.hotSteps) * BUSY_SHARE;
    heat[head] = COMPILED;
    const busyHeads = [...heat.keys()].filter((outer) => outer < head && heat[outer] > busySteps);
    this.install(compileLoop(this.frame, head, busyHeads));
  }

  private install(entries: Entries): void {
    this.heat ??= new Int32Array(this.handlers.length);
    for (const [entry, handler] of entries) {
      this.handlers[entry] = handler;
      this.heat[entry] = COMPILED;
      this.isCompiled = true;
    }
  }
}
