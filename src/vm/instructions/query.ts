// The instructions that compute and read. An instruction reads all its inputs before it writes any target.
import type { ErrorCode } from '../../error.ts';
import type { Collation, KeyField } from '../../storage/value/collation.ts';
import type { Affinity, Value } from '../../storage/value/value.ts';
import type { PureContext, ScalarFunction } from '../functions/definition.ts';
import type {
  ColumnRead,
  Cursor,
  FieldRead,
  GroupCursor,
  HashCursor,
  IndexCursor,
  Label,
  ListCursor,
  QueueCursor,
  Register,
  SetCursor,
  SorterCursor,
  Store,
  TableCursor,
  TreeCursor,
  VirtualTableCursor,
} from './operands.ts';

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '<<' | '>>' | '||';
export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'is' | 'is not';
export type RangeOperator = '<' | '<=' | '>' | '>=';

type Registers = readonly Register[];

export interface Comparison {
  readonly operator: ComparisonOperator;
  readonly left: Register;
  readonly right: Register;
  /** Applied to copies of the operands first; 'text' only where one of them is text already. */
  readonly affinity: 'none' | 'text' | 'numeric';
  readonly collation: Collation;
}

export type ControlInstruction =
  | { op: 'Goto'; to: Label }
  /** Jumps where the value's truth is `when`, and on NULL where `orNull`. */
  | { op: 'JumpIf'; value: Register; when: boolean; orNull: boolean; to: Label }
  /** Jumps where the value's being NULL is `when`. */
  | { op: 'JumpIfNull'; value: Register; when: boolean; to: Label }
  /** Jumps where the comparison is true, and where it is NULL if `orNull`. */
  | ({ op: 'JumpIfCompare'; orNull: boolean; to: Label } & Comparison)
  /** Jumps where the two keys are the same, NULLs being equal. */
  | { op: 'JumpIfSameKey'; left: Registers; right: Registers; key: readonly KeyField[]; to: Label }
  /** Jumps unless `flag` is NULL, and sets it to 1. */
  | { op: 'Once'; flag: Register; ifDone: Label }
  /** Notes the next instruction in `link` and jumps. Subroutines do not recurse, and may be left by any jump. */
  | { op: 'Gosub'; link: Register; to: Label }
  | { op: 'Return'; link: Register }
  /** OFFSET: where the counter is positive, takes one off and jumps. */
  | { op: 'SkipIfPositive'; counter: Register; to: Label }
  /** LIMIT: where the counter is positive, takes one off, and jumps if that leaves zero. */
  | { op: 'CountDown'; counter: Register; ifZero: Label }
  /** Hands a row to the caller, who may pause the run here. */
  | { op: 'ResultRow'; values: Registers }
  /** Fails the statement, undoing its changes. */
  | { op: 'Fail'; code: ErrorCode; message: string }
  /** Runs a command that is not bytecode, such as a pragma. Rows that it returns are added to `results`. */
  | {
      op: 'Invoke';
      name: string;
      action(args: Value[]): Iterable<Value[]> | void;
      args: Registers;
      results?: ListCursor;
    }
  /** Ends the run. Every program's last instruction. */
  | { op: 'Halt' };

export type ValueInstruction =
  /** Copies anything, a Subtyped value included. */
  | { op: 'Copy'; value: Register; target: Register }
  | { op: 'Arithmetic'; operator: ArithmeticOperator; left: Register; right: Register; target: Register }
  | { op: 'Unary'; operator: '-' | '~' | 'not'; value: Register; target: Register }
  /** AND and OR in three-valued logic. */
  | { op: 'Logic'; operator: 'and' | 'or'; left: Register; right: Register; target: Register }
  /** Gives 1, 0 or NULL. */
  | ({ op: 'Compare'; target: Register } & Comparison)
  | { op: 'Cast'; value: Register; affinity: Affinity; target: Register }
  /** Converts as storing the value in a column would. */
  | { op: 'ApplyAffinity'; value: Register; affinity: Affinity; target: Register }
  /** Converts to an INTEGER without loss. Otherwise it jumps or, with no label, fails with SQLITE_MISMATCH. */
  | { op: 'MustBeInteger'; value: Register; target: Register; ifNot?: Label }
  | {
      op: 'Call';
      function: ScalarFunction;
      args: Registers;
      collation: Collation;
      pureContext: PureContext | undefined;
      target: Register;
    }
  /** Unwraps a Subtyped value, and copies any other. */
  | { op: 'DropSubtype'; value: Register; target: Register };

