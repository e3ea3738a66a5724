// Merges a simple subquery or view in FROM into the select that reads it.
import { MAX_JOINED_TABLES } from '../../limits.ts';
import { bare, isColumnOf } from '../bind/expr.ts';
import { keepsUnmatchedRight } from '../bind/from.ts';
import type { Expr, JoinItem, QuerySource, SelectQuery } from '../bind/tree.ts';
import {
  columnsOf,
  forEachQuery,
  hasSubquery,
  isVolatile,
  ownExpressions,
  rewriteOwnExpressions,
  someNode,
  substitute,
} from '../bind/walk.ts';
import { dependsOnRowOrder } from './ordering.ts';

/** The most nodes that an expression may have and still be copied to several places. */
const MAX_COPIED_NODES = 40;

/** Its query is read by this source alone, so a pass may change it. Once asked, that stays so. */
export function isPrivateQuery({ shared }: QuerySource): boolean {
  if (shared && (shared.uses > 1 || shared.isFence)) return false;
  if (shared) shared.isClaimed = true;
  return true;
}

/** Both sides of a RIGHT JOIN may be padded with NULLs, so what comes before the last one is left as it is. */
export function itemsAfterRightJoins({ from }: SelectQuery): JoinItem[] {
  return from.slice(from.findLastIndex((item) => keepsUnmatchedRight(item.type)) + 1);
}

function canMerge(inner: SelectQuery, item: JoinItem, outer: SelectQuery): boolean {
  if (inner.aggregates || inner.windows || inner.distinct || inner.limit || inner.from.length === 0) return false;
  if (outer.from.length + inner.from.length > MAX_JOINED_TABLES || ownExpressions(inner).some(isVolatile)) return false;
  if (inner.from.some(({ type }) => keepsUnmatchedRight(type)) && item !== outer.from[0]) return false;
  if (inner.orderBy.length > 0 && (outer.aggregates || outer.windows || outer.distinct)) return false;
  const uses = columnsOf(item.source, ownExpressions(outer));
  if (item.type === 'left') {
    // A padded row must read as NULL, which only a plain column does.
    return (
      inner.from.length === 1 && uses.every((column) => isColumnOf(bare(inner.outputs[column]), inner.from[0].source))
    );
  }
  return uses.every((column, i) => {
    let nodes = 0;
    const output = inner.outputs[column];
    return uses.indexOf(column) === i || !(hasSubquery(output) || someNode(output, () => ++nodes > MAX_COPIED_NODES));
  });
}

/** A computed value loses its subtype as it leaves a subquery, as it would if it were stored. */
function asStored(output: Expr): Expr {
  const hasSubtype = (node: Expr): boolean =>
    node.kind === 'subquery' || (node.kind === 'call' && node.function.returnsSubtype === true);
  return someNode(output, hasSubtype) ? { kind: 'plain', args: [output] } : output;
}

function merge(inner: SelectQuery, item: JoinItem, outer: SelectQuery): void {
  const [first, ...rest] = inner.from;
  const head: JoinItem = { source: first.source, type: item.type, on: [...first.on, ...item.on] };
  outer.from.splice(outer.from.indexOf(item), 1, head, ...rest);
  if (item.type === 'left') head.on.unshift(...inner.where);
  else outer.where.unshift(...inner.where);
  const outputs = inner.outputs.map(asStored);
  forEachQuery(outer, (query) => rewriteOwnExpressions(query, (expr) => substitute(expr, item.source, outputs)));
  if (inner.orderBy.length > 0) outer.orderBy = inner.orderBy;
}

export function flattenSubqueries(outer: SelectQuery): void {
  for (let isMerged = outer.from.some((item) => item.source.kind === 'query'); isMerged; ) {
    isMerged = itemsAfterRightJoins(outer).some((item) => {
      if (item.source.kind !== 'query' || !isPrivateQuery(item.source)) return false;
      const inner = item.source.query;
      if (inner.kind !== 'select') return false;
      // As in SQLite, a subquery's order means nothing to a join, or to a select with an order of its own.
      const isOrderLost = outer.orderBy.length > 0 || outer.from.length > 1;
      if (isOrderLost && !inner.limit && !outer.windows && !dependsOnRowOrder(outer)) inner.orderBy = [];
      if (!canMerge(inner, item, outer)) return false;
      merge(inner, item, outer);
      return true;
    });
  }
}
