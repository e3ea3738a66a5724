// The nested loops of a join, with their filters and the padding of outer joins.

import { isNumericAffinity } from '../../storage/value/affinity.ts';
import type { Label, Register } from '../../vm/instructions/operands.ts';
import { affinityOf } from '../bind/traits.ts';
import type { ColumnExpr, Expr, Source } from '../bind/tree.ts';
import { columnsOf, columnsUsed, columnsUsedIn, hasSubquery } from '../bind/walk.ts';
import { soughtValue } from '../optimize/constraints.ts';
import type { Access, Constraint, JoinPlan, Loop, RightJoin } from '../optimize/join-plan.ts';
import { givesOneRow, isBounded } from '../optimize/table-paths.ts';
import { AccessEmitter, rowIdentity } from './access.ts';
import type { Generator, TargetPlan } from './generator.ts';
import { type RowReader, TableReader } from './row-reader.ts';
import { openSet } from './stores.ts';

function addKeyColumns(constraint: Constraint | undefined, into: ColumnExpr[]): void {
  if (constraint) columnsUsed(soughtValue(constraint.operator, constraint.value), into);
}

/** Adds the columns of outer loops that an access computes its keys from. */
function keyColumns(access: Access, into: ColumnExpr[] = []): ColumnExpr[] {
  if (access.kind === 'union') for (const branch of access.branches) keyColumns(branch, into);
  else if (access.kind === 'virtual') for (const constraint of access.args) addKeyColumns(constraint, into);
  else if (access.kind === 'tree' || access.kind === 'hash')
    for (const constraint of access.equal) addKeyColumns(constraint, into);
  if (access.kind === 'tree') {
    addKeyColumns(access.low, into);
    addKeyColumns(access.high, into);
  }
  return into;
}

function allLoops({ rightJoin, loops }: JoinPlan): readonly Loop[] {
  return rightJoin ? [...allLoops(rightJoin.left), rightJoin.matching, rightJoin.all, ...loops] : loops;
}

function columnsReadBy(plan: JoinPlan, columns: ColumnExpr[]): ColumnExpr[] {
  for (let part: JoinPlan | undefined = plan; part; part = part.rightJoin?.left) columnsUsedIn(part.filters, columns);
  for (const { filters, afterPadding, access } of allLoops(plan)) {
    columnsUsedIn(filters, columns);
    if (afterPadding) columnsUsedIn(afterPadding, columns);
    keyColumns(access, columns);
  }
  return columns;
}

/** A list of readers, the innermost first. */
interface Readers {
  readonly reader: RowReader;
  readonly outer: Readers | undefined;
}

function readFrom(readers: Readers | undefined, columns: readonly ColumnExpr[]): void {
  if (!readers) return;
  readFrom(readers.outer, columns);
  readers.reader.readAmong(columns);
}

const NO_COLUMNS: readonly number[] = [];

class JoinEmitter {
  private readonly g: Generator;
  private readonly accesses: AccessEmitter;
  /** Every column that is read from a row of the join. */
  private readonly used: readonly ColumnExpr[];
  /** The loops whose rows may still have columns to read. A row that a later filter drops never has them read. */
  private readers: Readers | undefined = undefined;
  private readonly target: Source | undefined;
  targetReader: RowReader | undefined;

  constructor(g: Generator, plan: JoinPlan, needed: readonly Expr[], target: Source | undefined) {
    this.g = g;
    this.used = columnsReadBy(plan, columnsUsedIn(needed));
    this.target = target;
    this.accesses = new AccessEmitter(g);
    for (const loop of allLoops(plan)) this.accesses.emitStart(loop);
  }

  read(columns: readonly ColumnExpr[]): void {
    readFrom(this.readers, columns);
  }

  readAll(): void {
    this.read(this.used);
    this.readers = undefined;
  }

