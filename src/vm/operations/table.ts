import type { Instruction } from '../instructions/program.ts';
import { aggregateOperations } from './aggregate.ts';
import { comparisonOperations } from './comparison.ts';
import { controlOperations } from './control.ts';
import type { Operation, OperationTable } from './operation.ts';
import { readColumnsOperations } from './read-columns.ts';
import { scanOperations } from './scan.ts';
import { storeOperations } from './store.ts';
import { valueOperations } from './value.ts';
import { writeOperations } from './write.ts';

const operations: OperationTable<Instruction> = {
  ...controlOperations,
  ...comparisonOperations,
  ...valueOperations,
  ...scanOperations,
  ...readColumnsOperations,
  ...storeOperations,
  ...aggregateOperations,
  ...writeOperations,
};

export function operationOf(instruction: Instruction): Operation<Instruction> {
  return operations[instruction.op] as Operation<Instruction>;
}
