import type { Label, Register, SorterCursor } from '../../vm/instructions/operands.ts';
import { sameExpr } from '../bind/expr.ts';
import type { SelectQuery, SortTerm } from '../bind/tree.ts';
import type { Consumer, Generator } from './generator.ts';
import type { LimitCounters } from './limit.ts';
import type { Stage } from './select.ts';
import { emitReadFields, emitStoreScan, openSet } from './stores.ts';

/** The end of the pipeline: the result columns, DISTINCT, ORDER BY and LIMIT. */
export class Output {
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
    const cursor = openSet(g, 'DISTINCT', key);
    this.emitIfNew = (ifPresent) => {
      const row = g.values(query.outputs);
      g.explain('USE HASH TABLE FOR DISTINCT');
      g.emit({ op: 'AddKey', cursor, key: row, ifPresent });
      return row;
    };
  }

  emitInOrder(rows: Stage, keepsSubtypes: boolean): void {
    const { g, query } = this;
    rows(() => {
      const next = g.label();
      const row = this.emitIfNew?.(next);
      this.limit.emitOffset(next);
      this.consume(row ?? g.values(query.outputs, keepsSubtypes));
      this.limit.emitCount();
      g.place(next);
    });
  }

  /** The rows already follow the first `ordered` terms. */
  emitSorted(rows: Stage, ordered: number, expectedRows: number, isFirstRowOnly: boolean): void {
    const { g, query } = this;
    const layout = sorterLayout(query);
    const { fieldOfOutput, width, unread } = layout;
    const cursor = g.cursor({ kind: 'sorter', name: 'ORDER BY', key: query.orderBy, width, unread });
    const keep = this.limit.emitRowsNeeded(isFirstRowOnly);
    g.emit({ op: 'Open', cursor, keep });
    this.emitFill(rows, cursor, layout, ordered, keep);
    g.explain(keep === undefined ? 'USE SORTER FOR ORDER BY' : 'USE TOP-N SORTER FOR ORDER BY');
    emitStoreScan(g, cursor, (next) => {
      this.limit.emitOffset(next);
      const fields = g.registers(width);
      emitReadFields(g, cursor, fields);
      g.withRuns(g.runs * expectedRows, () => this.consume(fieldOfOutput.map((field) => fields[field])));
      this.limit.emitCount();
    });
  }

  private emitFill(
    rows: Stage,
    cursor: SorterCursor,
    { fieldOfOutput }: SorterLayout,
    ordered: number,
    keep: Register | undefined,
  ): void {
    const { g, query } = this;
    const { orderBy, outputs } = query;
    const enough = g.label();
    const emitStop =
      keep !== undefined && ordered > 0 ? emitEarlyStop(g, orderBy.slice(0, ordered), keep, enough) : undefined;
    const canScreen = keep !== undefined && !query.distinct && !query.aggregates && !query.windows;
    let key: Register[] = [];
    const emitKey = (next: Label, row?: readonly Register[]): void => {
      key = orderBy.map(({ expr }, i) => row?.[fieldOfOutput.indexOf(i)] ?? g.value(expr));
      emitStop?.(key.slice(0, ordered));
      if (keep !== undefined) g.emit({ op: 'JumpIfNotKept', cursor, key, to: next });
    };
    const emitRow = (): void => {
      const next = g.label();
      const row = this.emitIfNew?.(next);
      if (!canScreen) emitKey(next, row);
      const isStored = (_: unknown, i: number): boolean => fieldOfOutput[i] >= orderBy.length;
      const values =
        cursor.width === key.length ? key : [...key, ...(row?.filter(isStored) ?? g.values(outputs.filter(isStored)))];
      g.emit({ op: 'AddRow', cursor, values });
      g.place(next);
    };
    rows(emitRow, canScreen ? { inputs: orderBy.map(({ expr }) => expr), emit: emitKey } : undefined);
    g.place(enough);
  }
}

/** A sorter's row is the key, and then those result columns that are not in it. */
interface SorterLayout {
  readonly fieldOfOutput: readonly number[];
  readonly width: number;
  /** The fields of the key that are no result column. */
  readonly unread: readonly number[];
}

function sorterLayout({ orderBy, outputs }: SelectQuery): SorterLayout {
  let width = orderBy.length;
  const fieldOfOutput = outputs.map((output) => {
    const field = orderBy.findIndex((term) => sameExpr(term.expr, output));
    return field < 0 ? width++ : field;
  });
  const unread: number[] = [];
  for (let field = 0; field < orderBy.length; field++) if (!fieldOfOutput.includes(field)) unread.push(field);
  return { fieldOfOutput, width, unread };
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
