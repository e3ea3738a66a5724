// Plans the FROM and WHERE of a select, and estimates the size of a query.

import { keepsUnmatchedRight } from '../bind/from.ts';
import type { Expr, JoinItem, Query, RowLimit, SelectQuery, Source } from '../bind/tree.ts';
import type { PlannerContext } from '../context.ts';
import { impliedEqualities, needsAmong, termOf } from './constraints.ts';
import { type JoinFacts, PlannedItem, type SourceSize } from './join-item.ts';
import { orderJoin } from './join-order.ts';
import type { JoinPlan, JoinRequest, RightJoin, Stability, Term } from './join-plan.ts';
import { itemAt } from './join-plan.ts';
import { planLookups } from './lookups.ts';
import { optimize } from './passes.ts';
import { Samples } from './sample.ts';
import { Selectivity, SMALL_TABLE, tableRows } from './statistics.ts';
import { givesOneRow } from './table-paths.ts';

const RECURSIVE_ROWS = 1000;
/** Taken for a LIMIT whose value is not known yet. */
const PARAMETER_LIMIT = 100;
const ROWS_PER_GROUP = 10;
/** Past this cost, about a millisecond of work, a join is planned again with samples of its tables. */
const THOROUGH_COST = 20_000;
const RARE_SHARE = 0.005;

const ALL_STABLE: Stability = { isStableSource: () => true };

const sizes = new WeakMap<Query, SourceSize>();

/** The rows that must be made to fill a limit. */
export function rowsWithin(limit: RowLimit | undefined): number {
  const size = (expr: Expr | undefined): number => {
    if (expr?.kind !== 'literal') return expr ? PARAMETER_LIMIT : 0;
    return typeof expr.value === 'number' && expr.value >= 0 ? expr.value : Infinity;
  };
  return limit ? size(limit.count) + size(limit.offset) : Infinity;
}

function selectSize(query: SelectQuery, context: PlannerContext): SourceSize {
  const { from, where } = query;
  const request = {
    from,
    where,
    query,
    order: undefined,
    rowsWanted: Infinity,
    runs: 1,
    target: undefined,
  };
  const { rows, cost } = planJoin({ ...request, isOrderHidden: false, stability: ALL_STABLE }, context);
  const groups = query.groupBy.length > 0 ? rows / ROWS_PER_GROUP : 1;
  return { rows: Math.max(1, Math.min(query.aggregates ? groups : rows, rowsWithin(query.limit))), cost };
}

function querySize(query: Query, context: PlannerContext): SourceSize {
  let size = sizes.get(query);
  if (size) return size;
  optimize(query, context);
  if (query.kind === 'select') size = selectSize(query, context);
  else if (query.kind === 'values') size = { rows: query.rows.length, cost: query.rows.length };
  else if (query.kind === 'recursive') size = { rows: RECURSIVE_ROWS, cost: 10 * RECURSIVE_ROWS };
  else {
    const arms = query.arms.map((arm) => querySize(arm, context));
    size = arms.reduce((sum, arm) => ({ rows: sum.rows + arm.rows, cost: sum.cost + arm.cost }));
  }
  sizes.set(query, size);
  return size;
}

function sourceSizes(sources: readonly Source[], context: PlannerContext): SourceSize[] {
  const stored = sources.map((source) => (source.kind === 'table' ? tableRows(source.table, context) : 0));
  const areAllSmall = stored.every((rows) => rows < SMALL_TABLE);
  return sources.map((source, i) => {
    if (source.kind === 'query') return querySize(source.query, context);
    const isMeasured = source.kind === 'table' && (!areAllSmall || source.table.rowEstimate !== undefined);
    const rows = source.kind === 'row' ? 1 : isMeasured ? stored[i] : SMALL_TABLE;
    return { rows, cost: rows };
  });
}

/** Which items to plan, and how. */
interface Task {
  /** The items before this one are in loops already. */
  readonly first: number;
  readonly outerRows: number;
  readonly keepsRows: boolean;
  readonly isThorough: boolean;
}

const WHOLE_JOIN: Task = { first: 0, outerRows: 1, keepsRows: false, isThorough: false };

function memoized<Result>(compute: (term: Term) => Result): (term: Term) => Result {
  const known = new Map<Term, Result>();
  return (term) => {
    if (!known.has(term)) known.set(term, compute(term));
    return known.get(term) as Result;
  };
}

