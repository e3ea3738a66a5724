// Window functions. Those that share a partition and an order pass through one store.
import type { FrameBound, Register, WindowFunctionSpec } from '../../vm/instructions/operands.ts';
import { distinctColumns } from '../bind/expr.ts';
import { sameSortTerms } from '../bind/sort-term.ts';
import type { ColumnExpr, Expr, SelectQuery, SortTerm, WindowBound, WindowCall } from '../bind/tree.ts';
import { columnsUsedIn, ownSources, windowInputs } from '../bind/walk.ts';
import type { JoinPlan } from '../optimize/join-plan.ts';
import type { Generator } from './generator.ts';
import type { Stage } from './select.ts';
import { emitReadFields, emitStoreScan } from './stores.ts';

interface WindowStage {
  readonly key: readonly SortTerm[];
  readonly partitionCount: number;
  readonly calls: WindowCall[];
}

/** As in SQLite, the window that is written first is computed last, and so decides the order of the rows. */
export function windowStages(calls: readonly WindowCall[]): WindowStage[] {
  const stages: WindowStage[] = [];
  for (const call of calls) {
    const key = [...call.partitionBy, ...call.orderBy];
    const partitionCount = call.partitionBy.length;
    const stage = stages.find((other) => other.partitionCount === partitionCount && sameSortTerms(other.key, key));
    if (stage) stage.calls.push(call);
    else stages.unshift({ key, partitionCount, calls: [call] });
  }
  return stages;
}

/** The fields of a stage's rows, after its key. */
class Fields {
  readonly list: { expr: Expr; keepsSubtype: boolean }[];

  constructor(key: readonly SortTerm[]) {
    this.list = key.map(({ expr }) => ({ expr, keepsSubtype: false }));
  }

  add(expr: Expr, keepsSubtype = false): number {
    const isSame = (other: Expr): boolean =>
      other.kind === 'column' && expr.kind === 'column' && other.source === expr.source && other.column === expr.column;
    const known = this.list.findIndex((field) => field.keepsSubtype === keepsSubtype && isSame(field.expr));
    return known >= 0 ? known : this.list.push({ expr, keepsSubtype }) - 1;
  }

  specOf(call: WindowCall): WindowFunctionSpec {
    const bound = ({ kind, offset }: WindowBound): FrameBound =>
      offset ? { kind, offsetField: this.add(offset) } : { kind };
    return {
      function: call.function,
      collation: call.collation,
      argFields: call.args.map((arg) => this.add(arg, call.function.readsSubtypes && arg.kind !== 'column')),
      filterField: call.filter && this.add(call.filter),
      unit: call.unit,
      start: bound(call.start),
      end: bound(call.end),
      exclude: call.exclude,
    };
  }
}

export function emitWindows(g: Generator, query: SelectQuery, plan: JoinPlan, input: Stage, emitRow: () => void): void {
  const { windows } = query;
  if (!windows) return;
  const stages = windowStages(windows.calls);
  const own = ownSources(query);

  /** The columns that are known before a stage and read after it. */
  const carriedThrough = (position: number): ColumnExpr[] => {
    const later = stages.slice(position + 1).flatMap((stage) => stage.calls.flatMap(windowInputs));
    const used = columnsUsedIn([...query.outputs, ...query.orderBy.map((term) => term.expr), ...later]);
    const computed = stages.slice(0, position).flatMap((stage) => stage.calls);
    const isKnown = ({ source, column }: ColumnExpr): boolean =>
      source === windows.source ? computed.includes(windows.calls[column]) : own.includes(source);
    return distinctColumns(used.filter(isKnown));
  };

  const through =
    (rows: Stage, { key, partitionCount, calls }: WindowStage, position: number): Stage =>
    (emitNext) => {
      const fields = new Fields(key);
      const functions = calls.map((call) => fields.specOf(call));
      const carried = carriedThrough(position).map((column) => ({ column, field: fields.add(column) }));
      const width = fields.list.length;
      const isSorted = key.length === 0 || (position === 0 && !query.aggregates && plan.orderedTerms === key.length);
      const cursor = g.cursor({ kind: 'window', name: 'WINDOW', key, width, partitionCount, isSorted, functions });
      g.emit({ op: 'Open', cursor });
      rows(() =>
        g.emit({
          op: 'AddRow',
          cursor,
          values: fields.list.map(({ expr, keepsSubtype }) => g.value(expr, keepsSubtype)),
        }),
      );
      g.explain(isSorted ? 'WINDOW' : 'USE SORTER FOR WINDOW');
      emitStoreScan(g, cursor, () => {
        const row: Register[] = g.registers(width + calls.length);
        emitReadFields(g, cursor, row);
        const results = calls.map((call, i) => {
          if (call.function.returnsSubtype) g.markSubtyped(row[width + i]);
          return { source: windows.source, column: windows.calls.indexOf(call), register: row[width + i] };
        });
        const moved = carried.map(({ column, field }) => ({ ...column, register: row[field] }));
        g.withColumnsAt([...moved, ...results], () => g.withRuns(g.runs * plan.rows, emitNext));
      });
    };
  stages.reduce(through, input)(emitRow);
}
