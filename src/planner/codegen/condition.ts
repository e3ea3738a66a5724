// Code that branches on an expression without computing its value.
import { truthValue } from '../../storage/value/convert.ts';
import type { Label } from '../../vm/instructions/operands.ts';
import type { ComparisonOperator } from '../../vm/instructions/query.ts';
import type { Expr } from '../bind/tree.ts';
import { emitComparison } from './expression.ts';
import type { Generator } from './generator.ts';
import { expandedList } from './in-operator.ts';

const OPPOSITE: Record<ComparisonOperator, ComparisonOperator> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  is: 'is not',
  'is not': 'is',
};

/** Jumps where the expression's truth is `when`, and on NULL where `orNull`. */
export function emitJumpIf(g: Generator, expr: Expr, when: boolean, orNull: boolean, to: Label): void {
  const [operand] = expr.args;
  if (expr.kind === 'compare') {
    const { left, right, affinity, collation } = emitComparison(g, expr);
    const operator = when ? expr.operator : OPPOSITE[expr.operator];
    g.emit({ op: 'JumpIfCompare', operator, left, right, affinity, collation, orNull, to });
  } else if (expr.kind === 'and' || expr.kind === 'or') {
    emitJumpOnLogic(g, expr, when, orNull, to);
  } else if (expr.kind === 'isNull') {
    g.emit({ op: 'JumpIfNull', value: g.value(operand), when: when !== expr.negated, to });
  } else if (expr.kind === 'truth') {
    const isWanted = when !== expr.negated;
    emitJumpIf(g, operand, isWanted === expr.value, !isWanted, to);
  } else if (expr.kind === 'unary' && expr.operator === 'not') {
    emitJumpIf(g, operand, !when, orNull, to);
  } else if (expr.kind === 'collate' || expr.kind === 'likelihood') {
    emitJumpIf(g, operand, when, orNull, to);
  } else if (expr.kind === 'let') {
    g.variables.set(expr.name, g.value(operand));
    emitJumpIf(g, expr.args[1], when, orNull, to);
  } else if (expr.kind === 'literal') {
    const truth = truthValue(expr.value);
    if (truth === null ? orNull : truth === when) g.emit({ op: 'Goto', to });
  } else {
    const expanded = expr.kind === 'inList' && expandedList(expr);
    if (expanded) emitJumpIf(g, expanded, when, orNull, to);
    else g.emit({ op: 'JumpIf', value: g.value(expr), when, orNull, to });
  }
}

function emitJumpOnLogic(g: Generator, { kind, args }: Expr, when: boolean, orNull: boolean, to: Label): void {
  if (when === (kind === 'or')) {
    for (const arg of args) emitJumpIf(g, arg, when, orNull, to);
    return;
  }
  // Every operand must agree, so the first that does not settles it.
  const settled = g.label();
  for (let i = 0; i < args.length - 1; i++) emitJumpIf(g, args[i], !when, !orNull, settled);
  emitJumpIf(g, args[args.length - 1], when, orNull, to);
  g.place(settled);
}