  /** Tests first what an index alone can answer. Numbers cost little to decode, so they are read together. */
  private emitFilters(reader: RowReader, filters: readonly Expr[], ifRejected: Label): void {
    const isAtHand = (filter: Expr): boolean =>
      !hasSubquery(filter) && columnsOf(reader.source, [filter]).every((column) => reader.isAtHand(column));
    const early = filters.length === 1 ? filters : filters.filter(isAtHand);
    for (const group of [early, filters.filter((filter) => !early.includes(filter))]) {
      const numbers = columnsUsedIn(group).filter((column) => column.source === reader.source && isCheapToRead(column));
      for (const filter of group) {
        this.read(columnsUsed(filter, numbers.splice(0)));
        this.g.jumpIf(filter, false, true, ifRejected);
      }
    }
  }

  private registersOf(sources: readonly Source[]): Register[] {
    const columns = this.used.filter(({ source }) => sources.includes(source));
    return [...new Set(columns.map((column) => this.g.columnRegister(column)))];
  }

  private emitPadding(sources: readonly Source[]): void {
    for (const register of this.registersOf(sources)) this.g.copy(this.g.constant(null), register);
  }

  /** The rows of one loop that pass its filters. */
  private emitMatches(
    loop: Loop,
    extraColumns: readonly number[],
    emitMatch: (reader: RowReader, next: Label) => void,
  ): void {
    const { g } = this;
    const { source, access } = loop;
    const isBuilt = access.kind === 'subquery' || access.kind === 'hash';
    const isPadded = loop.afterPadding !== undefined;
    if (!isBuilt) this.accesses.explain(source, access, isPadded);
    const emitRow = (reader: RowReader, next: Label): void => {
      if (isBuilt) this.accesses.explain(source, access, isPadded);
      if (source === this.target) this.targetReader = reader;
      this.readers = { reader, outer: this.readers };
      const { runs } = g;
      const isSingle = givesOneRow(access);
      if (!isSingle) g.runs = runs * Math.max(2, loop.visited);
      if (loop.filters.length > 0) this.emitFilters(reader, loop.filters, next);
      if (!isSingle) g.runs = runs * Math.max(2, loop.fanOut);
      emitMatch(reader, next);
      g.runs = runs;
    };
    if (source.kind === 'table' && access.kind === 'tree')
      this.accesses.emitTree(source, access, loop.backward, emitRow);
    else this.accesses.emit(source, access, loop.backward, [...columnsOf(source, this.used), ...extraColumns], emitRow);
  }

  private emitLoop(
    loop: Loop,
    emitInner: () => void,
    extraColumns = NO_COLUMNS,
    onMatch?: (reader: RowReader) => void,
  ): void {
    const { afterPadding } = loop;
    if (afterPadding || loop.fanOut > 1.5) this.readAll();
    else if (this.readers) this.read(keyColumns(loop.access));
    if (!afterPadding && !onMatch) {
      this.emitMatches(loop, extraColumns, emitInner);
      return;
    }
    const emitMatches = (emitMatch: () => void): void =>
      this.emitMatches(loop, extraColumns, (reader) => {
        onMatch?.(reader);
        emitMatch();
      });
    if (afterPadding) this.emitPadded(loop, afterPadding, emitMatches, emitInner);
    else emitMatches(emitInner);
  }

  /** Gives a row of NULLs where the loop has no match. */
  private emitPadded(
    loop: Loop,
    afterPadding: readonly Expr[],
    emitMatches: (emitMatch: () => void) => void,
    emitInner: () => void,
  ): void {
    const { g } = this;
    const hasMatched = g.register();
    const emitRows = (call: () => void): void => {
      g.copy(g.constant(null), hasMatched);
      emitMatches(() => {
        this.readAll();
        g.copy(g.constant(1), hasMatched);
        call();
      });
      g.block((to) => {
        g.emit({ op: 'JumpIfNull', value: hasMatched, when: false, to });
        this.emitPadding([loop.source]);
        call();
      });
    };
    g.subroutine(emitRows, () =>
      g.block((next) =>
        g.withRuns(g.runs * loop.fanOut, () => {
          g.filter(afterPadding, next);
          emitInner();
        }),
      ),
    );
  }

