import type { Register } from '../instructions/operands.ts';
import type { Program } from '../instructions/program.ts';
import { operationOf } from '../operations/table.ts';

/** Where control can go in a program, and which registers matter there. */
export class Flow {
  readonly instructions: Program['instructions'];
  /** By address: the addresses that the instruction may jump to. */
  readonly jumps: readonly (readonly number[])[];
  /** By address: the instructions that may run just before it. */
  readonly predecessors: readonly number[][];

  private readonly readers = new Map<Register, number[]>();
  /** By address: the registers that the instruction is sure to overwrite. */
  private readonly overwritten: (readonly Register[])[];
  private readonly liveAddresses = new Map<Register, Set<number>>();

  constructor(program: Program) {
    const { instructions } = program;
    this.instructions = instructions;
    this.jumps = instructions.map(
      (each) =>
        operationOf(each)
          .jumps?.(each, program)
          .map((to) => to.address) ?? [],
    );
    this.predecessors = instructions.map(() => []);
    this.overwritten = instructions.map((instruction, address) => {
      const { reads, writes, isTerminal } = operationOf(instruction);
      for (const target of this.jumps[address]) this.predecessors[target].push(address);
      if (!isTerminal) this.predecessors[address + 1].push(address);
      for (const register of reads?.(instruction) ?? []) this.addReader(register, address);
      return this.jumps[address].length > 0 && !isTerminal ? [] : (writes?.(instruction) ?? []);
    });
  }

  /** Whether the value that the register has before this instruction may still be read. */
  isLive(register: Register, address: number): boolean {
    const live = this.liveAddresses.get(register) ?? this.traceBack(register);
    return live.has(address);
  }

  private addReader(register: Register, address: number): void {
    const readers = this.readers.get(register);
    if (readers === undefined) this.readers.set(register, [address]);
    else readers.push(address);
  }

  private traceBack(register: Register): Set<number> {
    const live = new Set(this.readers.get(register));
    for (const address of live) {
      for (const before of this.predecessors[address])
        if (!this.overwritten[before].includes(register)) live.add(before);
    }
    this.liveAddresses.set(register, live);
    return live;
  }
}
