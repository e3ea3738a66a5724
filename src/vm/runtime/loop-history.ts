// How long the loops of earlier statements ran. SQL that is planned anew each time starts cold each time, although
// the host still has the optimised code for its loops, which it finds by their source.
import type { Program } from '../instructions/program.ts';
import type { Session } from '../session/session.ts';

const MAX_LOOPS = 256;

const histories = new WeakMap<Session, Map<number, number>>();
const likenesses = new WeakMap<Program, number>();

/** Adds to the steps that this loop has run in all programs like this one, and returns their total. */
export function recordSteps(session: Session, program: Program, head: number, steps: number): number {
  const history = histories.get(session) ?? new Map<number, number>();
  histories.set(session, history);
  const loop = mix(likenessOf(program), head);
  const total = (history.get(loop) ?? 0) + steps;
  if (steps === 0) return total;
  if (history.size === MAX_LOOPS && !history.has(loop)) history.clear();
  history.set(loop, total);
  return total;
}

/** A hash that programs share if they compile to the same source. A false match only has a loop compiled early. */
function likenessOf(program: Program): number {
  let hash = likenesses.get(program);
  if (hash !== undefined) return hash;
  hash = program.instructions.reduce(mixOperands, 0);
  for (const { source } of program.constants) if (typeof source === 'number') hash = mixText(hash, String(source));
  likenesses.set(program, hash);
  return hash;
}

/** Takes in plain operands and lists of them, but not the cursors, functions and so on that they refer to. */
function mixOperands(seed: number, operands: object): number {
  let hash = seed;
  for (const operand of Object.values(operands)) {
    hash = Array.isArray(operand) ? operand.reduce(mixItem, hash) : mixPlain(hash, operand);
  }
  return hash;
}

function mixItem(hash: number, item: unknown): number {
  const isRecord = typeof item === 'object' && item !== null && !ArrayBuffer.isView(item);
  return isRecord ? Object.values(item).reduce(mixPlain, hash) : mixPlain(hash, item);
}

function mixPlain(hash: number, value: unknown): number {
  if (typeof value === 'string') return mixText(hash, value);
  return mix(hash, typeof value === 'number' ? value : Number(value === true));
}

function mixText(seed: number, text: string): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

function mix(hash: number, word: number): number {
  return Math.imul(hash ^ word, 0x01000193) + 1;
}
