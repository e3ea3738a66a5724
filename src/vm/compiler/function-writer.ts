import type { Value } from '../../storage/value/value.ts';
import type { Label, Register } from '../instructions/operands.ts';
import { type Emitter, Signal } from '../operations/operation.ts';
import { operationOf } from '../operations/table.ts';
import type { Frame } from '../runtime/frame.ts';
import { byRegister, nulls } from '../runtime/registers.ts';
import type { Flow } from './flow.ts';
import type { Region, Segment } from './region.ts';
import { spanReaders } from './spans.ts';

/**
 * Writes a region as the source of a function from an entry's address to the next address or a Signal. Registers are
 * its locals: it loads the live ones from the frame on entry, and stores them where it leaves. It also leaves, at the
 * head of a loop, whenever the watchdog's fuel runs out. All ways out share their code, which V8 has then seen run.
 */
export class FunctionWriter implements Emitter {
  readonly frame: Frame;
  /** The values of `k0`, `k1` and so on. */
  readonly bindings: unknown[] = [];
  next = 0;

  private readonly flow: Flow;
  private readonly region: Region;
  private readonly constants: ReadonlyMap<Register, Value>;
  private readonly bindingNames = new Map<unknown, string>();
  private readonly locals = new Set<Register>();
  private readonly written = new Set<Register>();
  private readonly exits = new Set<number>();
  /** By register: the instructions that may find a TextSpan in it. */
  private readonly spanUses = new Map<Register, number[]>();
  private current: Segment;

  constructor(frame: Frame, flow: Flow, region: Region) {
    this.frame = frame;
    this.constants = byRegister(frame.program.constants);
    this.flow = flow;
    this.region = region;
    this.current = region.segments[0];
    for (const address of region.addresses) {
      const instruction = flow.instructions[address];
      const { reads, writes } = operationOf(instruction);
      const [sources, targets] = [reads?.(instruction) ?? [], writes?.(instruction) ?? []];
      for (const register of targets) this.written.add(register);
      for (const register of [...sources, ...targets])
        if (this.constant(register) === undefined) this.locals.add(register);
    }
  }

  write(): string {
    const { entries, segments } = this.region;
    const declarations = [...this.locals].map((register) => `let r${register} = null;`);
    const cases = segments.map((segment) => this.segment(segment));
    return `return function program(pc) {
      ${declarations.join(' ')}
      ${this.load(this.liveAt(this.locals, [...entries]))}
      dispatch: for (;;) switch (pc) { ${cases.join('\n')} }
      ${this.store(this.liveAt(this.written, [...this.exits]))}
      return pc;
    };`;
  }

  register(register: Register): string {
    const constant = this.constant(register);
    if (constant === undefined) return `r${register}`;
    if (constant === null || (typeof constant === 'number' && Number.isSafeInteger(constant))) return `(${constant})`;
    return this.bind(constant);
  }

  constant(register: Register): Value | undefined {
    return this.constants.get(register);
  }

  keepsSpan(register: Register): boolean {
    const readers = spanReaders(this.flow, this.region, this.next - 1, register);
    if (readers !== undefined) this.spanUses.set(register, [...(this.spanUses.get(register) ?? []), ...readers]);
    return readers !== undefined;
  }

  mayBeSpan(register: Register): boolean {
    return this.spanUses.get(register)?.includes(this.next - 1) ?? false;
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
      ${operation.isTerminal ? 'if (to < 0) return to;' : ''}
      ${this.load(targets)}
      ${branches.join(' ')}`;
  }

  jump({ address }: Label): string {
    if (!this.region.addresses.has(address)) return this.exit(address);
    const { addresses, targets } = this.current;
    if (address >= this.next)
      return targets.includes(address) ? `break to${address};` : `{ pc = ${address}; continue dispatch; }`;
    const fuel = `${this.bind(this.frame.session.watchdog)}.fuel`;
    const go = address === addresses[0] ? 'continue again;' : `pc = ${address}; continue dispatch;`;
    return `{ if ((${fuel} -= ${this.next - address}) < 0) ${this.exit(address)} ${go} }`;
  }

  stop(signal: number): string {
    if (signal !== Signal.Row) return `return ${signal};`;
    const { next } = this;
    return `{ ${this.store(this.liveAt(this.written, [next]))} ${this.bind(this.frame)}.resumeAt = ${next}; return ${signal}; }`;
  }

  private segment(segment: Segment): string {
    const { addresses, targets } = segment;
    this.current = segment;
    const lines = targets.map((target) => `to${target}: {`).reverse();
    for (const address of addresses) {
      if (targets.includes(address)) lines.push('}');
      lines.push(this.instruction(address));
    }
    return `case ${addresses[0]}: again: for (;;) {\n${lines.join('\n')}\nbreak; }`;
  }

  private instruction(address: number): string {
    const instruction = this.flow.instructions[address];
    const { compile, isTerminal } = operationOf(instruction);
    this.next = address + 1;
    const source = compile?.(instruction, this) ?? this.callHandler();
    return `{ ${source} } ${isTerminal || this.region.addresses.has(this.next) ? '' : this.exit(this.next)}`;
  }

  private exit(address: number): string {
    this.exits.add(address);
    return `{ pc = ${address}; break dispatch; }`;
  }

  private liveAt(registers: ReadonlySet<Register>, addresses: readonly number[]): Register[] {
    return [...registers].filter((register) => addresses.some((address) => this.flow.isLive(register, address)));
  }

  private load(registers: readonly Register[]): string {
    return registers.map((register) => `r${register} = ${this.bind(this.frame.registers)}[${register}];`).join(' ');
  }

  private store(registers: readonly Register[]): string {
    return registers.map((register) => `${this.bind(this.frame.registers)}[${register}] = r${register};`).join(' ');
  }
}
