import { applyTextAffinity } from '../../storage/value/affinity.ts';
import { BINARY, type Collation } from '../../storage/value/collation.ts';
import { compareField, compareValues } from '../../storage/value/compare.ts';
import { parseNumber } from '../../storage/value/number-text.ts';
import { TextSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import { decodeSpan } from '../functions/declare.ts';
import type { Comparison, ComparisonOperator, QueryInstruction } from '../instructions/query.ts';
import type { Emitter, Handler, OperationTable } from './operation.ts';

type Instruction = Extract<QueryInstruction, { op: 'Compare' | 'JumpIfCompare' | 'JumpIfSameKey' }>;

const LESS = 1;
const EQUAL = 2;
const GREATER = 4;
const UNKNOWN = 8;

/** The outcomes for which each operator holds, and how JavaScript spells it. */
const OPERATORS: Readonly<Record<ComparisonOperator, readonly [number, string]>> = {
  '=': [EQUAL, '==='],
  is: [EQUAL, '==='],
  '<>': [LESS | GREATER, '!=='],
  'is not': [LESS | GREATER, '!=='],
  '<': [LESS, '<'],
  '<=': [LESS | EQUAL, '<='],
  '>': [GREATER, '>'],
  '>=': [GREATER | EQUAL, '>='],
};

function asNumber(value: Value): Value {
  return typeof value === 'string' ? (parseNumber(value) ?? value) : value;
}

/** One of the four outcomes. */
function outcomeOf(a: Value, b: Value, { operator, affinity, collation }: Comparison): number {
  if (a === null || b === null) {
    if (operator !== 'is' && operator !== 'is not') return UNKNOWN;
    return a === b ? EQUAL : LESS;
  }
  const order = compareWithAffinity(a, b, affinity, collation);
  return order < 0 ? LESS : order > 0 ? GREATER : EQUAL;
}

function compareWithAffinity(a: Value, b: Value, affinity: Comparison['affinity'], collation: Collation): number {
  if (affinity === 'numeric') return compareValues(asNumber(a), asNumber(b), collation);
  if (affinity === 'text' && (typeof a === 'string') !== (typeof b === 'string')) {
    return compareValues(applyTextAffinity(a), applyTextAffinity(b), collation);
  }
  return compareValues(a, b, collation);
}

function truthOf(a: Value, b: Value, comparison: Comparison): Value {
  const outcome = outcomeOf(a, b, comparison);
  return outcome === UNKNOWN ? null : outcome & OPERATORS[comparison.operator][0] ? 1 : 0;
}

/** One shape for every comparison, whatever instruction it came in. */
function ruleOf({ operator, left, right, affinity, collation }: Comparison): Comparison {
  return { operator, left, right, affinity, collation };
}

function linkJump(comparison: Comparison, orNull: boolean, registers: Value[], to: number, next: number): Handler {
  const { left, right } = comparison;
  const wanted = OPERATORS[comparison.operator][0] | (orNull ? UNKNOWN : 0);
  const ifLess = wanted & LESS ? to : next;
  const ifEqual = wanted & EQUAL ? to : next;
  const ifGreater = wanted & GREATER ? to : next;
  return () => {
    const a = registers[left];
    const b = registers[right];
    if (typeof a === 'number' && typeof b === 'number') return a < b ? ifLess : a > b ? ifGreater : ifEqual;
    return outcomeOf(a, b, comparison) & wanted ? to : next;
  };
}

/** Conditions under which a plain JavaScript test gives the answer, each with that test. */
function fastPaths(comparison: Comparison, emit: Emitter): [condition: string, test: string][] {
  const { left, right, affinity, collation } = comparison;
  const [a, b] = [emit.register(left), emit.register(right)];
  const constants = [emit.constant(left), emit.constant(right)].filter((value) => value !== undefined);
  const operator = OPERATORS[comparison.operator][1];
  const paths: [string, string][] = [];
  const isSpan = (value: string): string => `${value} instanceof ${emit.bind(TextSpan)}`;
  if (emit.mayBeSpan(left))
    paths.push([`${isSpan(a)} && typeof ${b} === 'string'`, `${a}.compare(${b}) ${operator} 0`]);
  if (emit.mayBeSpan(right))
    paths.push([`${isSpan(b)} && typeof ${a} === 'string'`, `0 ${operator} ${b}.compare(${a})`]);
  if (emit.mayBeSpan(left) && emit.mayBeSpan(right)) {
    paths.push([`${isSpan(a)} && ${isSpan(b)}`, `${a}.compareSpan(${b}) ${operator} 0`]);
  }
  if (constants.every((value) => typeof value === 'number')) {
    paths.push([`typeof ${a} === 'number' && typeof ${b} === 'number'`, `${a} ${operator} ${b}`]);
  }
  if (!constants.every((value) => typeof value === 'string')) return paths;
  const areTexts = `typeof ${a} === 'string' && typeof ${b} === 'string'`;
  const isEquality = collation.isBinary && operator.length === 3;
  // A constant that is no number is equal to no other text, whether that is one or not.
  const staysText = constants.some((value) => asNumber(value) === value);
  if (isEquality && (affinity !== 'numeric' || staysText)) paths.push([areTexts, `${a} ${operator} ${b}`]);
  else if (affinity !== 'numeric') paths.push([areTexts, `${emit.bind(collation.compare)}(${a}, ${b}) ${operator} 0`]);
  return paths;
}

function operandsSource(comparison: Comparison, emit: Emitter): string {
  const operands = [comparison.left, comparison.right].map((register) =>
    emit.mayBeSpan(register) ? `${emit.bind(decodeSpan)}(${emit.register(register)})` : emit.register(register),
  );
  return `${operands.join(', ')}, ${emit.bind(ruleOf(comparison))}`;
}

function takesSpan({ collation, affinity }: Comparison): boolean {
  return collation === BINARY['UTF-8'] && affinity !== 'numeric';
}

export const comparisonOperations: OperationTable<Instruction> = {
  Compare: {
    takesSpan,
    reads: ({ left, right }) => [left, right],
    writes: ({ target }) => [target],
    link: (instruction, { registers }, next) => {
      const { left, right, target } = instruction;
      const rule = ruleOf(instruction);
      return () => {
        registers[target] = truthOf(registers[left], registers[right], rule);
        return next;
      };
    },
    compile: (instruction, emit) => {
      const fast = fastPaths(instruction, emit).map(([condition, test]) => `${condition} ? (${test} ? 1 : 0) : `);
      const general = `${emit.bind(truthOf)}(${operandsSource(instruction, emit)})`;
      return `${emit.register(instruction.target)} = ${fast.join('')}${general};`;
    },
  },

  JumpIfCompare: {
    takesSpan,
    reads: ({ left, right }) => [left, right],
    jumps: ({ to }) => [to],
    link: (instruction, { registers }, next) =>
      linkJump(ruleOf(instruction), instruction.orNull, registers, instruction.to.address, next),
    compile: (instruction, emit) => {
      const fast = fastPaths(instruction, emit).map(([condition, test]) => `${condition} ? ${test} : `);
      const wanted = OPERATORS[instruction.operator][0] | (instruction.orNull ? UNKNOWN : 0);
      const general = `(${emit.bind(outcomeOf)}(${operandsSource(instruction, emit)}) & ${wanted}) !== 0`;
      return `if (${fast.join('')}${general}) ${emit.jump(instruction.to)}`;
    },
  },

  JumpIfSameKey: {
    reads: ({ left, right }) => [...left, ...right],
    jumps: ({ to }) => [to],
    link:
      ({ left, right, key, to: { address } }, { registers }, next) =>
      () => {
        for (let i = 0; i < left.length; i++) {
          if (compareField(registers[left[i]], registers[right[i]], key[i]) !== 0) return next;
        }
        return address;
      },
    compile: ({ left, right, key, to }, emit) => {
      const tests = left.map((register, i) => {
        const [a, b] = [emit.register(register), emit.register(right[i])];
        return `(${a} === ${b} || ${emit.bind(compareField)}(${a}, ${b}, ${emit.bind(key[i])}) === 0)`;
      });
      return `if (${['true', ...tests].join(' && ')}) ${emit.jump(to)}`;
    },
  },
};
