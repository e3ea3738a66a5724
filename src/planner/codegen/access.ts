// The loop for each way of reading one source.

import { BINARY, type KeyField } from '../../storage/value/collation.ts';
import type { Label, ListCursor, Register, TreeCursor } from '../../vm/instructions/operands.ts';
import { identityColumns } from '../bind/expr.ts';
import { indexKey } from '../bind/traits.ts';
import type { QuerySource, Source, TableSource } from '../bind/tree.ts';
import { columnsOf } from '../bind/walk.ts';
import { ROWID } from '../catalog/schema.ts';
import { isPrivateQuery } from '../optimize/flatten-subqueries.ts';
import type { Access, Loop, TreeAccess } from '../optimize/join-plan.ts';
import { describeAccess, sourceName } from './describe-access.ts';
import type { Generator } from './generator.ts';
import { FieldReader, ReadyReader, type RowReader, TableReader } from './row-reader.ts';
import { emitStoreScan, openSet } from './stores.ts';
import { emitKeyLoops, emitLookupKey, emitTreeScan } from './tree-scan.ts';

/** Emits the code for one row of a loop, which may jump to `next`. */
export type EmitRow = (reader: RowReader, next: Label) => void;

/** The columns that tell a source's rows apart, and how they compare. A subquery's ROWID is a row's position. */
export function rowIdentity(g: Generator, source: Source): { columns: number[]; key: KeyField[] } {
  const primaryKey = source.kind === 'table' ? source.table.clusteredKey : undefined;
  if (primaryKey)
    return {
      columns: identityColumns(primaryKey.table),
      key: indexKey(primaryKey, g.context).slice(0, primaryKey.keyCount),
    };
  return { columns: [ROWID], key: [{ collation: BINARY['UTF-8'], descending: false }] };
}

/** Emits the loops over the sources of one join. */
export class AccessEmitter {
  private readonly g: Generator;
  /** The flags of what was built from rows that may differ the next time that the join runs. */
  private perRun: Map<Source, { hash: Register; list: Register }> | undefined = undefined;
  private lists: Map<Source, ListCursor> | undefined = undefined;

  constructor(g: Generator) {
    this.g = g;
  }

  /** Emits what must run each time that the join starts. */
  emitStart({ source, access }: Loop): void {
    const { g } = this;
    const isBuilt = access.kind === 'hash' || (access.kind === 'subquery' && access.isKept);
    if (!isBuilt || g.isStableSource(source) || this.perRun?.has(source)) return;
    const flags = { hash: g.register(), list: g.register() };
    for (const flag of [flags.hash, flags.list]) g.copy(g.constant(null), flag);
    this.perRun ??= new Map();
    this.perRun.set(source, flags);
  }

  /** `columns` are all that the code for a row may read. */
  emit(source: Source, access: Access, backward: boolean, columns: readonly number[], emitRow: EmitRow): void {
    const { g } = this;
    if (source.kind === 'table' && access.kind === 'tree') this.emitTree(source, access, backward, emitRow);
    else if (source.kind === 'table' && access.kind === 'union') this.emitUnion(source, access, emitRow);
    else if (source.kind === 'query' && access.kind === 'subquery')
      this.emitSubquery(source, access.isKept, columns, emitRow);
    else if (access.kind === 'hash') this.emitHash(source, access, columns, emitRow);
    else if (access.kind === 'virtual') this.emitVirtual(source, access, emitRow);
    else this.emitGiven(source, g.currentRows.get(source) ?? [], columns, emitRow);
  }

  /** A row that is in registers. It is copied, so that an outer join can pad it. */
  private emitGiven(source: Source, row: readonly Register[], columns: readonly number[], emitRow: EmitRow): void {
    const { g } = this;
    for (const column of new Set(columns)) g.copy(row[column] ?? g.constant(0), g.columnRegister({ source, column }));
    g.block((next) => emitRow(new ReadyReader(g, source), next));
  }

  emitTree(source: TableSource, access: TreeAccess, backward: boolean, emitRow: EmitRow, shared?: TreeCursor): void {
    const { g } = this;
    const { index } = access;
    const via = index && index !== source.table.clusteredKey ? { index, cursor: g.openIndex(index) } : undefined;
    const cursor = via?.cursor ?? shared ?? g.openTable(source.table);
    const reader = new TableReader(g, source, via ? shared : cursor, via);
    emitTreeScan(g, cursor, access, backward, (next) => emitRow(reader, next));
  }

  private emitUnion(
    source: TableSource,
    { branches, mayOverlap }: Extract<Access, { kind: 'union' }>,
    emitRow: EmitRow,
  ): void {
    const { g } = this;
    const { columns, key } = rowIdentity(g, source);
    const tree = g.openTable(source.table);
    const seen = mayOverlap ? openSet(g, 'OR', key) : undefined;
    const emitBranches = (call: () => void): void => {
      const emitFound: EmitRow = (reader, ifPresent) => {
        reader.read(columns);
        if (seen)
          g.emit({
            op: 'AddKey',
            cursor: seen,
            key: columns.map((column) => g.columnRegister({ source, column })),
            ifPresent,
          });
        if (reader instanceof TableReader) reader.emitSeekRow();
        call();
      };
      for (const branch of branches) this.emitTree(source, branch, false, emitFound, tree);
    };
    g.subroutine(emitBranches, () => g.block((next) => emitRow(new TableReader(g, source, tree), next)));
  }

