import type { OrderingTerm } from '../../parser/syntax/select.ts';
import type { Collation, KeyField } from '../../storage/value/collation.ts';
import { sameExpr } from './expr.ts';
import type { Scope } from './scope.ts';
import { collationOf } from './traits.ts';
import type { Expr, SortTerm } from './tree.ts';

export function keyField(collation: Collation, order?: OrderingTerm): KeyField {
  const descending = order?.descending ?? false;
  return { collation, descending, nullsLarge: order?.nulls === (descending ? 'first' : 'last') };
}

export function sortTerm(expr: Expr, scope: Scope, order?: OrderingTerm): SortTerm {
  const { collation, descending, nullsLarge } = keyField(collationOf(expr, scope), order);
  return { collation, descending, nullsLarge, expr };
}

export function bindSortTerm(term: OrderingTerm, scope: Scope): SortTerm {
  return sortTerm(scope.bindExpression(term.expression, scope), scope, term);
}

export function sameSortTerm(a: SortTerm, b: SortTerm): boolean {
  return (
    a.collation === b.collation &&
    a.descending === b.descending &&
    a.nullsLarge === b.nullsLarge &&
    sameExpr(a.expr, b.expr)
  );
}

export function sameSortTerms(a: readonly SortTerm[], b: readonly SortTerm[]): boolean {
  return a.length === b.length && a.every((term, i) => sameSortTerm(term, b[i]));
}