export type ScanInstruction =
  /**
   * Readies a store before its first use in a run, and may be run again to empty it. A sorter with `keep`
   * need hold only that many of its first rows, where that is not negative.
   */
  | { op: 'Open'; cursor: Store; keep?: Register }
  /** Moves to the first row or, `backward` (on a tree alone), to the last. */
  | { op: 'Rewind'; cursor: TreeCursor | Store; backward: boolean; ifEmpty: Label }
  /** Moves on by one row, and jumps if there is one. */
  | { op: 'Next'; cursor: Cursor; backward: boolean; ifMore: Label }
  /** Finds the row whose rowid equals `key`, which may be any value and is given numeric affinity. */
  | { op: 'SeekRowid'; cursor: TableCursor; key: Register; ifMissing: Label }
  /**
   * Moves to the row nearest the bound for which `rowid operator key` holds; `key` may be any value, NULL matching
   * nothing, and is given numeric affinity.
   */
  | { op: 'SeekRowidRange'; cursor: TableCursor; operator: RangeOperator; key: Register; ifMissing: Label }
  /**
   * Moves to the entry nearest the bound for which `entry operator key` holds, in the index's own order, on as many
   * fields as `key` has. NULL is a value like any other. With '=' it finds the first equal entry.
   */
  | { op: 'SeekIndex'; cursor: IndexCursor; operator: RangeOperator | '='; key: Registers; ifMissing: Label }
  /** Jumps where `entry operator key` holds for the current entry, compared as SeekIndex compares. */
  | { op: 'JumpIfEntry'; cursor: IndexCursor; operator: RangeOperator; key: Registers; to: Label }
  /** Starts a scan of a virtual table and moves to its first row. */
  | { op: 'VirtualScan'; cursor: VirtualTableCursor; args: Registers; ifEmpty: Label }
  /** Decodes fields of the current record, which are listed in rising order. An index's rowid is its last field. */
  | { op: 'ReadColumns'; cursor: TreeCursor; columns: readonly ColumnRead[] }
  /** The current row's rowid; in a list, its position. */
  | { op: 'ReadRowid'; cursor: TableCursor | VirtualTableCursor | ListCursor; target: Register }
  /** Copies fields of the current row. Those of a virtual table, and aggregate and window results, may be Subtyped. */
  | { op: 'ReadFields'; cursor: Store | VirtualTableCursor; fields: readonly FieldRead[] }
  /** Counts the entries of a tree without reading them. */
  | { op: 'CountEntries'; cursor: TreeCursor; target: Register };

/** The values that one aggregate takes from one row. */
export interface AggregateInput {
  /** The arguments, which may be Subtyped where the function reads subtypes, and then the ORDER BY values. */
  readonly values: Registers;
  /** The row counts only where this is true. */
  readonly filter: Register | undefined;
}

export type StoreInstruction =
  /** Adds a row. A window's argument fields may be Subtyped. */
  | { op: 'AddRow'; cursor: Exclude<Store, SetCursor | GroupCursor>; values: Registers }
  /** Jumps where a sorter that keeps only its first rows would drop a row with this key. */
  | { op: 'JumpIfNotKept'; cursor: SorterCursor; key: Registers; to: Label }
  | { op: 'AddKey'; cursor: SetCursor; key: Registers; ifPresent?: Label }
  /** Jumps where the key's being in the set is `when`. */
  | { op: 'JumpIfInSet'; cursor: SetCursor; key: Registers; when: boolean; to: Label }
  /** SQL's IN: 1 where a key equals this one, NULL where one might but for NULLs on either side, and otherwise 0. */
  | { op: 'TestIn'; cursor: SetCursor; key: Registers; target: Register }
  /** Moves to the first row with this key; Next then visits the others. */
  | { op: 'SeekHash'; cursor: HashCursor; key: Registers; ifMissing: Label }
  /** Takes the next row out of the queue and makes it current. */
  | { op: 'Dequeue'; cursor: QueueCursor; ifEmpty: Label }
  /** Adds a row to its group. `inputs` matches the cursor's aggregates. */
  | { op: 'Aggregate'; cursor: GroupCursor; key: Registers; carried: Registers; inputs: readonly AggregateInput[] };

export type QueryInstruction = ControlInstruction | ValueInstruction | ScanInstruction | StoreInstruction;
