// Computes what depends on literals alone, and drops filters that always hold.
import { add, divide, multiply, negate, subtract } from '../../storage/value/arithmetic.ts';
import { isTrue } from '../../storage/value/convert.ts';
import type { Value } from '../../storage/value/value.ts';
import type { ArithmeticOperator } from '../../vm/instructions/query.ts';
import { literal } from '../bind/expr.ts';
import { compareWith } from '../bind/traits.ts';
import type { Expr, SelectQuery } from '../bind/tree.ts';
import { mapArgs, ownExpressions, rewriteOwnExpressions } from '../bind/walk.ts';

/** The operators that cannot fail. Other constant expressions are computed once, when a run first needs them. */
const RULES: Partial<Record<ArithmeticOperator, (a: Value, b: Value) => Value>> = {
  '+': add,
  '-': subtract,
  '*': multiply,
  '/': divide,
};

export function fold(original: Expr): Expr {
  if (original.args.length === 0) return original;
  const expr = mapArgs(original, fold);
  if (expr.kind !== 'inList' && expr.kind !== 'unary' && expr.kind !== 'arithmetic') return expr;
  const [first, second] = expr.args;
  if (expr.kind === 'inList' && expr.args.length === 2) return compareWith('=', first, second, expr);
  if (first.kind !== 'literal' || typeof first.value === 'object') return expr;
  if (expr.kind === 'unary' && expr.operator === '-') return literal(negate(first.value));
  if (expr.kind !== 'arithmetic' || second.kind !== 'literal' || second.value instanceof Uint8Array) return expr;
  const rule = RULES[expr.operator];
  return rule ? literal(rule(first.value, second.value)) : expr;
}

function canFail(term: Expr): boolean {
  return term.kind !== 'literal' || !isTrue(term.value);
}

export function foldConstants(query: SelectQuery): void {
  if (ownExpressions(query).some((expr) => fold(expr) !== expr)) rewriteOwnExpressions(query, fold);
  if (!query.where.every(canFail)) query.where = query.where.filter(canFail);
  if (!query.having.every(canFail)) query.having = query.having.filter(canFail);
}