  private emitSubquery(source: QuerySource, isKept: boolean, columns: readonly number[], emitRow: EmitRow): void {
    const { g } = this;
    if (isKept) {
      const cursor = this.emitList(source);
      emitStoreScan(g, cursor, (next) => emitRow(new FieldReader(g, source, cursor), next));
      return;
    }
    g.subquery(`CO-ROUTINE ${sourceName(source)}`, source.query, (row) =>
      this.emitGiven(source, row, columns, emitRow),
    );
  }

  /** Fills the list of a subquery's rows if that has not been done, and returns a cursor on it. */
  private emitList(source: QuerySource): ListCursor {
    const { g } = this;
    const spec = { kind: 'list', name: sourceName(source), key: [], width: source.columns.length } as const;
    const fill = (cursor: ListCursor): void => {
      g.emit({ op: 'Open', cursor });
      g.withRuns(1, () =>
        g.subquery(`MATERIALIZE ${spec.name}`, source.query, (values) => g.emit({ op: 'AddRow', cursor, values })),
      );
    };
    const flag = this.perRun?.get(source)?.list;
    if (flag !== undefined) {
      this.lists ??= new Map();
      const cursor = this.lists.get(source) ?? g.cursor(spec);
      this.lists.set(source, cursor);
      g.once(() => fill(cursor), flag);
      return cursor;
    }
    // The first use holds the code that fills the list, and every use calls it.
    let isFirstUse = false;
    const shared = g.keptResult(source.query, 'list', () => {
      isFirstUse = true;
      return { list: g.cursor(spec), link: g.register(), to: g.label() };
    });
    const { list, link, to } = shared.result;
    if (isFirstUse) g.outOfLine(link, to, () => fill(list));
    g.once(() => g.emit({ op: 'Gosub', link, to }), shared.flag);
    if (isFirstUse) return list;
    const cursor = g.cursor({ ...spec, sharing: list });
    g.emit({ op: 'Open', cursor });
    return cursor;
  }

  private emitHash(
    source: Source,
    { equal, buildFilters }: Extract<Access, { kind: 'hash' }>,
    columns: readonly number[],
    emitRow: EmitRow,
  ): void {
    const { g } = this;
    const kept = [...new Set(columns)];
    const key = equal.map(({ rule }) => ({ collation: rule.collation, descending: false }));
    const cursor = g.cursor({ kind: 'hash', name: sourceName(source), key, width: key.length + kept.length });
    const filters = buildFilters.map((term) => term.expr);
    const read = [
      ...kept,
      ...columnsOf(
        source,
        equal.map((constraint) => constraint.key),
      ),
    ];
    const emitInsert: EmitRow = (reader, next) => {
      reader.read(columnsOf(source, filters));
      g.filter(filters, next);
      reader.read(read);
      const values = equal.map((constraint) => emitLookupKey(g, { ...constraint, value: constraint.key }, next));
      g.emit({
        op: 'AddRow',
        cursor,
        values: [...values, ...kept.map((column) => g.columnRegister({ source, column }))],
      });
    };
    const build = (): void => {
      g.emit({ op: 'Open', cursor });
      const all = [...read, ...columnsOf(source, filters)];
      const emitCounted: EmitRow = (reader, next) => g.withRuns(1000, () => emitInsert(reader, next));
      g.withRuns(1, () => this.emit(source, wholeScan(source, kept.includes(ROWID)), false, all, emitCounted));
    };
    g.once(build, this.perRun?.get(source)?.hash);
    g.block((ifMissing) => {
      g.emit({
        op: 'SeekHash',
        cursor,
        key: equal.map((constraint) => emitLookupKey(g, constraint, ifMissing)),
        ifMissing,
      });
      const ifMore = g.place(g.label());
      g.block((next) =>
        emitRow(new FieldReader(g, source, cursor, (column) => key.length + kept.indexOf(column)), next),
      );
      g.emit({ op: 'Next', cursor, backward: false, ifMore });
    });
  }

  private emitVirtual(source: Source, { plan, args }: Extract<Access, { kind: 'virtual' }>, emitRow: EmitRow): void {
    const { g } = this;
    const cursor = g.cursor({ kind: 'virtual', name: source.name, plan });
    emitKeyLoops(
      g,
      args,
      () => false,
      ({ value }) => g.value(value),
      (values, ifEmpty) => {
        g.emit({ op: 'VirtualScan', cursor, args: values, ifEmpty });
        const ifMore = g.place(g.label());
        g.block((next) => emitRow(new FieldReader(g, source, cursor), next));
        g.emit({ op: 'Next', cursor, backward: false, ifMore });
      },
    );
  }

  explain(source: Source, access: Access, isPadded: boolean): void {
    if (!this.g.context.explainsPlan) return;
    this.g.explain(describeAccess(source, access) + (isPadded ? ' LEFT-JOIN' : ''), () => {
      if (access.kind === 'union') for (const branch of access.branches) this.g.explain(describeAccess(source, branch));
    });
  }
}

function wholeScan(source: Source, needsPositions: boolean): Access {
  if (source.kind !== 'table')
    return { kind: 'subquery', isKept: needsPositions || (source.kind === 'query' && !isPrivateQuery(source)) };
  const index = source.table.clusteredKey;
  return { kind: 'tree', index, equal: [], low: undefined, high: undefined, isCovering: true, isUnique: false };
}
