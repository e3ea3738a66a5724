// (a AND b) OR (a AND c) becomes a AND (b OR c), so that `a` can choose an index or join two tables.
import { allOf, anyOf, bare, conjuncts, disjuncts, sameExpr } from '../bind/expr.ts';
import type { Expr, SelectQuery } from '../bind/tree.ts';
import { isVolatile } from '../bind/walk.ts';

function factor(term: Expr): Expr[] {
  if (bare(term).kind !== 'or') return [term];
  const branches = disjuncts(term).map(conjuncts);
  const isIn = (terms: readonly Expr[], wanted: Expr): boolean => terms.some((each) => sameExpr(each, wanted));
  const common = branches[0].filter(
    (each) => bare(each).kind === 'compare' && branches.every((branch) => isIn(branch, each)) && !isVolatile(each),
  );
  if (common.length === 0) return [term];
  return [...common, anyOf(branches.map((branch) => allOf(branch.filter((each) => !isIn(common, each)))))];
}

export function factorDisjunctions(query: SelectQuery): void {
  if (query.where.some((term) => bare(term).kind === 'or')) query.where = query.where.flatMap(factor);
}
