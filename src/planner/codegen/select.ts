// One select, as a pipeline: join, group, window, drop duplicates, sort, limit.
import type { Label, Register } from '../../vm/instructions/operands.ts';
import { sameExpr } from '../bind/expr.ts';
import { sameSortTerm } from '../bind/sort-term.ts';
import type { Expr, SelectQuery, SortTerm } from '../bind/tree.ts';
import { columnsUsed, columnsUsedBy, expressionsAfterGrouping, isVolatile } from '../bind/walk.ts';
import type { JoinPlan, JoinRequest, WantedOrder } from '../optimize/join-plan.ts';
import { dependsOnRowOrder } from '../optimize/ordering.ts';
import { isEnabled } from '../optimize/passes.ts';
import { planJoin, rowsWithin } from '../optimize/plan-join.ts';
import { emitGrouping, emitWholeTableCount, groupKey, loneExtreme, wholeTableCounted } from './aggregate.ts';
import type { Consumer, Generator, QueryOptions } from './generator.ts';
import { emitJoin } from './join.ts';
import { LimitCounters } from './limit.ts';
import { emitReadFields, emitStoreScan } from './stores.ts';
import { emitWindows, windowStages } from './window.ts';

/** Emits loops, with `emitRow` as the code for each row that they give. */
export type Stage = (emitRow: () => void) => void;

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
    columns: columnsUsedBy(query),
    order,
    rowsWanted,
    runs: g.runs,
    target: options.target,
    isStable: (source) => g.isStableSource(source),
  };
}

/** The expressions that are computed from the join's rows. */
function expressionsAfterJoin(query: SelectQuery): Expr[] {
  const exprs = expressionsAfterGrouping(query);
  for (const { expr } of query.groupBy) exprs.push(expr);
  for (const { args, orderBy, filter } of query.aggregates?.calls ?? []) {
    exprs.push(...args, ...orderBy.map((term) => term.expr), ...(filter ? [filter] : []));
  }
  return exprs;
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
  g.block((end) => {
    const limit = new LimitCounters(g, query.limit, end);
    const counted = wholeTableCounted(query);
    const request = joinRequest(g, query, options);
    const plan = planJoin(counted ? { ...request, from: [] } : request, g.context);
    const ordered = termsInOrder(query, plan);
    const isSorted = ordered === query.orderBy.length;
    const needed = expressionsAfterJoin(query).flatMap((expr) => columnsUsed(expr));
    for (const { source } of query.from) g.allocateRow(source);

    const joined: Stage = (emitRow) =>
      emitJoin(g, plan, needed, options.target, (target) => {
        options.onPlan?.(isSorted ? target : { ...target, tree: undefined });
        emitRow();
      });
    const grouped: Stage = query.aggregates
      ? (emitRow) =>
          counted ? emitWholeTableCount(g, query, counted, emitRow) : emitGrouping(g, query, plan, joined, emitRow)
      : joined;
    const rows: Stage = query.windows ? (emitRow) => emitWindows(g, query, plan, grouped, emitRow) : grouped;
    const output = new Output(g, query, limit, consume);
    if (isSorted) output.emitInOrder(rows, options.keepsSubtypes ?? false);
    else output.emitSorted(rows, ordered, plan.rows, options.isFirstRowOnly ?? false);
  });
}

/** The end of the pipeline: the result columns, DISTINCT, ORDER BY and LIMIT. */
class Output {
  private readonly g: Generator;
  private readonly query: SelectQuery;
  private readonly limit: LimitCounters;
  private readonly consume: Consumer;
  /** Where rows must be distinct: computes one, and jumps if it has been seen. */
  private readonly emitIfNew: ((ifPresent: Label) => Register[]) | undefined;

  constructor(g: Generator, query: SelectQuery, limit: LimitCounters, consume: Consumer) {
    this.g = g;
    this.query = query;
    this.limit = limit;
    this.consume = consume;
    if (!query.distinct) return;
    const key = query.distinct.map((collation) => ({ collation, descending: false }));
    const cursor = g.cursor({ kind: 'set', name: 'DISTINCT', key, width: key.length });
    g.emit({ op: 'Open', cursor });
    this.emitIfNew = (ifPresent) => {
      const row = g.values(query.outputs);
      g.explain('USE HASH TABLE FOR DISTINCT');
      g.emit({ op: 'AddKey', cursor, key: row, ifPresent });
      return row;
    };
  }

  emitInOrder(rows: Stage, keepsSubtypes: boolean): void {
    const { g, query } = this;
    rows(() =>
      g.block((next) => {
        const row = this.emitIfNew?.(next);
        this.limit.emitRow(() => this.consume(row ?? g.values(query.outputs, keepsSubtypes)));
      }),
    );
  }

  /** The rows already follow the first `ordered` terms. */
  emitSorted(rows: Stage, ordered: number, expectedRows: number, isFirstRowOnly: boolean): void {
    const { g, query } = this;
    const { orderBy, outputs } = query;
    // A result column that is also a key is stored once.
    const keyOf = outputs.map((output) => orderBy.findIndex((term) => sameExpr(term.expr, output)));
    const isStored = (i: number): boolean => keyOf[i] < 0;
    const stored = outputs.filter((_, i) => isStored(i));
    const cursor = g.cursor({ kind: 'sorter', name: 'ORDER BY', key: orderBy, width: orderBy.length + stored.length });
    const keep = this.limit.emitRowsNeeded(isFirstRowOnly);
    g.emit({ op: 'Open', cursor, keep });
    g.block((enough) => {
      const emitStop =
        keep !== undefined && ordered > 0 ? emitEarlyStop(g, orderBy.slice(0, ordered), keep, enough) : undefined;
      rows(() =>
        g.block((next) => {
          const row = this.emitIfNew?.(next);
          const key = orderBy.map(({ expr }, i) => row?.[keyOf.indexOf(i)] ?? g.value(expr));
          emitStop?.(key.slice(0, ordered));
          if (keep !== undefined) g.emit({ op: 'JumpIfNotKept', cursor, key, to: next });
          g.emit({
            op: 'AddRow',
            cursor,
            values: [...key, ...(row?.filter((_, i) => isStored(i)) ?? g.values(stored))],
          });
        }),
      );
    });
    g.explain(keep === undefined ? 'USE SORTER FOR ORDER BY' : 'USE TOP-N SORTER FOR ORDER BY');
    emitStoreScan(g, cursor, () =>
      this.limit.emitRow(() => {
        const fields = g.registers(cursor.width);
        emitReadFields(g, cursor, fields);
        let next = orderBy.length;
        g.withRuns(g.runs * expectedRows, () => this.consume(keyOf.map((key) => fields[key < 0 ? next++ : key])));
      }),
    );
  }
}

/**
 * Where rows come in the order of the first keys, none can matter once `keep` rows have been seen and those keys change.
 * Returns what emits the test for one row.
 */
function emitEarlyStop(
  g: Generator,
  key: readonly SortTerm[],
  keep: Register,
  enough: Label,
): (values: readonly Register[]) => void {
  const counter = g.register();
  const last = g.registers(key.length);
  g.copy(keep, counter);
  return (values) =>
    g.block((next) => {
      g.block((stillFilling) => {
        g.emit({ op: 'SkipIfPositive', counter, to: stillFilling });
        g.emit({ op: 'JumpIf', value: counter, when: true, orNull: false, to: next });
        g.emit({ op: 'JumpIfSameKey', left: values, right: last, key, to: next });
        g.emit({ op: 'Goto', to: enough });
      });
      for (const [i, value] of values.entries()) g.copy(value, last[i]);
    });
}
