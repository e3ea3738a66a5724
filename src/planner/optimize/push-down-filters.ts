// Moves filters to where they drop rows soonest.
import { isColumnOf, sameExpr } from '../bind/expr.ts';
import type { Expr, Query, SelectQuery, SortTerm, Source } from '../bind/tree.ts';
import { columnsUsed, hasSubquery, isVolatile, someNode, substitute } from '../bind/walk.ts';
import { isPrivateQuery, itemsAfterRightJoins } from './flatten-subqueries.ts';

function isMovable(term: Expr): boolean {
  return !hasSubquery(term) && !isVolatile(term);
}

/** It has one value for all the rows that share a key. */
function dependsOnlyOn(expr: Expr, key: readonly SortTerm[]): boolean {
  if (key.some((term) => term.collation.isBinary && sameExpr(term.expr, expr))) return true;
  return expr.kind !== 'column' && expr.args.every((arg) => dependsOnlyOn(arg, key));
}

/** A term of HAVING that looks only at the group's key can drop the rows instead. */
export function filterBeforeGrouping(query: SelectQuery): void {
  if (query.groupBy.length === 0 || query.having.length === 0) return;
  const early = query.having.filter((term) => isMovable(term) && dependsOnlyOn(term, query.groupBy));
  query.having = query.having.filter((term) => !early.includes(term));
  query.where.push(...early);
}

function pushInto(query: Query, term: Expr, source: Source): void {
  if (query.kind === 'compound') {
    const isExact = query.keys.every((key) => key.every((field) => field.collation.isBinary));
    if (isExact) for (const arm of query.arms) pushInto(arm, term, source);
    return;
  }
  if (query.kind !== 'select' || query.limit || query.distinct?.some((collation) => !collation.isBinary)) return;
  const pushed = substitute(term, source, query.outputs);
  // A value loses its subtype as it leaves a subquery, so a function that reads subtypes must see it outside.
  if (someNode(term, (node) => node.kind === 'call' && node.function.readsSubtypes === true)) return;
  if (!isMovable(pushed) || query.windows?.calls.some((call) => !dependsOnlyOn(pushed, call.partitionBy))) return;
  (query.aggregates ? query.having : query.where).push(pushed);
}

/** Copies into a subquery in FROM each filter that looks at that subquery alone. */
export function pushDownFilters(query: SelectQuery): void {
  if (!query.from.some((item) => item.source.kind === 'query')) return;
  for (const { source, type, on } of itemsAfterRightJoins(query)) {
    if (source.kind !== 'query' || !isPrivateQuery(source)) continue;
    for (const term of type === 'left' ? on : query.where) {
      const columns = columnsUsed(term);
      if (columns.length > 0 && columns.every((column) => isColumnOf(column, source)) && isMovable(term)) {
        pushInto(source.query, term, source);
      }
    }
  }
}
