// Draws from an OR the filters that hold whichever branch does, so that they can choose an index or drop rows early.
import { allOf, anyOf, bare, conjuncts, disjuncts, sameExpr } from '../bind/expr.ts';
import type { Expr, SelectQuery, Source } from '../bind/tree.ts';
import { columnsUsed, hasSubquery, isVolatile, mayFail } from '../bind/walk.ts';

/** (a AND b) OR (a AND c) becomes a AND (b OR c). */
function factor(term: Expr): Expr[] {
  if (bare(term).kind !== 'or') return [term];
  const branches = disjuncts(term).map(conjuncts);
  const isIn = (terms: readonly Expr[], wanted: Expr): boolean => terms.some((each) => sameExpr(each, wanted));
  const common = branches[0].filter((each) => isSafeToMove(each) && branches.every((branch) => isIn(branch, each)));
  if (common.length === 0) return [term];
  return [...common, anyOf(branches.map((branch) => allOf(branch.filter((each) => !isIn(common, each)))))];
}

function isSafeToMove(expr: Expr): boolean {
  return !hasSubquery(expr) && !mayFail(expr) && !isVolatile(expr);
}

/** From (t.a AND u.b) OR (t.c AND u.d) follow t.a OR t.c, and u.b OR u.d. */
function splitBySource(term: Expr): Expr[] {
  const sources = new Set(bare(term).kind === 'or' ? columnsUsed(term).map((column) => column.source) : []);
  if (sources.size < 2) return [term];
  const branches = disjuncts(term).map((branch) => conjuncts(branch).filter(isSafeToMove));
  const isOn = (source: Source, expr: Expr): boolean => columnsUsed(expr).every((column) => column.source === source);
  const parts = [...sources]
    .map((source) => branches.map((branch) => branch.filter((expr) => isOn(source, expr))))
    .filter((own) => own.every((branch) => branch.length > 0))
    .map((own) => anyOf(own.map(allOf)));
  // Most of what the whole drops, the parts will have dropped already.
  return parts.length === 0 ? [term] : [...parts, { kind: 'likelihood', probability: 0.5, args: [term] }];
}

export function factorDisjunctions(query: SelectQuery): void {
  if (!query.where.some((term) => bare(term).kind === 'or')) return;
  query.where = query.where.flatMap(factor);
  if (query.from.length > 1) query.where = query.where.flatMap(splitBySource);
}
