import type { Cursor } from '../instructions/operands.ts';
import type { Instruction, Program } from '../instructions/program.ts';

/** Whether a program that only reads can be started again unnoticed, because it calls no code of the user's. */
export function isRepeatable(program: Program): boolean {
  return !program.instructions.some(callsOut) && !program.cursors.some(holdsCallbacks);
}

function callsOut(instruction: Instruction): boolean {
  return instruction.op === 'Invoke' || (instruction.op === 'Call' && !instruction.function.isBuiltin);
}

function holdsCallbacks(cursor: Cursor): boolean {
  if (cursor.kind === 'groups') return cursor.aggregates.some((each) => !each.function.isBuiltin);
  if (cursor.kind === 'window') return cursor.functions.some((each) => !each.function.isBuiltin);
  return cursor.kind === 'virtual';
}
