// What a virtual table is to the planner and the VM. Built-in tables and users' modules take the same form.
import type { Integer, Value } from '../../storage/value/value.ts';
import type { Argument, FunctionEnvironment } from '../functions/definition.ts';

export interface VirtualColumn {
  readonly name: string;
  /** The declared type, which gives the affinity. */
  readonly type?: string;
  /** Left out of `*`. The arguments of a table-valued function are `=` constraints on the hidden columns, in order. */
  readonly hidden?: boolean;
}

export type ConstraintOperator = '=' | '<' | '<=' | '>' | '>=' | 'is';

export interface ScanRequest {
  /** Column -1 is the rowid. One that is not usable has a value that is not known yet in this join order. */
  readonly constraints: readonly { column: number; operator: ConstraintOperator; usable: boolean }[];
  /** The order that would save a sort. */
  readonly orderBy: readonly { column: number; descending: boolean }[];
}

export interface ScanPlan {
  /** Positions in `constraints`. `open` receives their values in this order. */
  readonly uses: readonly number[];
  /** Those of `uses` that the table applies exactly, so that they need no second check. */
  readonly enforces: readonly number[];
  /** The rows come in the order of `orderBy`. */
  readonly isOrdered: boolean;
  readonly estimatedRows: number;
  open(values: readonly Value[], environment: FunctionEnvironment): VirtualCursor;
}

/** Starts before its first row. */
export interface VirtualCursor {
  /** Moves to the next row; false at the end. */
  next(): boolean;
  column(index: number): Argument;
  rowid(): Integer;
  /** Called once, however the scan ends. */
  close(): void;
}

export interface VirtualTable {
  readonly columns: readonly VirtualColumn[];
  /** As on its module, for a module that decides it table by table. */
  readonly directOnly?: boolean;
  /** Its columns may be Subtyped. */
  readonly returnsSubtypes?: boolean;
  /** Undefined where it cannot be scanned without a constraint that is not usable. */
  plan(request: ScanRequest): ScanPlan | undefined;
}

export interface VirtualTableModule {
  /** Usable under its own name, with no CREATE VIRTUAL TABLE. */
  readonly isEponymous: boolean;
  /** CREATE VIRTUAL TABLE may name it. */
  readonly isCreatable: boolean;
  readonly directOnly?: boolean;
  readonly innocuous?: boolean;
  /** `args` is the text of each argument in CREATE VIRTUAL TABLE, and is empty for an eponymous table. */
  connect(args: readonly string[], table: { schema: string; name: string }): VirtualTable;
}
