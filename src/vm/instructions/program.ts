import type { Value } from '../../storage/value/value.ts';
import type { Cursor, Register } from './operands.ts';
import type { QueryInstruction } from './query.ts';
import type { WriteInstruction } from './write.ts';

export type Instruction = Readonly<QueryInstruction | WriteInstruction>;

/** A register that is set before a program starts. */
export interface Preset<Source> {
  readonly register: Register;
  readonly source: Source;
}

/** A statement's bytecode, or a trigger's. It holds no state, so many runs can share it. */
export interface Program {
  readonly instructions: readonly Instruction[];
  readonly registerCount: number;
  readonly cursors: readonly Cursor[];
  /** Registers that hold these values from the start, and that nothing writes. */
  readonly constants: readonly Preset<Value>[];
  /** Registers that receive the caller's values, by position: a statement's parameters, or a trigger's rows. */
  readonly inputs: readonly Preset<number>[];
}

/** A database that a statement needs a transaction on. */
export interface DatabaseUse {
  readonly database: number;
  readonly writes: boolean;
  /** The program is stale, and fails with SQLITE_SCHEMA before it starts, where the file's cookie is another. */
  readonly schemaCookie: number;
}

/** A whole statement: its program, and what must surround a run of it. */
export interface Executable {
  readonly program: Program;
  readonly databases: readonly DatabaseUse[];
  /** It can fail after it has written, so inside a transaction it needs a savepoint of its own. */
  readonly needsStatementJournal: boolean;
  /** It is an INSERT, UPDATE or DELETE, and so sets `changes`. */
  readonly countsChanges: boolean;
}
