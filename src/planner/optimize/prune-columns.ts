// A subquery in FROM need not compute the columns that nothing reads.
import { literal } from '../bind/expr.ts';
import type { Query, SelectQuery } from '../bind/tree.ts';
import { columnsOf, ownExpressions } from '../bind/walk.ts';
import { isPrivateQuery } from './flatten-subqueries.ts';

function keepOnly(query: Query, used: ReadonlySet<number>): void {
  if (query.kind === 'select' && !query.distinct) {
    query.outputs = query.outputs.map((output, i) => (used.has(i) ? output : literal(null)));
  } else if (query.kind === 'compound' && query.operators.every((operator) => operator === 'union all')) {
    for (const arm of query.arms) keepOnly(arm, used);
  }
}

export function pruneColumns(query: SelectQuery): void {
  for (const { source } of query.from) {
    if (source.kind !== 'query' || !isPrivateQuery(source)) continue;
    keepOnly(source.query, new Set(columnsOf(source, ownExpressions(query))));
  }
}