const unmeasured = (): undefined => undefined;

function planItems(
  request: JoinRequest,
  { first, outerRows, keepsRows, isThorough }: Task,
  context: PlannerContext,
): JoinPlan {
  const { from } = request;
  const sources = from.map((item) => item.source);
  const needsOf = needsAmong(sources);
  const own = first === 0 ? from : from.slice(first);
  let filters = request.where;
  for (const { type, on } of own) if (type !== 'left' && on.length > 0) filters = [...filters, ...on];
  const where: Term[] = filters.map((expr) => termOf(expr, needsOf));
  const implied = filters.length > 1 && from.length > 1 ? impliedEqualities(filters) : [];
  for (const expr of implied) where.push(termOf(expr, needsOf, true));
  const itemSizes = sourceSizes(sources, context);
  const samples = isThorough ? new Samples(context) : undefined;
  const shares = new Selectivity(context, (source) => itemSizes[sources.indexOf(source)]?.rows, samples);
  const measured = samples
    ? memoized(({ expr, needs }) => samples.of(sources.find((_, i) => needs === itemAt(i)))?.share(expr))
    : unmeasured;
  const estimate = (term: Term): number => {
    const guess = shares.of(term.expr);
    const share = measured(term);
    // A sample cannot show a share as small as that of one key.
    return share === undefined || (share < RARE_SHARE && guess < share) ? guess : share;
  };
  const selectivity = from.length > 1 ? memoized(estimate) : estimate;
  const join: JoinFacts = { request, context, needsOf, keepsRows, samples, where, measured, selectivity };
  // A recursive query may never end, and so must be read only as far as the outer loop gets.
  const startsEndless = sources[0]?.kind === 'query' && sources[0].query.kind === 'recursive';
  const items = own.map((item, i) => {
    const isPinned = startsEndless && i === 1 && first === 0 && item.type === 'inner';
    return new PlannedItem(isPinned ? { ...item, type: 'cross' } : item, first + i, itemSizes[first + i], join);
  });
  return orderJoin(items, join, itemAt(first) - 1n, outerRows);
}

function planRightJoin(request: JoinRequest, position: number, context: PlannerContext): RightJoin {
  const unordered = { ...request, where: [], order: undefined, rowsWanted: Infinity };
  const before = request.from.slice(0, position);
  const { source, type, on, argumentCount = 0 } = request.from[position];
  const left = planJoin({ ...unordered, from: before }, context);
  const loopFor = (item: JoinItem, rows: number): JoinPlan['loops'][number] => {
    const { loops, filters } = planItems(
      { ...unordered, from: [...before, item] },
      { ...WHOLE_JOIN, first: position, outerRows: rows, keepsRows: true },
      context,
    );
    return { ...loops[0], filters: [...filters, ...loops[0].filters] };
  };
  return {
    left,
    matching: loopFor({ source, type: type === 'full' ? 'left' : 'cross', on }, left.rows),
    all: loopFor({ source, type: 'cross', on: on.slice(0, argumentCount) }, 1),
  };
}

export function planJoin(request: JoinRequest, context: PlannerContext): JoinPlan {
  const position = request.from.findLastIndex((item) => keepsUnmatchedRight(item.type));
  if (position < 0) {
    const plan = planLookups(request, context) ?? planItems(request, WHOLE_JOIN, context);
    if (plan.loops.every(({ access }) => givesOneRow(access))) return plan;
    // One table is read in the order that SQLite would read it in, unless no one can tell.
    const hasChoices =
      request.from.length > 1 || request.runs > 1 || (request.isOrderHidden && request.where.length > 0);
    const isLarge = (source: Source): boolean =>
      source.kind === 'table' && tableRows(source.table, context) >= SMALL_TABLE;
    const isWorthMore = hasChoices && plan.cost * request.runs > THOROUGH_COST && plan.sources.some(isLarge);
    return isWorthMore ? planItems(request, { ...WHOLE_JOIN, isThorough: true }, context) : plan;
  }
  const rightJoin = planRightJoin(request, position, context);
  const outerRows = Math.max(rightJoin.left.rows * rightJoin.matching.fanOut, rightJoin.all.fanOut);
  const rest = planItems(request, { ...WHOLE_JOIN, first: position + 1, outerRows }, context);
  return { ...rest, rightJoin, cost: rest.cost + rightJoin.left.cost };
}
