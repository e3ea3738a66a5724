// An outer join whose padded rows a filter would drop is an inner one, which can be reordered.
import { keepsUnmatchedRight } from '../bind/from.ts';
import type { Expr, JoinItem, SelectQuery } from '../bind/tree.ts';
import { rejectsNull } from './implication.ts';

function dropsPaddedRows(filters: readonly Expr[], padded: readonly JoinItem[]): boolean {
  const isPadded = (expr: Expr): boolean =>
    expr.kind === 'column' && padded.some((item) => item.source === expr.source);
  return filters.some((filter) => rejectsNull(filter, isPadded));
}

export function simplifyOuterJoins({ from, where }: SelectQuery): void {
  let isBeforeRightJoin = false;
  for (let i = from.length - 1; i > 0; i--) {
    const item = from[i];
    const isOuter = item.type === 'left' || keepsUnmatchedRight(item.type);
    if (isOuter && dropsPaddedRows(where, [item])) item.type = keepsUnmatchedRight(item.type) ? 'right' : 'inner';
    if (keepsUnmatchedRight(item.type) && dropsPaddedRows(where, from.slice(0, i))) {
      item.type = item.type === 'full' ? 'left' : 'inner';
    }
    isBeforeRightJoin ||= keepsUnmatchedRight(item.type);
    if (!isBeforeRightJoin && item.type !== 'left') where.push(...item.on.splice(0));
  }
}
