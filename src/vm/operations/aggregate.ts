import type { Register } from '../instructions/operands.ts';
import type { StoreInstruction } from '../instructions/query.ts';
import type { InputLayout } from '../stores/groups.ts';
import { storeOf } from '../stores/store-of.ts';
import { truthSource } from './control.ts';
import type { Emitter, OperationTable } from './operation.ts';

type Instruction = Extract<StoreInstruction, { op: 'Aggregate' }>;

/** All that the instruction reads, as the one row that the store takes. */
function inputRow({ key, carried, inputs }: Instruction): { row: Register[]; layouts: InputLayout[] } {
  const row = [...key, ...carried];
  const layouts = inputs.map(({ values, filter }) => {
    const at = row.length;
    row.push(...values);
    if (filter !== undefined) row.push(filter);
    return { at, count: values.length, hasFilter: filter !== undefined };
  });
  return { row, layouts };
}

/** Each aggregate has a call of its own, which V8 can inline. */
function accumulateSource({ cursor, carried, inputs }: Instruction, store: string, emit: Emitter): string {
  const steps = inputs.map(({ values, filter }, i) => {
    const args = values.map((register) => emit.register(register));
    const call = `accumulators[group * ${inputs.length} + ${i}].step(${args.join(', ')})`;
    const step = cursor.aggregates[i].function.extreme === undefined ? `${call};` : `carries = ${call} !== false;`;
    return filter === undefined ? step : `if (${truthSource(filter, emit)}) ${step}`;
  });
  const copies = carried.map(
    (each, i) => `${store}.carried[group * ${carried.length} + ${i}] = ${emit.register(each)};`,
  );
  return `const accumulators = ${store}.accumulators;
    let carries = ${store}.isFresh;
    ${steps.join('\n')}
    if (carries) { ${copies.join(' ')} }`;
}

export const aggregateOperations: OperationTable<Instruction> = {
  Aggregate: {
    reads: (instruction) => inputRow(instruction).row,
    link: (instruction, frame, next) => {
      const store = storeOf(frame, instruction.cursor);
      const { row, layouts } = inputRow(instruction);
      const gather = frame.gather(row);
      return () => {
        store.add(gather(), layouts);
        return next;
      };
    },
    compile: (instruction, emit) => {
      const { key, carried, cursor } = instruction;
      const store = emit.bind(storeOf(emit.frame, cursor));
      const accumulate = accumulateSource(instruction, store, emit);
      if (key.length + carried.length === 0) return `const group = 0; ${accumulate}`;
      const { row, layouts } = inputRow(instruction);
      return `const group = ${store}.groupOf(${emit.array(key)});
        if (group < 0) ${store}.postpone(${emit.array(row)}, ${emit.bind(layouts)});
        else { ${accumulate} }
        if (${store}.isFresh) ${store}.weigh(${emit.array(row)});`;
    },
  },
};
