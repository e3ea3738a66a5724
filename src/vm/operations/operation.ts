// How an instruction is implemented. Each family of instructions has a table of these, and table.ts joins them.
import type { Value } from '../../storage/value/value.ts';
import type { Label, Register } from '../instructions/operands.ts';
import type { Program } from '../instructions/program.ts';
import type { Frame } from '../runtime/frame.ts';

/** Runs one instruction, and returns the address of the next or else a Signal. */
export type Handler = () => number;

/** Why a frame stopped. */
export const Signal = {
  Halt: -1,
  /** It has a row for the caller, and can be resumed. */
  Row: -2,
  /** A trigger ran RAISE(IGNORE). */
  Ignore: -3,
} as const;

/** Pieces of JavaScript for a template. Nothing but templates and integers may reach the source: `bind` the rest. */
export interface Emitter {
  readonly frame: Frame;
  /** The address of the next instruction. */
  readonly next: number;
  /** A register, to read or assign. A constant may come out as a literal. */
  register(register: Register): string;
  /** The register's value where it is a constant. */
  constant(register: Register): Value | undefined;
  /** Whether a text that this instruction puts in the register may be left as a TextSpan. */
  keepsSpan(register: Register): boolean;
  /** Whether the register may hold a TextSpan here. */
  mayBeSpan(register: Register): boolean;
  /** A name for any object, function or string. */
  bind(value: unknown): string;
  /** An expression that puts the registers in an array, the same array each time, and gives that. */
  array(registers: readonly Register[]): string;
  /** Statements that run the handler instead, for cases that a template leaves to it. */
  callHandler(): string;
  /** A statement that jumps. */
  jump(label: Label): string;
  /** A statement that returns a signal from the frame. After Signal.Row it resumes at the next instruction. */
  stop(signal: number): string;
}

export interface Operation<I> {
  reads?(instruction: I): readonly Register[];
  /** One that may be left as it was, by an instruction that does not jump, must be among `reads` too. */
  writes?(instruction: I): readonly Register[];
  jumps?(instruction: I, program: Program): readonly Label[];
  /** It never goes on to the next instruction. Only then may its handler return a Signal that has no template. */
  readonly isTerminal?: boolean;
  /** Its template copes with a TextSpan in this register. */
  takesSpan?(instruction: I, register: Register): boolean;
  /**
   * Makes the handler, once for each frame and only when it is needed. A frame serves one run at a time and is then
   * reused, so the handler can hold `frame.registers`, the frame's cursors and scratch arrays of its own.
   */
  link(instruction: I, frame: Frame, next: number): Handler;
  /** Statements that do what the handler does. Without them, compiled code calls the handler. */
  compile?(instruction: I, emit: Emitter): string;
}

export type OperationTable<I extends { op: string }> = {
  readonly [Op in I['op']]: Operation<Readonly<Extract<I, { op: Op }>>>;
};
