import { relationOf } from '../../bind/expr.ts';
import type { Query, SelectQuery } from '../../bind/tree.ts';
import { forEachQuery } from '../../bind/walk.ts';
import type { Relation } from '../../catalog/schema.ts';

/** The selects within a query, at any depth, that have this table or view in their FROM clause. */
export function queriesReading(query: Query, relation: Relation | undefined): SelectQuery[] {
  const found: SelectQuery[] = [];
  forEachQuery(query, (each) => {
    if (each.kind === 'select' && each.from.some(({ source }) => relationOf(source) === relation)) found.push(each);
  });
  return found;
}
