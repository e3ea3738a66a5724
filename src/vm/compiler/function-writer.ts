import type { Value } from '../../storage/value/value.ts';
import type { Label, Register } from '../instructions/operands.ts';
import { type Emitter, Signal } from '../operations/operation.ts';
import { operationOf } from '../operations/table.ts';
import type { Frame } from '../runtime/frame.ts';
import { nulls } from '../runtime/registers.ts';
import type { Flow } from './flow.ts';
import type { Region } from './region.ts';

/**
 * Writes a region as the source of a function from an entry's address to the next address or a Signal. Registers are
 * its locals: it loads the live ones from the frame on entry, and stores them where it leaves.
 */
export class FunctionWriter implements Emitter {
  readonly frame: Frame;
  /** The values of `k0`, `k1` and so on. */
  readonly bindings: unknown[] = [];
  next = 0;

  private readonly flow: Flow;
  private readonly region: Region;
  private readonly bindingNames = new Map<unknown, string>();
  private readonly locals = new Set<Register>();
  private readonly written = new Set<Register>();
  private head = 0;
  private segmentEnd = 0;

  constructor(frame: Frame, flow: Flow, region: Region) {
    this.frame = frame;
    this.flow = flow;
    this.region = region;
    for (const instruction of frame.program.instructions.slice(region.start, region.end)) {
      const { reads, writes } = operationOf(instruction);
      const [sources, targets] = [reads?.(instruction) ?? [], writes?.(instruction) ?? []];
      for (const register of targets) this.written.add(register);
      for (const register of [...sources, ...targets])
        if (this.constant(register) === undefined) this.locals.add(register);
    }
  }

  write(): string {
    const { entries, heads, end } = this.region;
    const declarations = [...this.locals].map((register) => `let r${register} = null;`);
    const loads = [...entries].map((entry) => `case ${entry}: ${this.load(this.liveAt(this.locals, entry))} break;`);
    const segments = heads.map((head, i) => this.segment(head, heads[i + 1] ?? end));
    return `return function program(pc) {
      ${declarations.join(' ')}
      switch (pc) { ${loads.join('\n')} }
      dispatch: for (;;) {
        switch (pc) { ${segments.join('\n')} }
        ${this.exit(end)}
      }
    };`;
  }

  register(register: Register): string {
    const constant = this.constant(register);
    if (constant === undefined) return `r${register}`;
    if (constant === null || (typeof constant === 'number' && Number.isSafeInteger(constant))) return `(${constant})`;
    return this.bind(constant);
  }

  constant(register: Register): Value | undefined {
    return this.frame.program.constants.get(register);
  }

  bind(value: unknown): string {
    const name = this.bindingNames.get(value) ?? `k${this.bindings.push(value) - 1}`;
    this.bindingNames.set(value, name);
    return name;
  }

  array(registers: readonly Register[]): string {
    const name = this.bind(nulls(registers.length));
    return `(${registers.map((register, i) => `${name}[${i}] = ${this.register(register)}, `).join('')}${name})`;
  }

  callHandler(): string {
    const { next, frame } = this;
    const instruction = frame.program.instructions[next - 1];
    const operation = operationOf(instruction);
    const targets = operation.writes?.(instruction) ?? [];
    const jumps = [...new Set(this.flow.jumps[next - 1])];
    // An instruction that jumps may leave its targets as they were.
    const inputs = [...(operation.reads?.(instruction) ?? []), ...(jumps.length > 0 ? targets : [])];
    const branches = jumps.map((address) => `if (to === ${address}) ${this.jump({ address })}`);
    return `${this.store(inputs.filter((register) => this.locals.has(register)))}
      const to = ${this.bind(operation.link(instruction, frame, next))}();
      if (to < 0) return to;
      ${this.load(targets)}
      ${branches.join(' ')}`;
  }

  jump({ address }: Label): string {
    if (address >= this.next && address < this.segmentEnd) return `break to${address};`;
    const watchdog = this.bind(this.frame.session.watchdog);
    const charge =
      address < this.next ? `if ((${watchdog}.fuel -= ${this.next - address}) < 0) ${watchdog}.check();` : '';
    if (!this.region.contains(address)) return `{ ${charge} ${this.exit(address)} }`;
    return address === this.head
      ? `{ ${charge} continue again; }`
      : `{ ${charge} pc = ${address}; continue dispatch; }`;
  }

  stop(signal: number): string {
    if (signal !== Signal.Row) return `return ${signal};`;
    const { next } = this;
    return `{ ${this.store(this.liveAt(this.written, next))} ${this.bind(this.frame)}.resumeAt = ${next}; return ${signal}; }`;
  }

  private segment(head: number, end: number): string {
    this.head = head;
    this.segmentEnd = end;
    const targets = this.region.targetsWithin(head, end);
    const lines = targets.map((target) => `to${target}: {`).reverse();
    for (let address = head; address < end; address++) {
      if (targets.includes(address)) lines.push('}');
      lines.push(`{ ${this.instruction(address)} }`);
    }
    return `case ${head}: again: for (;;) {\n${lines.join('\n')}\nbreak; }`;
  }

  private instruction(address: number): string {
    const instruction = this.frame.program.instructions[address];
    this.next = address + 1;
    return operationOf(instruction).compile?.(instruction, this) ?? this.callHandler();
  }

  private exit(address: number): string {
    return `${this.store(this.liveAt(this.written, address))} return ${address};`;
  }

  private liveAt(registers: ReadonlySet<Register>, address: number): Register[] {
    return [...registers].filter((register) => this.flow.isLive(register, address));
  }

  private load(registers: readonly Register[]): string {
    return registers.map((register) => `r${register} = ${this.bind(this.frame.registers)}[${register}];`).join(' ');
  }

  private store(registers: readonly Register[]): string {
    return registers.map((register) => `${this.bind(this.frame.registers)}[${register}] = r${register};`).join(' ');
  }
}
