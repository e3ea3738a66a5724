// Visits the rows that an UPDATE or a DELETE chooses, each once and in SQLite's order: that of the scan where rows
// can be changed as they are found, and otherwise that of their keys, all of which are collected first.
import type { Label, Register, SorterCursor } from '../../../vm/instructions/operands.ts';
import { columnOf, identityColumns } from '../../bind/expr.ts';
import { rowSource } from '../../bind/scope.ts';
import type { TargetQuery } from '../../bind/select.ts';
import type { Expr } from '../../bind/tree.ts';
import { hasSubquery } from '../../bind/walk.ts';
import type { Index } from '../../catalog/schema.ts';
import type { TargetPlan } from '../generator.ts';
import { emitStoredRows } from '../stores.ts';
import type { Row } from './row.ts';
import { forEachBufferedRow, openSorter } from './row-buffer.ts';
import { noteManyChanges, type Site } from './site.ts';
import type { RowKey, TableAccess } from './table-access.ts';

interface RowVisitor {
  /** Whether rows may be changed in the midst of a scan of these indexes. */
  allowsOnePass(scanned: readonly Index[]): boolean;
  /** Emits the work for one row, which the table's cursor is on. */
  visit(key: RowKey, next: Label, isOneOfMany: boolean): void;
}

export function visitRows(access: TableAccess, { query, source }: TargetQuery, visitor: RowVisitor): void {
  const { site, table } = access;
  const { generator } = site;
  if (source.kind !== 'table') return;
  query.outputs = identityColumns(table).map((column) => columnOf(source, column));
  const isPlain = !query.limit && query.orderBy.length === 0 && !query.where.some(hasSubquery);
  const hasKeys = generator.register();
  generator.copy(generator.constant(null), hasKeys);
  const done = generator.label();
  const seekAndVisit = (key: RowKey, next: Label): void => {
    access.seek(key, next);
    visitor.visit(key, next, !plan.atMostOneRow);
  };
  let plan: TargetPlan = { indexes: [], atMostOneRow: false, tree: undefined };
  let collected: { keys: SorterCursor; rows: number } | undefined;
  const onPlan = (chosen: TargetPlan): void => {
    plan = chosen;
  };
  const consume = (key: RowKey): void => {
    const { indexes, atMostOneRow, tree } = plan;
    if (!atMostOneRow) noteManyChanges(site);
    if (!atMostOneRow && !(tree && isPlain && visitor.allowsOnePass(indexes))) {
      const cursor = generator.cursor({ kind: 'sorter', name: 'keys', key: access.keyFields, width: key.length });
      generator.once(() => generator.emit({ op: 'Open', cursor }), hasKeys);
      generator.emit({ op: 'AddRow', cursor, values: key });
      collected = { keys: cursor, rows: generator.runs };
      return;
    }
    if (tree) access.cursor = tree;
    generator.block((next) => (tree ? visitor.visit(key, next, !atMostOneRow) : seekAndVisit(key, next)));
    // The visit may have moved the cursor, so the scan must not go on from it.
    if (atMostOneRow) generator.emit({ op: 'Goto', to: done });
  };
  generator.query(query, consume, { target: source, onPlan });
  if (collected !== undefined) {
    const { keys, rows } = collected;
    generator.emit({ op: 'JumpIfNull', value: hasKeys, when: true, to: done });
    // Subqueries may keep hash tables from row to row only where no trigger can make them stale.
    const runs = visitor.allowsOnePass([]) ? rows : 1;
    generator.withRuns(runs, () => emitStoredRows(generator, keys, seekAndVisit));
  }
  generator.place(done);
}

/** UPDATE FROM: visits each row that the join matches, with `values` as computed for its last match. */
export function visitJoinedRows(
  access: TableAccess,
  { query, source }: TargetQuery,
  values: readonly Expr[],
  visit: (key: RowKey, values: readonly Register[], next: Label) => void,
): void {
  const { generator } = access.site;
  const { keyFields } = access;
  const keyCount = keyFields.length;
  query.outputs = [...identityColumns(access.table).map((column) => columnOf(source, column)), ...values];
  if (query.limit) {
    // The limit is on rows changed, not on matches.
    query.groupBy = keyFields.map((field, i) => ({ ...field, expr: query.outputs[i] }));
    query.aggregates ??= { source: rowSource('', undefined, []), calls: [] };
  }
  const lastMatchFirst = [...keyFields, { ...keyFields[0], descending: true }];
  const sorter = openSorter(generator, 'matches', lastMatchFirst, query.outputs.length + 1);
  noteManyChanges(access.site);
  generator.changing = access.table;
  collectNumbered(access.site, query, sorter, keyCount);
  const previous = keyFields.map(() => generator.register());
  for (const target of previous) generator.copy(generator.constant(null), target);
  emitStoredRows(generator, sorter, (fields, next) => {
    const key = fields.slice(0, keyCount);
    access.jumpIfSameRow(key, previous, next);
    for (const [i, value] of key.entries()) generator.copy(value, previous[i]);
    access.seek(key, next);
    visit(key, fields.slice(keyCount + 1), next);
  });
}

/** Adds the query's rows to a sorter, each with its number inserted as the field at `position`. */
function collectNumbered(
  { generator }: Site,
  query: TargetQuery['query'],
  sorter: SorterCursor,
  position: number,
): void {
  const number = generator.register();
  generator.copy(generator.constant(0), number);
  generator.query(query, (row) => {
    generator.emit({ op: 'Arithmetic', operator: '+', left: number, right: generator.constant(1), target: number });
    generator.emit({ op: 'AddRow', cursor: sorter, values: row.toSpliced(position, 0, number) });
  });
}

/** Visits the chosen rows of a view, with `values` computed for each before any is visited. */
export function visitViewRows(
  site: Site,
  { query, source }: TargetQuery,
  values: readonly Expr[],
  visit: (old: Row, values: readonly Register[], next: Label) => void,
): void {
  const width = source.columns.length;
  query.outputs = [...source.columns.map((_, column) => columnOf(source, column)), ...values];
  forEachBufferedRow(site.generator, query, query.outputs.length, (fields, next) =>
    visit((column) => fields[column], fields.slice(width), next),
  );
}
