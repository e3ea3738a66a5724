import type { Register } from '../instructions/operands.ts';
import type { StoreInstruction } from '../instructions/query.ts';
import { storeOf } from '../stores/store-of.ts';
import type { Emitter, OperationTable } from './operation.ts';

/** A sorter's method, or its twin for values that may be spans. */
function methodFor(name: 'add' | 'rejects', values: readonly Register[], emit: Emitter): string {
  return values.some((register) => emit.mayBeSpan(register)) ? `${name}WithSpans` : name;
}

export const storeOperations: OperationTable<Exclude<StoreInstruction, { op: 'Aggregate' }>> = {
  AddRow: {
    reads: ({ values }) => values,
    takesSpan: ({ cursor }) => cursor.kind === 'sorter',
    link: ({ cursor, values }, frame, next) => {
      const store = storeOf(frame, cursor);
      const gather = frame.gather(values);
      const { counters } = frame.run;
      const indexed = Number(cursor.kind === 'hash');
      return () => {
        store.add(gather());
        counters.autoIndexes += indexed;
        return next;
      };
    },
    compile: ({ cursor, values }, emit) => {
      const count = cursor.kind === 'hash' ? `${emit.bind(emit.frame.run.counters)}.autoIndexes++;` : '';
      const add = methodFor('add', values, emit);
      return `${emit.bind(storeOf(emit.frame, cursor))}.${add}(${emit.array(values)}); ${count}`;
    },
  },

  JumpIfNotKept: {
    reads: ({ key }) => key,
    jumps: ({ to }) => [to],
    takesSpan: () => true,
    link: ({ cursor, key, to: { address } }, frame, next) => {
      const sorter = storeOf(frame, cursor);
      const gather = frame.gather(key);
      return () => (sorter.rejects(gather()) ? address : next);
    },
    compile: ({ cursor, key, to }, emit) =>
      `if (${emit.bind(storeOf(emit.frame, cursor))}.${methodFor('rejects', key, emit)}(${emit.array(key)})) ${emit.jump(to)}`,
  },

  AddKey: {
    reads: ({ key }) => key,
    jumps: ({ ifPresent }) => (ifPresent === undefined ? [] : [ifPresent]),
    link: ({ cursor, key, ifPresent }, frame, next) => {
      const set = storeOf(frame, cursor);
      const gather = frame.gather(key);
      const address = ifPresent?.address ?? next;
      return () => (set.add(gather()) ? next : address);
    },
    compile: ({ cursor, key, ifPresent }, emit) => {
      const add = `${emit.bind(storeOf(emit.frame, cursor))}.add(${emit.array(key)})`;
      return ifPresent === undefined ? `${add};` : `if (!${add}) ${emit.jump(ifPresent)}`;
    },
  },

  JumpIfInSet: {
    reads: ({ key }) => key,
    jumps: ({ to }) => [to],
    link: ({ cursor, key, when, to: { address } }, frame, next) => {
      const set = storeOf(frame, cursor);
      const gather = frame.gather(key);
      return () => (set.has(gather()) === when ? address : next);
    },
    compile: ({ cursor, key, when, to }, emit) =>
      `if (${when ? '' : '!'}${emit.bind(storeOf(emit.frame, cursor))}.has(${emit.array(key)})) ${emit.jump(to)}`,
  },

  TestIn: {
    reads: ({ key }) => key,
    writes: ({ target }) => [target],
    link: ({ cursor, key, target }, frame, next) => {
      const { registers } = frame;
      const set = storeOf(frame, cursor);
      const gather = frame.gather(key);
      return () => {
        registers[target] = set.test(gather());
        return next;
      };
    },
    compile: ({ cursor, key, target }, emit) =>
      `${emit.register(target)} = ${emit.bind(storeOf(emit.frame, cursor))}.test(${emit.array(key)});`,
  },

  SeekHash: {
    reads: ({ key }) => key,
    jumps: ({ ifMissing }) => [ifMissing],
    link: ({ cursor, key, ifMissing: { address } }, frame, next) => {
      const hash = storeOf(frame, cursor);
      const gather = frame.gather(key);
      return () => (hash.seek(gather()) ? next : address);
    },
    compile: ({ cursor, key, ifMissing }, emit) =>
      `if (!${emit.bind(storeOf(emit.frame, cursor))}.seek(${emit.array(key)})) ${emit.jump(ifMissing)}`,
  },

  Dequeue: {
    jumps: ({ ifEmpty }) => [ifEmpty],
    link: ({ cursor, ifEmpty: { address } }, frame, next) => {
      const queue = storeOf(frame, cursor);
      return () => (queue.next() ? next : address);
    },
    compile: ({ cursor, ifEmpty }, emit) =>
      `if (!${emit.bind(storeOf(emit.frame, cursor))}.next()) ${emit.jump(ifEmpty)}`,
  },
};
