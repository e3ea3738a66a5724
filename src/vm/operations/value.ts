import { SqliteError } from '../../error.ts';
import { applyNumericAffinity, applyRealAffinity, applyTextAffinity, castValue } from '../../storage/value/affinity.ts';
import {
  add,
  bitAnd,
  bitNot,
  bitOr,
  concatenate,
  divide,
  multiply,
  negate,
  remainder,
  shiftLeft,
  shiftRight,
  subtract,
} from '../../storage/value/arithmetic.ts';
import { isTrue } from '../../storage/value/convert.ts';
import { type Affinity, isInteger, type Value } from '../../storage/value/value.ts';
import { dropSubtype } from '../functions/definition.ts';
import type { Register } from '../instructions/operands.ts';
import type { ArithmeticOperator, ValueInstruction } from '../instructions/query.ts';
import type { Frame } from '../runtime/frame.ts';
import type { Emitter, Handler, Operation, OperationTable } from './operation.ts';

type Instruction = Exclude<ValueInstruction, { op: 'Compare' }>;
type Conversion = { value: Register; affinity: Affinity; target: Register };
type UnaryRule = (value: Value) => Value;
type BinaryRule = (a: Value, b: Value) => Value;

const ARITHMETIC: Readonly<Record<Exclude<ArithmeticOperator, '||'>, BinaryRule>> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
  '%': remainder,
  '&': bitAnd,
  '|': bitOr,
  '<<': shiftLeft,
  '>>': shiftRight,
};

const unchanged: UnaryRule = (value) => value;
const not: UnaryRule = (value) => (value === null ? null : isTrue(value) ? 0 : 1);
const isFalse = (value: Value): boolean => value !== null && !isTrue(value);
const and: BinaryRule = (a, b) => (isFalse(a) || isFalse(b) ? 0 : a === null || b === null ? null : 1);
const or: BinaryRule = (a, b) => (isTrue(a) || isTrue(b) ? 1 : a === null || b === null ? null : 0);

const AFFINITIES: Readonly<Record<Affinity, UnaryRule>> = {
  none: unchanged,
  blob: unchanged,
  text: applyTextAffinity,
  numeric: applyNumericAffinity,
  integer: applyNumericAffinity,
  real: applyRealAffinity,
};

function arithmeticRule(operator: ArithmeticOperator, { session }: Frame): BinaryRule {
  if (operator !== '||') return ARITHMETIC[operator];
  const { encoding, limits } = session;
  return (a, b) => concatenate(a, b, encoding, limits.length);
}

/** An expression for the usual case, in which `x` holds the result, with type feedback of its own. */
function fastArithmetic(operator: ArithmeticOperator, a: string, b: string): string | undefined {
  const areInt32 = `(${a} | 0) === ${a} && (${b} | 0) === ${b}`;
  if (operator === '+') return `(x = ${a} + ${b}, ${areInt32} || Math.floor(x) < x)`;
  if (operator === '-') return `(x = ${a} - ${b}, ${areInt32} || Math.floor(x) < x)`;
  if (operator === '*') return `(x = ${a} * ${b} + 0, ${areInt32} ? Math.abs(x) < 2 ** 53 : Math.floor(x) < x)`;
  if (operator === '%') return `${areInt32} && ${a} >= 0 && ${b} > 0 && (x = ${a} % ${b}, true)`;
  return undefined;
}

/** An instruction that applies a rule to one register. `keeps` is a test for values that the rule leaves alone. */
function unary<I extends { value: Register; target: Register }>(
  ruleOf: (instruction: I, frame: Frame) => UnaryRule,
  keeps?: (instruction: I, value: string) => string | undefined,
): Operation<I> {
  return {
    reads: ({ value }) => [value],
    writes: ({ target }) => [target],
    link: (instruction, frame, next) => {
      const { value, target } = instruction;
      const { registers } = frame;
      const rule = ruleOf(instruction, frame);
      return () => {
        registers[target] = rule(registers[value]);
        return next;
      };
    },
    compile: (instruction, emit) => {
      const value = emit.register(instruction.value);
      const test = keeps?.(instruction, value);
      const call = `${emit.bind(ruleOf(instruction, emit.frame))}(${value})`;
      return `${emit.register(instruction.target)} = ${test === undefined ? call : `${test} ? ${value} : ${call}`};`;
    },
  };
}

function keptByAffinity({ affinity }: { affinity: Affinity }, value: string): string | undefined {
  if (affinity === 'text') return `typeof ${value} === 'string'`;
  if (affinity === 'real') return `typeof ${value} === 'number' && Math.floor(${value}) < ${value}`;
  return affinity === 'integer' || affinity === 'numeric' ? int32Test(value) : undefined;
}

function int32Test(value: string): string {
  return `typeof ${value} === 'number' && (${value} | 0) === ${value}`;
}

