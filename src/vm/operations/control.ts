import { SqliteError } from '../../error.ts';
import { isTrue } from '../../storage/value/convert.ts';
import type { Label, Register } from '../instructions/operands.ts';
import type { Program } from '../instructions/program.ts';
import type { ControlInstruction } from '../instructions/query.ts';
import { Delivery, plainRowSource, toOutput } from '../runtime/output.ts';
import { storeOf } from '../stores/store-of.ts';
import { type Emitter, type OperationTable, Signal } from './operation.ts';

type Instruction = Exclude<ControlInstruction, { op: 'JumpIfCompare' | 'JumpIfSameKey' }>;

/** An expression for whether a register is true. */
export function truthSource(register: Register, emit: Emitter): string {
  const value = emit.register(register);
  return `(typeof ${value} === 'number' ? ${value} !== 0 : ${emit.bind(isTrue)}(${value}))`;
}

/** Where a Return can go: after each Gosub with its link. */
function returnSites(link: Register, program: Program): Label[] {
  return program.instructions.flatMap((each, at) =>
    each.op === 'Gosub' && each.link === link ? { address: at + 1 } : [],
  );
}

function resultRowSource(values: readonly Register[], emit: Emitter): string {
  const { run } = emit.frame;
  const self = emit.bind(run);
  const fill = values.map((value, i) => `${emit.bind(run.row)}[${i}] = ${emit.register(value)};`).join(' ');
  const object = plainRowSource(run.columnNames, (column) => {
    const value = emit.register(values[column]);
    return `typeof ${value} === 'number' ? ${value} : ${emit.bind(toOutput)}(${value})`;
  });
  return `const delivery = ${self}.delivery;
    if (delivery === ${Delivery.AllObjects} || delivery === ${Delivery.FirstObject}) {
      const object = ${object};
      if (delivery === ${Delivery.FirstObject}) { ${self}.object = object; return ${Signal.Row}; }
      ${self}.objects.add(object);
    } else {
      ${fill}
      if (delivery === ${Delivery.Pause}) ${emit.stop(Signal.Row)}
      ${self}.onRow(${emit.bind(run.row)});
    }`;
}

export const controlOperations: OperationTable<Instruction> = {
  Goto: {
    jumps: ({ to }) => [to],
    isTerminal: true,
    link:
      ({ to: { address } }) =>
      () =>
        address,
    compile: ({ to }, emit) => emit.jump(to),
  },

  JumpIf: {
    reads: ({ value }) => [value],
    jumps: ({ to }) => [to],
    link:
      ({ value, when, orNull, to: { address } }, { registers }, next) =>
      () => {
        const tested = registers[value];
        return (tested === null ? orNull : isTrue(tested) === when) ? address : next;
      },
    compile: ({ value, when, orNull, to }, emit) =>
      `if (${emit.register(value)} === null ? ${orNull} : ${when ? '' : '!'}${truthSource(value, emit)}) ${emit.jump(to)}`,
  },

  JumpIfNull: {
    takesSpan: () => true,
    reads: ({ value }) => [value],
    jumps: ({ to }) => [to],
    link:
      ({ value, when, to: { address } }, { registers }, next) =>
      () =>
        (registers[value] === null) === when ? address : next,
    compile: ({ value, when, to }, emit) =>
      `if (${emit.register(value)} ${when ? '===' : '!=='} null) ${emit.jump(to)}`,
  },

  Once: {
    reads: ({ flag }) => [flag],
    writes: ({ flag }) => [flag],
    jumps: ({ ifDone }) => [ifDone],
    link:
      ({ flag, ifDone: { address } }, { registers }, next) =>
      () => {
        const isDone = registers[flag] !== null;
        registers[flag] = 1;
        return isDone ? address : next;
      },
    compile: ({ flag, ifDone }, emit) => {
      const name = emit.register(flag);
      return `if (${name} !== null) { ${name} = 1; ${emit.jump(ifDone)} } ${name} = 1;`;
    },
  },

  Gosub: {
    writes: ({ link }) => [link],
    jumps: ({ to }) => [to],
    isTerminal: true,
    link:
      ({ link, to: { address } }, { registers }, next) =>
      () => {
        registers[link] = next;
        return address;
      },
    compile: ({ link, to }, emit) => `${emit.register(link)} = ${emit.next}; ${emit.jump(to)}`,
  },

  Return: {
    reads: ({ link }) => [link],
    jumps: ({ link }, program) => returnSites(link, program),
    isTerminal: true,
    link:
      ({ link }, { registers }) =>
      () =>
        registers[link] as number,
    compile: ({ link }, emit) => {
      const cases = returnSites(link, emit.frame.program).map((site) => `case ${site.address}: ${emit.jump(site)}`);
      return `switch (${emit.register(link)}) { ${cases.join(' ')} }`;
    },
  },

  SkipIfPositive: {
    reads: ({ counter }) => [counter],
    writes: ({ counter }) => [counter],
    jumps: ({ to }) => [to],
    link:
      ({ counter, to: { address } }, { registers }, next) =>
      () => {
        let count = registers[counter] as number | bigint;
        if (!(count > 0)) return next;
        registers[counter] = --count;
        return address;
      },
    compile: ({ counter, to }, emit) => {
      const count = emit.register(counter);
      return `if (${count} > 0) { ${count}--; ${emit.jump(to)} }`;
    },
  },

  CountDown: {
    reads: ({ counter }) => [counter],
    writes: ({ counter }) => [counter],
    jumps: ({ ifZero }) => [ifZero],
    link:
      ({ counter, ifZero: { address } }, { registers }, next) =>
      () => {
        let count = registers[counter] as number | bigint;
        if (!(count > 0)) return next;
        registers[counter] = --count;
        return count === 0 ? address : next;
      },
    compile: ({ counter, ifZero }, emit) => {
      const count = emit.register(counter);
      return `if (${count} > 0 && --${count} === 0) ${emit.jump(ifZero)}`;
    },
  },

  ResultRow: {
    reads: ({ values }) => values,
    link: ({ values }, frame, next) => {
      const { registers, run } = frame;
      return () => {
        for (let i = 0; i < values.length; i++) run.row[i] = registers[values[i]];
        if (!run.deliver()) return next;
        frame.resumeAt = next;
        return Signal.Row;
      };
    },
    compile: ({ values }, emit) => resultRowSource(values, emit),
  },

  Fail: {
    isTerminal: true,
    link:
      ({ code, message }) =>
      () => {
        throw new SqliteError(code, message);
      },
  },

  Invoke: {
    reads: ({ args }) => args,
    link: (instruction, frame, next) => () => {
      const rows = instruction.action(instruction.args.map((register) => frame.registers[register]));
      const results = instruction.results && storeOf(frame, instruction.results);
      for (const row of rows ?? []) results?.add(row);
      return next;
    },
  },

  Halt: {
    isTerminal: true,
    link: () => () => Signal.Halt,
    compile: (_, emit) => emit.stop(Signal.Halt),
  },
};
