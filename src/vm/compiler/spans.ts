// Finds the columns whose text need not become a string.
import type { Register } from '../instructions/operands.ts';
import type { Instruction } from '../instructions/program.ts';
import { operationOf } from '../operations/table.ts';
import type { Flow } from './flow.ts';
import type { Region } from './region.ts';

/** Besides built-in functions: what can neither change a page nor move a cursor. */
const HARMLESS: ReadonlySet<Instruction['op']> = new Set([
  'Goto',
  'JumpIf',
  'JumpIfNull',
  'JumpIfCompare',
  'Compare',
  'Copy',
  'Arithmetic',
  'Unary',
  'Logic',
  'Cast',
  'DropSubtype',
  'ReadColumns',
  'ReadRowid',
  'ReadFields',
]);

function isHarmless(instruction: Instruction): boolean {
  if (instruction.op === 'Call') return instruction.function.isBuiltin === true;
  if (instruction.op === 'ReadFields' || instruction.op === 'ReadRowid') return instruction.cursor.kind !== 'virtual';
  if (instruction.op === 'Compare' || instruction.op === 'JumpIfCompare')
    return instruction.collation.hashKey !== undefined;
  if (instruction.op === 'AddRow' || instruction.op === 'JumpIfNotKept')
    return instruction.cursor.key.every(({ collation }) => collation.hashKey !== undefined);
  return HARMLESS.has(instruction.op);
}

/**
 * The instructions that read the value that the one at `address` gives a register, provided that each can take a
 * TextSpan, and that the page stays as it is and the value stays in this function until the last of them.
 */
export function spanReaders(flow: Flow, region: Region, address: number, register: Register): number[] | undefined {
  const readers: number[] = [];
  const reached = new Set([address + 1]);
  for (const at of reached) {
    if (!flow.isLive(register, at)) continue;
    const instruction = flow.instructions[at];
    const { reads, writes, isTerminal, takesSpan } = operationOf(instruction);
    if (at <= address || !region.addresses.has(at) || region.entries.has(at) || !isHarmless(instruction))
      return undefined;
    if (reads?.(instruction).includes(register)) {
      if (!takesSpan?.(instruction, register)) return undefined;
      readers.push(at);
    }
    if (writes?.(instruction).includes(register)) continue;
    for (const next of isTerminal ? flow.jumps[at] : [at + 1, ...flow.jumps[at]]) reached.add(next);
  }
  return readers;
}