type Binary = { left: Register; right: Register; target: Register };

function linkBinary(rule: BinaryRule, { left, right, target }: Binary, { registers }: Frame, next: number): Handler {
  return () => {
    registers[target] = rule(registers[left], registers[right]);
    return next;
  };
}

function binarySource(rule: BinaryRule, { left, right }: Binary, emit: Emitter): string {
  return `${emit.bind(rule)}(${emit.register(left)}, ${emit.register(right)})`;
}

/** Gives null where the value is no integer and `isRequired` is not set. */
function exactInteger(value: Value, isRequired: boolean): Value {
  const number = applyNumericAffinity(value);
  if (isInteger(number)) return number;
  if (isRequired) throw new SqliteError('SQLITE_MISMATCH');
  return null;
}

export const valueOperations: OperationTable<Instruction> = {
  Copy: {
    reads: ({ value }) => [value],
    writes: ({ target }) => [target],
    link:
      ({ value, target }, { registers }, next) =>
      () => {
        registers[target] = registers[value];
        return next;
      },
    compile: ({ value, target }, emit) => `${emit.register(target)} = ${emit.register(value)};`,
  },

  Arithmetic: {
    reads: ({ left, right }) => [left, right],
    writes: ({ target }) => [target],
    link: (instruction, frame, next) =>
      linkBinary(arithmeticRule(instruction.operator, frame), instruction, frame, next),
    compile: (instruction, emit) => {
      const [a, b, target] = [instruction.left, instruction.right, instruction.target].map((each) =>
        emit.register(each),
      );
      const general = binarySource(arithmeticRule(instruction.operator, emit.frame), instruction, emit);
      const fast = fastArithmetic(instruction.operator, a, b);
      if (fast === undefined) return `${target} = ${general};`;
      return `let x; ${target} = typeof ${a} === 'number' && typeof ${b} === 'number' && ${fast} ? x : ${general};`;
    },
  },

  Logic: {
    reads: ({ left, right }) => [left, right],
    writes: ({ target }) => [target],
    link: (instruction, frame, next) => linkBinary(instruction.operator === 'and' ? and : or, instruction, frame, next),
    compile: (instruction, emit) =>
      `${emit.register(instruction.target)} = ${binarySource(instruction.operator === 'and' ? and : or, instruction, emit)};`,
  },

  Unary: unary(({ operator }) => (operator === '-' ? negate : operator === '~' ? bitNot : not)),
  Cast: unary<Conversion>(
    ({ affinity }, { session: { encoding } }) =>
      (value) =>
        castValue(value, affinity, encoding),
    keptByAffinity,
  ),
  ApplyAffinity: unary<Conversion>(({ affinity }) => AFFINITIES[affinity], keptByAffinity),
  DropSubtype: unary(() => dropSubtype),

  MustBeInteger: {
    reads: ({ value }) => [value],
    writes: ({ target }) => [target],
    jumps: ({ ifNot }) => (ifNot === undefined ? [] : [ifNot]),
    link:
      ({ value, target, ifNot }, { registers }, next) =>
      () => {
        const integer = exactInteger(registers[value], ifNot === undefined);
        if (integer === null && ifNot !== undefined) return ifNot.address;
        registers[target] = integer;
        return next;
      },
    compile: ({ value, target, ifNot }, emit) => {
      const given = emit.register(value);
      return `const x = ${int32Test(given)} ? ${given} : ${emit.bind(exactInteger)}(${given}, ${ifNot === undefined});
        ${ifNot === undefined ? '' : `if (x === null) ${emit.jump(ifNot)}`} ${emit.register(target)} = x;`;
    },
  },

  Call: {
    takesSpan: ({ function: called, args }, register) =>
      args.every((each, position) => each !== register || position === called.spanArgument),
    reads: ({ args }) => args,
    writes: ({ target }) => [target],
    link: ({ function: called, args, collation, pureContext, target }, frame, next) => {
      const { call } = called;
      const { registers } = frame;
      const site = frame.callSite(called, collation, pureContext);
      const [a, b, c] = args;
      const gather = frame.gather(args);
      return () => {
        if (args.length === 1) registers[target] = call(site, registers[a]) as Value;
        else if (args.length === 2) registers[target] = call(site, registers[a], registers[b]) as Value;
        else if (args.length === 3) registers[target] = call(site, registers[a], registers[b], registers[c]) as Value;
        else registers[target] = call(site, ...gather()) as Value;
        return next;
      };
    },
    compile: (instruction, emit) => {
      const site = emit.bind(emit.frame.callSite(instruction.function, instruction.collation, instruction.pureContext));
      const args = [site, ...instruction.args.map((register) => emit.register(register))];
      return `${emit.register(instruction.target)} = ${emit.bind(instruction.function.call)}(${args.join(', ')});`;
    },
  },
};
