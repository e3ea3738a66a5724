import type { WriteInstruction } from '../instructions/write.ts';
import type { OperationTable } from './operation.ts';
import { constraintOperations } from './write-constraint.ts';
import { statementOperations } from './write-statement.ts';
import { treeOperations } from './write-tree.ts';

export const writeOperations: OperationTable<WriteInstruction> = {
  ...treeOperations,
  ...constraintOperations,
  ...statementOperations,
};
