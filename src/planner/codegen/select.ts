// One select, as a pipeline: join, group, window, drop duplicates, sort, limit.
import { sameSortTerm } from '../bind/sort-term.ts';
import type { SelectQuery } from '../bind/tree.ts';
import { expressionsAfterJoin, isVolatile } from '../bind/walk.ts';
import type { JoinPlan, JoinRequest, WantedOrder } from '../optimize/join-plan.ts';
import { dependsOnRowOrder } from '../optimize/ordering.ts';
import { isEnabled } from '../optimize/passes.ts';
import { planJoin, rowsWithin } from '../optimize/plan-join.ts';
import { emitGrouping, emitWholeTableCount, groupKey, loneExtreme, wholeTableCounted } from './aggregate.ts';
import type { Consumer, Generator, QueryOptions, TargetPlan } from './generator.ts';
import { emitJoin, type Screen } from './join.ts';
import { LimitCounters } from './limit.ts';
import { Output } from './output.ts';
import { emitWindows, windowStages } from './window.ts';

/** Emits loops, with `emitRow` as the code for each row that they give. Only a join takes a screen. */
export type Stage = (emitRow: () => void, screen?: Screen) => void;

/** The order in which the stage after the join would like its rows. */
function wantedOrder(query: SelectQuery): WantedOrder | undefined {
  if (query.aggregates) {
    if (query.groupBy.length > 0) return { terms: groupKey(query), canHash: !dependsOnRowOrder(query) };
    const extreme = loneExtreme(query);
    return extreme && { terms: [extreme], canHash: true };
  }
  const terms = query.windows ? windowStages(query.windows.calls)[0].key : query.orderBy;
  return terms.length > 0 ? { terms, canHash: false } : undefined;
}

function joinRequest(g: Generator, query: SelectQuery, options: QueryOptions): JoinRequest {
  const order = isEnabled('avoidSorts', g.context) ? wantedOrder(query) : undefined;
  let rowsWanted = options.isFirstRowOnly ? 1 : rowsWithin(query.limit);
  if (query.aggregates || query.windows) rowsWanted = order && loneExtreme(query) ? 1 : Infinity;
  return {
    from: query.from,
    where: query.where,
    query,
    order,
    rowsWanted,
    isOrderHidden: query.aggregates !== undefined && !dependsOnRowOrder(query),
    runs: g.runs,
    target: options.target,
    stability: g,
  };
}

/** How many leading terms of ORDER BY the rows already follow when they reach it. */
function termsInOrder(query: SelectQuery, plan: JoinPlan): number {
  if (!query.aggregates && !query.windows) return plan.orderedTerms;
  if (query.aggregates && query.groupBy.length === 0) return query.orderBy.length;
  const given = query.windows ? (windowStages(query.windows.calls).at(-1)?.key ?? []) : groupKey(query);
  const isGiven = query.orderBy.every((term, i) => given[i] && sameSortTerm(term, given[i]) && !isVolatile(term.expr));
  return isGiven ? query.orderBy.length : 0;
}

export function emitSelect(g: Generator, query: SelectQuery, consume: Consumer, options: QueryOptions): void {
  const end = g.label();
  const limit = new LimitCounters(g, query.limit, end);
  const counted = wholeTableCounted(query);
  const request = joinRequest(g, query, options);
  const plan = planJoin(counted ? { ...request, from: [] } : request, g.context);
  const ordered = termsInOrder(query, plan);
  const isSorted = ordered === query.orderBy.length;
  for (const { source } of query.from) g.allocateRow(source);

  const joined: Stage = (emitRow, screen) => {
    const emitTarget = (target: TargetPlan | undefined): void => {
      if (target) options.onPlan?.(isSorted ? target : { ...target, tree: undefined });
      emitRow();
    };
    emitJoin(g, plan, expressionsAfterJoin(query), options.target, options.target ? emitTarget : emitRow, screen);
  };
  const grouped: Stage = query.aggregates
    ? (emitRow) =>
        counted ? emitWholeTableCount(g, query, counted, emitRow) : emitGrouping(g, query, plan, joined, emitRow)
    : joined;
  const rows: Stage = query.windows ? (emitRow) => emitWindows(g, query, plan, grouped, emitRow) : grouped;
  const output = new Output(g, query, limit, consume);
  if (isSorted) output.emitInOrder(rows, options.keepsSubtypes ?? false);
  else output.emitSorted(rows, ordered, plan.rows, options.isFirstRowOnly ?? false);
  g.place(end);
}