  /** Joins the two sides, noting the right side's rows that match, and then pads those that did not. */
  private emitRightJoin({ left, matching, all }: RightJoin, emitInner: () => void): void {
    const { g } = this;
    const { source } = matching;
    const { columns, key } = rowIdentity(g, source);
    const matched = openSet(g, 'RIGHT JOIN', key);
    const identify = (reader: RowReader): Register[] => {
      reader.read(columns);
      return columns.map((column) => g.value({ kind: 'column', source, column, args: [] }));
    };
    const emitRows = (call: () => void): void => {
      const give = (): void => {
        this.readAll();
        call();
      };

      this.emitPlan(left, () =>
        this.emitLoop(matching, give, columns, (reader) =>
          g.emit({ op: 'AddKey', cursor: matched, key: identify(reader) }),
        ),
      );
      this.emitPadding(left.sources);
      g.explain(`RIGHT-JOIN ${source.name}`, () =>
        this.emitMatches(all, columns, (reader, to) => {
          g.emit({ op: 'JumpIfInSet', cursor: matched, key: identify(reader), when: true, to });
          give();
        }),
      );
    };
    g.subroutine(emitRows, () => g.withRuns(g.runs * Math.max(left.rows, all.fanOut), emitInner));
  }

  emitPlan(plan: JoinPlan, emitRow: () => void): void {
    if (plan.rightJoin) this.emitRightJoin(plan.rightJoin, () => this.emitLoops(plan, emitRow));
    else this.emitLoops(plan, emitRow);
  }

  private emitLoops({ filters, loops }: JoinPlan, emitRow: () => void): void {
    const { g } = this;
    const end = g.label();
    g.filter(filters, end);
    // An empty table deep in a join would otherwise be found empty once for each row of the loops around it.
    for (let i = 2; i < loops.length; i++) {
      const { source, access, afterPadding } = loops[i];
      if (source.kind !== 'table' || afterPadding || access.kind !== 'tree' || isBounded(access)) continue;
      g.emit({ op: 'Rewind', cursor: g.openTable(source.table), backward: false, ifEmpty: end });
    }
    if (loops.length === 0) emitRow();
    else this.emitLoopsFrom(loops, 0, emitRow);
    g.place(end);
  }

  private emitLoopsFrom(loops: readonly Loop[], position: number, emitRow: () => void): void {
    const isLast = position === loops.length - 1;
    this.emitLoop(loops[position], isLast ? emitRow : () => this.emitLoopsFrom(loops, position + 1, emitRow));
  }
}

function isCheapToRead(column: ColumnExpr): boolean {
  const { source } = column;
  return (
    source.kind === 'table' && isNumericAffinity(affinityOf(column)) && !source.table.columns[column.column]?.generated
  );
}

function targetPlan(plan: JoinPlan, target: Source, reader: RowReader | undefined): TargetPlan {
  const access = plan.loops.find((loop) => loop.source === target)?.access;
  const trees = access?.kind === 'union' ? access.branches : access?.kind === 'tree' ? [access] : [];
  const isDirect = plan.sources.length === 1 && access?.kind === 'tree' && reader instanceof TableReader;
  return {
    indexes: trees.map(({ index }) => index).filter((index) => index !== undefined),
    atMostOneRow: !plan.rightJoin && plan.loops.every((loop) => givesOneRow(loop.access)),
    tree: isDirect ? reader.emitSeekRow() : undefined,
  };
}

/** A last test of each row, made before the columns that it does not need are read. */
export interface Screen {
  readonly inputs: readonly Expr[];
  emit(ifRejected: Label): void;
}

/** Emits the join's loops, with the columns of the `needed` expressions in their registers by the time that `emitRow` is called. */
export function emitJoin(
  g: Generator,
  plan: JoinPlan,
  needed: readonly Expr[],
  target: Source | undefined,
  emitRow: (target: TargetPlan | undefined) => void,
  screen?: Screen,
): void {
  if (plan.sources.length === 0) g.explain('SCAN CONSTANT ROW');
  const emitter = new JoinEmitter(g, plan, needed, target);
  emitter.emitPlan(plan, () => {
    const next = g.label();
    if (screen) {
      emitter.read(columnsUsedIn(screen.inputs));
      screen.emit(next);
    }
    emitter.readAll();
    emitRow(target && targetPlan(plan, target, emitter.targetReader));
    g.place(next);
  });
}
