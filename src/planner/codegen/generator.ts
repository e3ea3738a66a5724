// Turns the logical tree into bytecode.
//
// Rows are pushed: the code for a query is its loops, with the code of whatever consumes a row emitted in the middle of
// them. A loop reads the columns that it needs into registers, so to an expression a column is just a register.

import { sqlError } from '../../error.ts';
import type { Label, Register, TreeCursor } from '../../vm/instructions/operands.ts';
import { relationOf } from '../bind/expr.ts';
import type { ColumnExpr, Expr, Query, Source, TableSource } from '../bind/tree.ts';
import { outerColumns, readsTable } from '../bind/walk.ts';
import type { Index, Table } from '../catalog/schema.ts';
import { isPrivateQuery } from '../optimize/flatten-subqueries.ts';
import { emitJumpIf } from './condition.ts';
import { emitValue } from './expression.ts';
import { ProgramBuilder } from './program-builder.ts';
import { emitQuery } from './query.ts';
import { emitSubqueryRow } from './subquery.ts';

/** Emits what is done with each row of a query. It is called exactly once. */
export type Consumer = (row: readonly Register[]) => void;

/** How the table of an UPDATE or a DELETE is read. */
export interface TargetPlan {
  readonly indexes: readonly Index[];
  readonly atMostOneRow: boolean;
  /** Set where the consumer runs directly in a loop over that table alone, with this cursor on the row. */
  readonly tree: TreeCursor | undefined;
}

export interface QueryOptions {
  /** The consumer leaves the query at its first row. */
  readonly isFirstRowOnly?: boolean;
  /** The consumer takes Subtyped values. */
  readonly keepsSubtypes?: boolean;
  readonly target?: TableSource;
  /** Called before the consumer, where there is a target. */
  readonly onPlan?: (plan: TargetPlan) => void;
}

/** The state that the copies of one uncorrelated subquery share, so that only the first to be reached runs. */
export interface KeptResult<Result> {
  readonly flag: Register;
  readonly result: Result;
}

export interface MovedColumn {
  readonly source: Source;
  readonly column: number;
  readonly register: Register;
}

/** A list of the columns that have moved, the latest first. */
interface Moves {
  readonly columns: readonly MovedColumn[];
  readonly earlier: Moves | undefined;
}

/** A list of where sources' columns are, the latest first. */
interface BoundRow {
  readonly source: Source;
  /** An array has the register of each column so far, after that of ROWID. */
  readonly registers: Register[] | ((column: number) => Register);
  readonly earlier: BoundRow | undefined;
}

/** What most statements have no use for. */
class RareState {
  readonly variables = new Map<symbol, Register>();
  readonly currentRows = new Map<Source, readonly Register[]>();
  readonly kept = new Map<Query, Map<string, KeptResult<unknown>>>();
  readonly postponed: (() => void)[] = [];
}

function refuseRaise(): never {
  throw sqlError('RAISE() may only be used within a trigger-program');
}

/** Each query that is emitted inside another takes some dozens of stack frames. */
const MAX_INLINE_DEPTH = 24;

export class Generator extends ProgramBuilder {
  /** How often the code being emitted is expected to run. */
  runs = 1;
  /** Set while emitting code, such as RETURNING, whose subqueries must see each change to this table. */
  rereads: Table | undefined;
  /** The table that the statement changes, of which no hash table may be kept. */
  changing: Table | undefined;
  private depth = 0;
  private moved: Moves | undefined = undefined;
  private rows: BoundRow | undefined = undefined;
  /** Registers that may hold a Subtyped value. */
  private subtyped: Set<Register> | undefined = undefined;
  private rare: RareState | undefined = undefined;

  onRaise: (action: 'ignore' | 'rollback' | 'abort' | 'fail', message: Register | undefined) => void = refuseRaise;

  private get state(): RareState {
    this.rare ??= new RareState();
    return this.rare;
  }

  get variables(): Map<symbol, Register> {
    return this.state.variables;
  }

  /** The row that each recursive query has taken from its queue. */
  get currentRows(): Map<Source, readonly Register[]> {
    return this.state.currentRows;
  }

  get hasSubtypes(): boolean {
    return this.subtyped !== undefined;
  }

  maySubtype(register: Register): boolean {
    return this.subtyped?.has(register) ?? false;
  }

  /** Notes that the register may hold a Subtyped value. */
  markSubtyped(register: Register): void {
    this.subtyped ??= new Set();
    this.subtyped.add(register);
  }

  /** Says where a source's columns are from now on. `registerOf` is asked only for those that code uses. */
  bindRow(source: Source, registerOf: (column: number) => Register): void {
    this.rows = { source, registers: registerOf, earlier: this.rows };
  }

  /** Gives each column of a source a register of its own. */
  allocateRow(source: Source): void {
    const schema = relationOf(source)?.schema;
    if (schema) this.useSchema(schema, false);
    this.rows = { source, registers: new Array(source.columns.length + 1), earlier: this.rows };
  }

