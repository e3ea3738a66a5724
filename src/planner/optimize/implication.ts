// What follows from a filter's being true.
import type { ComparisonOperator } from '../../vm/instructions/query.ts';
import { bare, disjuncts, sameExpr } from '../bind/expr.ts';
import type { Expr } from '../bind/tree.ts';

type IsSubject = (expr: Expr) => boolean;

/** The operator that means the same with its operands swapped. */
export function mirrored(operator: ComparisonOperator): ComparisonOperator {
  switch (operator) {
    case '<':
      return '>';
    case '<=':
      return '>=';
    case '>':
      return '<';
    case '>=':
      return '<=';
    default:
      return operator;
  }
}

/** The expression is NULL wherever the subject is. */
function propagatesNull(expr: Expr, isSubject: IsSubject): boolean {
  if (isSubject(expr)) return true;
  const inArg = (arg: Expr): boolean => propagatesNull(arg, isSubject);
  switch (expr.kind) {
    case 'compare':
      return expr.operator !== 'is' && expr.operator !== 'is not' && expr.args.some(inArg);
    case 'unary':
    case 'arithmetic':
    case 'cast':
    case 'collate':
    case 'likelihood':
      return expr.args.some(inArg);
    case 'inList':
      return inArg(expr.args[0]);
    case 'and':
    case 'or':
      return expr.args.every(inArg);
    default:
      return false;
  }
}

/** The filter cannot be true where the subject is NULL. */
export function rejectsNull(filter: Expr, isSubject: IsSubject): boolean {
  const term = bare(filter);
  switch (term.kind) {
    case 'and':
      return term.args.some((arg) => rejectsNull(arg, isSubject));
    case 'or':
      return term.args.every((arg) => rejectsNull(arg, isSubject));
    case 'isNull':
      return term.negated && propagatesNull(term.args[0], isSubject);
    case 'truth':
      return !term.negated && propagatesNull(term.args[0], isSubject);
    case 'inQuery':
      return term.args.some((arg) => propagatesNull(arg, isSubject));
    case 'call':
      return term.function.pattern !== undefined && term.args.some((arg) => propagatesNull(arg, isSubject));
    default:
      return propagatesNull(term, isSubject);
  }
}

/** Wherever the filter is true, so is the predicate. False where that is not evident. */
export function implies(filter: Expr, predicate: Expr): boolean {
  const wanted = bare(predicate);
  if (sameExpr(filter, wanted)) return true;
  if (wanted.kind === 'compare') {
    return sameExpr(filter, { ...wanted, operator: mirrored(wanted.operator), args: wanted.args.toReversed() });
  }
  if (wanted.kind === 'or') return disjuncts(wanted).some((branch) => implies(filter, branch));
  return wanted.kind === 'isNull' && wanted.negated && rejectsNull(filter, (expr) => sameExpr(expr, wanted.args[0]));
}
