import { compileRegionAt } from '../compiler/compile.ts';
import type { Program } from '../instructions/program.ts';
import type { Handler } from '../operations/operation.ts';
import { operationOf } from '../operations/table.ts';
import { Frame } from './frame.ts';
import type { Run } from './run.ts';

/** Steps that a program interprets before it is compiled: about what compiling it and warming it up will cost. */
const HOT_STEPS = 40_000;
const HOT_STEPS_PER_INSTRUCTION = 200;
/** What a run counts for besides its instructions, so that a short statement that runs often gets hot. */
const HEAT_PER_RUN = 100;

/**
 * Runs a frame by calling each instruction's handler in turn. Compiled code is a handler too: it takes over at a loop's
 * head or the program's start, and returns an address where it leaves the instructions that it covers.
 */
export class Interpreter {
  readonly frame: Frame;
  isCompiled = false;

  private readonly handlers: (Handler | undefined)[];
  /** 1 where the handler is compiled code, or where compiling has been tried. */
  private compiledAt: Uint8Array | undefined = undefined;
  private readonly mayCompile: boolean;
  private stepsUntilHot: number;

  constructor(run: Run, program: Program, mayCompile = true) {
    const { length } = program.instructions;
    const { compile } = run.session;
    this.frame = new Frame(run, program);
    this.handlers = new Array(length);
    this.mayCompile = mayCompile && compile !== 'never';
    this.stepsUntilHot = compile === 'always' ? 0 : HOT_STEPS + HOT_STEPS_PER_INSTRUCTION * length;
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
        if (this.mayCompile) this.warm(next, pc - next + 1);
      }
      pc = next;
    }
  }

  private begin(): void {
    const { length } = this.handlers;
    this.frame.session.watchdog.charge(length);
    if (this.mayCompile) this.warm(0, length + HEAT_PER_RUN);
  }

  private link(address: number): Handler {
    const instruction = this.frame.program.instructions[address];
    const handler = operationOf(instruction).link(instruction, this.frame, address + 1);
    this.handlers[address] = handler;
    return handler;
  }

  private warm(address: number, steps: number): void {
    if (this.stepsUntilHot > steps) this.stepsUntilHot -= steps;
    else if (this.compiledAt?.[address] !== 1) this.compileAt(address);
  }

  private compileAt(address: number): void {
    this.stepsUntilHot = 0;
    this.compiledAt ??= new Uint8Array(this.handlers.length);
    this.compiledAt[address] = 1;
    for (const [entry, handler] of compileRegionAt(this.frame, address)) {
      this.handlers[entry] = handler;
      this.compiledAt[entry] = 1;
      this.isCompiled = true;
    }
  }
}
