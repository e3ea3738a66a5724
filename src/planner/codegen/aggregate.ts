// GROUP BY and aggregate functions.

import type { AggregateSpec, GroupCursor, Register } from '../../vm/instructions/operands.ts';
import type { AggregateInput } from '../../vm/instructions/query.ts';
import { bare, distinctColumns, sameExpr } from '../bind/expr.ts';
import { sameSortTerm } from '../bind/sort-term.ts';
import { affinityOf } from '../bind/traits.ts';
import type { AggregateCall, ColumnExpr, SelectQuery, SortTerm, TableSource } from '../bind/tree.ts';
import { columnsUsedIn, expressionsAfterGrouping } from '../bind/walk.ts';
import { narrowestIndex } from '../optimize/indexes.ts';
import type { JoinPlan } from '../optimize/join-plan.ts';
import type { Generator } from './generator.ts';
import type { Stage } from './select.ts';
import { emitReadFields, emitStoreScan } from './stores.ts';

/** Groups come out sorted by their key. As in SQLite, it takes the directions of an ORDER BY of the same length. */
export function groupKey({ groupBy, orderBy }: SelectQuery): SortTerm[] {
  if (groupBy.length !== orderBy.length) return groupBy;
  return groupBy.map((term, i) => {
    const directed = { ...term, descending: orderBy[i].descending };
    return sameSortTerm({ ...directed, nullsLarge: true }, orderBy[i]) ? orderBy[i] : directed;
  });
}

/** Where the only aggregate is a `min` or a `max` of all rows: the order whose first value is its result. */
export function loneExtreme({ aggregates, groupBy }: SelectQuery): SortTerm | undefined {
  const call = aggregates?.calls.length === 1 && groupBy.length === 0 ? aggregates.calls[0] : undefined;
  if (!call?.function.extreme || call.filter) return undefined;
  return {
    expr: call.args[0],
    collation: call.collation,
    descending: call.function.extreme === 'max',
    nullsLarge: false,
  };
}

/** The columns of the joined rows that are read after grouping. */
function bareColumns(query: SelectQuery): ColumnExpr[] {
  const used = columnsUsedIn(expressionsAfterGrouping(query));
  return distinctColumns(used.filter(({ source }) => query.from.some((item) => item.source === source)));
}

function emitGroupRow(g: Generator, query: SelectQuery, results: readonly Register[], emitRow: () => void): void {
  const { aggregates } = query;
  if (!aggregates) return;
  const moved = results.map((register, column) => ({ source: aggregates.source, column, register }));
  g.withColumnsAt(moved, () => {
    const next = g.label();
    g.filter(query.having, next);
    emitRow();
    g.place(next);
  });
}

/** The table of a `SELECT count(*) FROM t`, which need read no row. */
export function wholeTableCounted(query: SelectQuery): TableSource | undefined {
  const { from, where, groupBy, aggregates } = query;
  const source = from.length === 1 && where.length === 0 && groupBy.length === 0 ? from[0].source : undefined;
  const isCount = ({ function: { name, isBuiltin }, args, filter }: AggregateCall): boolean =>
    name === 'count' && isBuiltin === true && args.length === 0 && !filter;
  if (source?.kind !== 'table' || aggregates?.calls.length !== 1) return undefined;
  return isCount(aggregates.calls[0]) && bareColumns(query).length === 0 ? source : undefined;
}

export function emitWholeTableCount(g: Generator, query: SelectQuery, source: TableSource, emitRow: () => void): void {
  const target = g.register();
  g.explain(`COUNT ${source.name}`);
  const index = narrowestIndex(source, g.context);
  g.emit({ op: 'CountEntries', cursor: index ? g.openIndex(index) : g.openTable(source.table), target });
  emitGroupRow(g, query, [target], emitRow);
}

function specOf(call: AggregateCall): AggregateSpec {
  const { collation, distinct, orderBy } = call;
  return { function: call.function, argCount: call.args.length, collation, distinct, orderBy };
}

/** A row that the filter drops does not compute the arguments. */
function emitInput(g: Generator, call: AggregateCall): AggregateInput {
  const filter = call.filter && g.value(call.filter);
  const skip = g.label();
  if (filter !== undefined) g.emit({ op: 'JumpIf', value: filter, when: false, orNull: true, to: skip });
  const values = g.values(call.args, call.function.readsSubtypes);
  for (const { expr } of call.orderBy) values.push(g.value(expr));
  g.place(skip);
  return { values, filter };
}

/** Two values of the key that are equal are also identical, unlike 1 and 1.0 in a column with no type. */
function isSameWhereEqual({ expr, collation }: SortTerm): boolean {
  return collation.isBinary && affinityOf(expr) !== 'blob' && affinityOf(expr) !== 'none';
}

class Grouping {
  private readonly g: Generator;
  private readonly query: SelectQuery;
  private readonly calls: readonly AggregateCall[];
  private readonly carried: readonly ColumnExpr[];
  /** Where each bare column is in a group's row. One that is a field of the key need not be carried. */
  private readonly placed: readonly { column: ColumnExpr; field: number }[];
  readonly cursor: GroupCursor;

