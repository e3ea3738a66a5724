// Code for each kind of query.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Register } from '../../vm/instructions/operands.ts';
import type { CompoundQuery, Query, RecursiveQuery, ValuesQuery } from '../bind/tree.ts';
import { optimize } from '../optimize/passes.ts';
import type { Consumer, Generator, QueryOptions } from './generator.ts';
import { LimitCounters } from './limit.ts';
import { emitSelect } from './select.ts';
import { emitReadFields, emitStoredRows, openSet } from './stores.ts';

/** A recursive query is taken to run its steps this often. */
const RECURSIVE_RUNS = 100;

export function emitQuery(g: Generator, query: Query, consume: Consumer, options: QueryOptions): void {
  optimize(query, g.context);
  if (query.kind === 'select') emitSelect(g, query, consume, options);
  else if (query.kind === 'values') emitValues(g, query, consume, options);
  else if (query.kind === 'recursive') emitRecursive(g, query, consume);
  else g.explain('COMPOUND QUERY', () => emitArms(g, query, query.arms.length, consume));
}

/** Lets several places give rows to one consumer. */
function emitMerged(g: Generator, width: number, emitProducers: (give: Consumer) => void, consume: Consumer): void {
  const row = g.registers(width);
  g.subroutine(
    (call) =>
      emitProducers((values) => {
        for (const [i, value] of values.entries()) g.copy(value, row[i]);
        call();
      }),
    () => g.withRuns(2 * g.runs, () => consume(row)),
  );
}

function emitValues(g: Generator, { rows, columns }: ValuesQuery, consume: Consumer, options: QueryOptions): void {
  g.explain(rows.length === 1 ? 'SCAN CONSTANT ROW' : `SCAN ${rows.length} CONSTANT ROWS`);
  if (rows.length === 1) {
    consume(g.values(rows[0], options.keepsSubtypes));
    return;
  }
  const cursor = g.cursor({ kind: 'list', name: 'VALUES', key: [], width: columns.length });
  g.emit({ op: 'Open', cursor });
  for (const row of rows) g.emit({ op: 'AddRow', cursor, values: g.values(row) });
  g.withRuns(g.runs * rows.length, () => emitStoredRows(g, cursor, consume));
}

/**
 * The rows of the first `count` arms. As in SQLite, all but UNION ALL give their rows sorted, and of rows that are equal
 * yet not identical UNION gives the first of its last arm.
 */
function emitArms(g: Generator, query: CompoundQuery, count: number, consume: Consumer): void {
  const { arms, operators, keys } = query;
  const emitArm = (i: number, give: Consumer): void =>
    g.explain(i === 0 ? 'LEFT-MOST SUBQUERY' : operators[i - 1].toUpperCase(), () => g.query(arms[i], give));
  if (count === 1) {
    emitArm(0, consume);
    return;
  }
  const operator = operators[count - 2];
  const key = keys[count - 2];
  // A run of one operator is done in one step, unless a later arm changes how its rows compare.
  let first = count - 1;
  const isAlike = (other: readonly KeyField[]): boolean =>
    other.every((field, i) => field.collation === key[i].collation);
  while (operator !== 'intersect' && operators[first - 2] === operator && isAlike(keys[first - 2])) first--;
  const run = Array.from({ length: count - first }, (_, i) => first + i);
  if (operator === 'union all') {
    const emitProducers = (give: Consumer): void => {
      emitArms(g, query, first, give);
      for (const i of run) emitArm(i, give);
    };
    emitMerged(g, query.columns.length, emitProducers, consume);
    return;
  }
  const result = openSet(g, operator.toUpperCase(), key);
  const right = operator === 'union' ? result : openSet(g, 'right side', key);
  for (const i of run.reverse()) emitArm(i, (row) => g.emit({ op: 'AddKey', cursor: right, key: row }));
  emitArms(g, query, first, (row) =>
    g.block((to) => {
      if (right !== result) g.emit({ op: 'JumpIfInSet', cursor: right, key: row, when: operator === 'except', to });
      g.emit({ op: 'AddKey', cursor: result, key: row });
    }),
  );
  g.withRuns(RECURSIVE_RUNS * g.runs, () => emitStoredRows(g, result, consume));
}

function emitRecursive(g: Generator, query: RecursiveQuery, consume: Consumer): void {
  const { orderBy, distinct, columns } = query;
  g.block((end) => {
    const limit = new LimitCounters(g, query.limit, end);
    const queue = g.cursor({
      kind: 'queue',
      name: query.current.name,
      key: orderBy,
      width: orderBy.length + columns.length,
    });
    g.emit({ op: 'Open', cursor: queue });
    const seen = distinct && openSet(g, 'UNION', distinct);
    const enqueue = (row: readonly Register[]): void =>
      g.block((ifPresent) => {
        if (seen) g.emit({ op: 'AddKey', cursor: seen, key: row, ifPresent });
        g.emit({ op: 'AddRow', cursor: queue, values: [...orderBy.map(({ column }) => row[column]), ...row] });
      });
    g.explain('SETUP', () => g.query(query.seed, enqueue));
    const nextRow = g.place(g.label());
    const current = g.registers(columns.length);
    g.emit({ op: 'Dequeue', cursor: queue, ifEmpty: end });
    emitReadFields(g, queue, current, orderBy.length);
    g.withRuns(RECURSIVE_RUNS * g.runs, () => {
      g.block((skip) => {
        limit.emitOffset(skip);
        consume(current);
        limit.emitCount();
      });
      g.currentRows.set(query.current, current);
      for (const step of query.steps) g.explain('RECURSIVE STEP', () => g.query(step, enqueue));
    });
    g.emit({ op: 'Goto', to: nextRow });
  });
}