  /** Emits code that finds these columns in other registers, as it does once rows have passed through a store. */
  withColumnsAt(columns: readonly MovedColumn[], emitBody: () => void): void {
    const earlier = this.moved;
    this.moved = { columns, earlier };
    emitBody();
    this.moved = earlier;
  }

  /** A column with no register is the result of an aggregate, used where its rows are not grouped. */
  columnRegister({ source, column }: Pick<ColumnExpr, 'source' | 'column'>): Register {
    for (let moves = this.moved; moves; moves = moves.earlier) {
      for (const each of moves.columns) if (each.source === source && each.column === column) return each.register;
    }
    let row = this.rows;
    while (row && row.source !== source) row = row.earlier;
    if (!row) throw sqlError(`misuse of aggregate: ${source.columns[column].name}()`);
    const { registers } = row;
    if (typeof registers === 'function') return registers(column);
    registers[column + 1] ??= this.register();
    if (source.kind === 'virtual' && source.table.returnsSubtypes) this.markSubtyped(registers[column + 1]);
    return registers[column + 1];
  }

  /** The query gives the same rows throughout a run of the program. */
  isStable(query: Query): boolean {
    return outerColumns(query).length === 0 && !(this.rereads && readsTable(query, this.rereads));
  }

  /** What is built from the source's rows holds for the rest of the run. */
  isStableSource(source: Source): boolean {
    if (source.kind === 'query') {
      return isPrivateQuery(source) ? this.isStable(source.query) : outerColumns(source.query).length === 0;
    }
    return source.kind === 'table' && source.table !== this.rereads && source.table !== this.changing;
  }

  /** The place for one kind of result of a stable query. */
  keptResult<Result>(query: Query, kind: string, create: () => Result): KeptResult<Result> {
    const results = this.state.kept.get(query) ?? new Map<string, KeptResult<unknown>>();
    this.state.kept.set(query, results);
    if (!results.has(kind)) results.set(kind, { flag: this.register(), result: create() });
    return results.get(kind) as KeptResult<Result>;
  }

  /** Emits code that is expected to run so many times. */
  withRuns(runs: number, emitBody: () => void): void {
    const outer = this.runs;
    this.runs = Math.max(1, runs);
    emitBody();
    this.runs = outer;
  }

  /** The result may be a constant or a column's own register, so it must not be written. */
  value(expr: Expr, keepsSubtype = false): Register {
    return emitValue(this, expr, undefined, keepsSubtype);
  }

  /** The fields of one row value compute their subquery once between them. */
  values(exprs: readonly Expr[], keepsSubtypes = false): Register[] {
    let last: { query: Query; row: readonly Register[] } | undefined;
    return exprs.map((expr) => {
      if (expr.kind !== 'subquery' || expr.query.columns.length === 1) return this.value(expr, keepsSubtypes);
      if (last?.query !== expr.query) last = { query: expr.query, row: emitSubqueryRow(this, expr.query) };
      return last.row[expr.column];
    });
  }

  /** `target` must not be a register that the expression reads. */
  valueInto(expr: Expr, target: Register, keepsSubtype = false): void {
    this.copy(emitValue(this, expr, target, keepsSubtype), target);
  }

  /** Jumps where the expression's truth is `when`, and on NULL where `orNull`. */
  jumpIf(expr: Expr, when: boolean, orNull: boolean, to: Label): void {
    emitJumpIf(this, expr, when, orNull, to);
  }

  /** Jumps unless every term is true. */
  filter(terms: readonly Expr[], ifRejected: Label): void {
    for (const term of terms) this.jumpIf(term, false, true, ifRejected);
  }

  query(query: Query, consume: Consumer, options: QueryOptions = {}): void {
    this.changing = options.target?.table ?? this.changing;
    if (this.depth === MAX_INLINE_DEPTH) {
      this.postpone(query, consume);
      return;
    }
    this.depth++;
    emitQuery(this, query, this.besideCurrentStep(consume), options);
    while (this.depth === 1 && this.rare?.postponed.length) this.rare.postponed.pop()?.();
    this.depth--;
  }

  /** Emits the consumer now, and a call of the query's code, which is emitted once the JavaScript stack has unwound. */
  private postpone(query: Query, consume: Consumer): void {
    const { moved, runs, rows } = this;
    const row = this.registers(query.columns.length);
    const [link, to] = [this.register(), this.label()];
    const emitCall = (giveRow: () => void): void => {
      this.emit({ op: 'Gosub', link, to });
      const emitBody = (): void =>
        this.query(query, (values) => {
          for (const [i, value] of values.entries()) this.copy(value, row[i]);
          giveRow();
        });
      this.state.postponed.push(() => {
        const [laterRows, laterMoved] = [this.rows, this.moved];
        [this.rows, this.moved] = [rows, moved];
        this.withRuns(runs, () => this.outOfLine(link, to, emitBody));
        [this.rows, this.moved] = [laterRows, laterMoved];
      });
    };
    this.subroutine(emitCall, () => consume(row));
  }

  /** Emits a query under a heading in the query plan. */
  subquery(title: string, query: Query, consume: Consumer): void {
    const beside = this.besideCurrentStep(consume);
    this.explain(title, () => this.query(query, beside));
  }
}
