// Code that computes an expression's value.

import { applyAffinity } from '../../storage/value/affinity.ts';
import { BINARY } from '../../storage/value/collation.ts';
import type { Affinity } from '../../storage/value/value.ts';
import type { Register } from '../../vm/instructions/operands.ts';
import type { Comparison } from '../../vm/instructions/query.ts';
import type { CallExpr, CompareExpr, ComparisonRule, Expr } from '../bind/tree.ts';
import { hasSubquery, isConstant } from '../bind/walk.ts';
import type { Generator } from './generator.ts';
import { emitIn } from './in-operator.ts';
import { emitExists, emitSubqueryRow } from './subquery.ts';

/** An operand of a comparison. A literal is converted now rather than for each row. */
function emitOperand(g: Generator, expr: Expr, { affinity }: ComparisonRule): Register {
  if (
    expr.kind !== 'literal' ||
    affinity === 'none' ||
    typeof expr.value !== (affinity === 'text' ? 'number' : 'string')
  ) {
    return g.value(expr);
  }
  return g.constant(applyAffinity(expr.value, affinity));
}

export function emitComparison(g: Generator, expr: CompareExpr): Comparison {
  const { operator, affinity, collation, args } = expr;
  return { operator, affinity, collation, left: emitOperand(g, args[0], expr), right: emitOperand(g, args[1], expr) };
}

function withoutSubtype(g: Generator, value: Register, target: Register | undefined, keepsSubtype: boolean): Register {
  if (keepsSubtype || !g.maySubtype(value)) return value;
  const plain = target ?? g.register();
  g.emit({ op: 'DropSubtype', value, target: plain });
  return plain;
}

/** Returns the register that holds the value, which is `target` only where that saves a copy. */
export function emitValue(g: Generator, expr: Expr, target: Register | undefined, keepsSubtype: boolean): Register {
  switch (expr.kind) {
    case 'literal':
      return g.constant(expr.value);
    case 'parameter':
      return g.input(expr.index);
    case 'column':
      return withoutSubtype(g, g.columnRegister(expr), target, keepsSubtype);
    case 'variable':
      return g.variables.get(expr.name) as Register;
    case 'let':
      g.variables.set(expr.name, g.value(expr.args[0]));
      return emitValue(g, expr.args[1], target, keepsSubtype);
    case 'collate':
    case 'likelihood':
      return emitValue(g, expr.args[0], target, keepsSubtype);
    case 'plain':
      return emitValue(g, expr.args[0], target, false);
    case 'subquery':
      return withoutSubtype(g, emitSubqueryRow(g, expr.query)[expr.column], target, keepsSubtype);
    case 'exists':
      return emitExists(g, expr.query);
    case 'fault':
      throw expr.error;
    case 'raise':
      g.onRaise(expr.action, expr.args.length > 0 ? g.value(expr.args[0]) : undefined);
      return g.constant(null);
    case 'unary':
      if (expr.operator === '+') return emitValue(g, expr.args[0], target, keepsSubtype);
  }
  if (g.runs > 1 && (expr.kind === 'call' || expr.kind === 'cast' || expr.kind === 'arithmetic') && isConstant(expr)) {
    const result = g.register();
    g.once(() => g.withRuns(1, () => emitComputation(g, expr, result, keepsSubtype)));
    return result;
  }
  const result = target ?? g.register();
  emitComputation(g, expr, result, keepsSubtype);
  return result;
}

function emitComputation(g: Generator, expr: Expr, target: Register, keepsSubtype: boolean): void {
  const { args } = expr;
  switch (expr.kind) {
    case 'unary':
      if (expr.operator !== '+') g.emit({ op: 'Unary', operator: expr.operator, value: g.value(args[0]), target });
      break;
    case 'arithmetic': {
      const left = emitValue(g, args[0], undefined, false);
      g.emit({ op: 'Arithmetic', operator: expr.operator, left, right: g.value(args[1]), target });
      break;
    }
    case 'compare':
      g.emit({ op: 'Compare', ...emitComparison(g, expr), target });
      break;
    case 'and':
    case 'or':
      emitLogic(g, expr.kind, args, target);
      break;
    case 'isNull':
    case 'truth':
      g.block((end) => {
        g.copy(g.constant(1), target);
        g.jumpIf(expr, true, false, end);
        g.copy(g.constant(0), target);
      });
      break;
    case 'cast':
      emitCast(g, g.value(args[0], keepsSubtype), expr.affinity, target);
      break;
    case 'real':
      g.emit({ op: 'ApplyAffinity', value: g.value(args[0]), affinity: 'real', target });
      break;
    case 'case':
      emitCase(g, args, target, keepsSubtype);
      break;
    case 'coalesce':
      g.block((end) => {
        for (const [i, arg] of args.entries()) {
          if (i > 0) g.emit({ op: 'JumpIfNull', value: target, when: false, to: end });
          g.valueInto(arg, target, keepsSubtype);
        }
      });
      if (keepsSubtype) g.markSubtyped(target);
      break;
    case 'call':
      emitCall(g, expr, target, keepsSubtype);
      break;
    case 'inList':
    case 'inQuery':
      emitIn(g, expr, target);
  }
}

/** A cast that changes nothing keeps the subtype. */
function emitCast(g: Generator, value: Register, affinity: Affinity, target: Register): void {
  const plain = withoutSubtype(g, value, undefined, false);
  g.emit({ op: 'Cast', value: plain, affinity, target });
  if (plain === value || affinity !== 'text') return;
  g.block((to) => {
    g.emit({
      op: 'JumpIfCompare',
      operator: 'is not',
      left: plain,
      right: target,
      affinity: 'none',
      collation: BINARY['UTF-8'],
      orNull: false,
      to,
    });
    g.copy(value, target);
  });
  g.markSubtyped(target);
}

/** As in SQLite, an operand is skipped only if it holds a subquery, and those come last. */
function emitLogic(g: Generator, operator: 'and' | 'or', operands: readonly Expr[], target: Register): void {
  g.block((end) => {
    let left = g.constant(Number(operator === 'and'));
    for (const operand of [...operands.filter((each) => !hasSubquery(each)), ...operands.filter(hasSubquery)]) {
      if (left === target && hasSubquery(operand))
        g.emit({ op: 'JumpIf', value: target, when: operator === 'or', orNull: false, to: end });
      g.emit({ op: 'Logic', operator, left, right: g.value(operand), target });
      left = target;
    }
  });
}

function emitCase(g: Generator, args: readonly Expr[], target: Register, keepsSubtype: boolean): void {
  g.block((end) => {
    for (let i = 0; i + 1 < args.length; i += 2) {
      g.block((nextBranch) => {
        g.jumpIf(args[i], false, true, nextBranch);
        g.valueInto(args[i + 1], target, keepsSubtype);
        g.emit({ op: 'Goto', to: end });
      });
    }
    g.valueInto(args[args.length - 1], target, keepsSubtype);
  });
  if (keepsSubtype) g.markSubtyped(target);
}

function emitCall(g: Generator, call: CallExpr, target: Register, keepsSubtype: boolean): void {
  const { collation, pureContext } = call;
  const args = g.values(call.args, call.function.readsSubtypes);
  g.emit({ op: 'Call', function: call.function, args, collation, pureContext, target });
  if (!call.function.returnsSubtype) return;
  if (keepsSubtype) g.markSubtyped(target);
  else g.emit({ op: 'DropSubtype', value: target, target });
}