  constructor(g: Generator, query: SelectQuery, key: readonly SortTerm[]) {
    this.g = g;
    this.query = query;
    this.calls = query.aggregates?.calls ?? [];
    const hasExtreme = this.calls.some((call) => call.function.extreme);
    const fieldOf = (column: ColumnExpr): number =>
      key.findIndex((term) => sameExpr(bare(term.expr), column) && (!hasExtreme || isSameWhereEqual(term)));
    const carried: ColumnExpr[] = [];
    this.placed = bareColumns(query).map((column) => {
      const field = fieldOf(column);
      return { column, field: field >= 0 ? field : key.length + carried.push(column) - 1 };
    });
    this.carried = carried;
    const carriedCount = this.carried.length;
    const width = key.length + carriedCount + this.calls.length;
    this.cursor = g.cursor({
      kind: 'groups',
      name: 'GROUP BY',
      key,
      width,
      carriedCount,
      aggregates: this.calls.map(specOf),
    });
    g.emit({ op: 'Open', cursor: this.cursor });
  }

  emitAddRow(key: readonly Register[]): AggregateInput[] {
    const { g, cursor } = this;
    const inputs = key.length > 0 && g.hasSubtypes ? this.emitPlainInputs() : this.emitInputs();
    g.emit({ op: 'Aggregate', cursor, key, carried: g.values(this.carried), inputs });
    return inputs;
  }

  private emitInputs(): AggregateInput[] {
    return this.calls.map((call) => emitInput(this.g, call));
  }

  /** SQLite sorts the rows that it groups, and a column's subtype does not survive that. */
  private emitPlainInputs(): AggregateInput[] {
    const plain = this.calls
      .flatMap((call) => columnsUsedIn(call.args))
      .filter((column) => column.source.kind === 'virtual')
      .map((column) => ({ ...column, register: this.g.value(column) }));
    let inputs: AggregateInput[] = [];
    this.g.withColumnsAt(plain, () => {
      inputs = this.emitInputs();
    });
    return inputs;
  }

  /** The bare columns go to registers of their own, as a join may be part-way through its rows. */
  emitGroups(expectedGroups: number, emitRow: () => void): void {
    const { g, cursor, query, calls } = this;
    emitStoreScan(g, cursor, () => {
      const fields = g.registers(cursor.width);
      emitReadFields(g, cursor, fields);
      const results = fields.slice(cursor.width - calls.length);
      for (let i = 0; i < calls.length; i++) if (calls[i].function.returnsSubtype) g.markSubtyped(results[i]);
      const moved = this.placed.map(({ column, field }) => ({
        source: column.source,
        column: column.column,
        register: fields[field],
      }));
      g.withColumnsAt(moved, () => g.withRuns(g.runs * expectedGroups, () => emitGroupRow(g, query, results, emitRow)));
    });
  }
}

/** Rows come in the order of the key, so each group is finished when the next one starts. */
function emitStreamedGroups(
  g: Generator,
  query: SelectQuery,
  groups: number,
  joined: Stage,
  emitRow: () => void,
): void {
  const key = groupKey(query);
  const grouping = new Grouping(g, query, []);
  const current = g.registers(key.length);
  const hasGroup = g.register();
  g.copy(g.constant(null), hasGroup);
  const emitRows = (finishGroup: () => void): void => {
    joined(() => {
      const values = key.map(({ expr }) => g.value(expr));
      g.block((sameGroup) => {
        g.block((newGroup) => {
          g.emit({ op: 'JumpIfNull', value: hasGroup, when: true, to: newGroup });
          g.emit({ op: 'JumpIfSameKey', left: values, right: current, key, to: sameGroup });
          finishGroup();
          g.emit({ op: 'Open', cursor: grouping.cursor });
        });
        g.copy(g.constant(1), hasGroup);
        for (const [i, value] of values.entries()) g.copy(value, current[i]);
      });
      grouping.emitAddRow([]);
    });
    g.block((to) => {
      g.emit({ op: 'JumpIfNull', value: hasGroup, when: true, to });
      finishGroup();
    });
  };
  g.subroutine(emitRows, () => grouping.emitGroups(groups, emitRow));
}

export function emitGrouping(
  g: Generator,
  query: SelectQuery,
  plan: JoinPlan,
  joined: Stage,
  emitRow: () => void,
): void {
  const key = groupKey(query);
  const groups = key.length === 0 ? 1 : Math.max(2, plan.rows / 10);
  if (key.length > 0 && plan.orderedTerms === key.length) {
    emitStreamedGroups(g, query, groups, joined, emitRow);
    return;
  }
  const grouping = new Grouping(g, query, key);
  const found = g.label();
  joined(() => {
    const inputs = grouping.emitAddRow(key.map(({ expr }) => g.value(expr)));
    if (plan.orderedTerms === 1 && loneExtreme(query))
      g.emit({ op: 'JumpIfNull', value: inputs[0].values[0], when: false, to: found });
  });
  g.place(found);
  if (key.length > 0) g.explain('USE HASH TABLE FOR GROUP BY');
  grouping.emitGroups(groups, emitRow);
}
