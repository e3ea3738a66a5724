// A program as EXPLAIN lists it. The columns are SQLite's, but the instructions are ours.

import { quoteText } from '../names.ts';
import { toText } from '../storage/value/convert.ts';
import type { Value } from '../storage/value/value.ts';
import type { Instruction, Program } from './instructions/program.ts';
import { operationOf } from './operations/table.ts';
import { byRegister } from './runtime/registers.ts';

export const EXPLAIN_COLUMNS: readonly string[] = ['addr', 'opcode', 'p1', 'p2', 'p3', 'p4', 'p5', 'comment'];

/** These may hold themselves, thousands of rows, or the planner's trees. */
const UNLISTED_OPERANDS: ReadonlySet<string> = new Set(['exclusive', 'rows', 'expr']);

/**
 * p1 is the cursor, p2 the address jumped to, p3 the first register written, p4 the other operands by name, and the
 * comment gives the constants and inputs read. Triggers' programs follow the main one, each numbered from 0.
 */
export function explainProgram(main: Program): Value[][] {
  const programs = new Set([main]);
  const rows: Value[][] = [];
  for (const program of programs) {
    const [inputs, constants] = [byRegister(program.inputs), byRegister(program.constants)];
    for (const [address, instruction] of program.instructions.entries()) {
      const { reads, writes, jumps } = operationOf(instruction);
      const { op, ...operands } = instruction;
      const known = [...new Set(reads?.(instruction))].flatMap((register) => {
        const constant = constants.get(register);
        if (constant !== undefined) return `r${register}=${spell(constant)}`;
        return inputs.has(register) ? `r${register}=input ${inputs.get(register)}` : [];
      });
      const jump = jumps?.(instruction, program)[0]?.address ?? 0;
      const target = writes?.(instruction)[0] ?? 0;
      const details = describeFields(operands, programs);
      rows.push([address, op, cursorOf(instruction), jump, target, details || null, 0, known.join(' ') || null]);
    }
  }
  return rows;
}

function cursorOf(instruction: Instruction): number {
  return 'cursor' in instruction ? instruction.cursor.id : 0;
}

function spell(value: Value): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `blob(${value.length})`;
  return typeof value === 'string' ? quoteText(value) : toText(value);
}

function describeFields(fields: object, programs: Set<Program>): string {
  return Object.entries(fields)
    .filter(([name]) => !UNLISTED_OPERANDS.has(name))
    .filter(([, value]) => value !== undefined && value !== null && value !== false && typeof value !== 'function')
    .map(([name, value]) => (value === true ? name : `${name}=${describe(value, programs)}`))
    .join(' ');
}

function describe(operand: unknown, programs: Set<Program>): string {
  if (typeof operand !== 'object' || operand === null) return String(operand);
  if (Array.isArray(operand)) return `[${operand.map((each) => describe(each, programs)).join(', ')}]`;
  if (operand instanceof Uint8Array) return spell(operand);
  if ('address' in operand) return `@${operand.address}`;
  if ('instructions' in operand) return `program ${[...programs.add(operand as Program)].indexOf(operand as Program)}`;
  return 'name' in operand && !('program' in operand) ? String(operand.name) : `(${describeFields(operand, programs)})`;
}
