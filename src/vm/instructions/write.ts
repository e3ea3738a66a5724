// The instructions that change a database. Other cursors on a tree keep their places across a change to it.
import type { ErrorCode } from '../../error.ts';
import type { StorageClass, Value } from '../../storage/value/value.ts';
import type { IndexCursor, Label, Register, SorterCursor, TableCursor, TreeCursor } from './operands.ts';
import type { Program } from './program.ts';

type Registers = readonly Register[];

/** What a failure undoes: the transaction, the statement, or nothing. */
export type Resolution = 'rollback' | 'abort' | 'fail';

export type ChangeAction = 'insert' | 'update' | 'delete';

/** The types that a column of a STRICT table can insist on, and the storage class that each stands for. */
export const STRICT_CLASSES = { INT: 'integer', INTEGER: 'integer', REAL: 'real', TEXT: 'text', BLOB: 'blob' } as const;
export type StrictType = keyof typeof STRICT_CLASSES;

/** A trigger or a foreign key's action. It may run itself, so its program is filled in after it is first named. */
export interface Subprogram {
  readonly name: string;
  /** It is skipped while any of these is running. For a trigger that may not recurse, they are all its variants. */
  readonly exclusive: readonly Subprogram[];
  program: Program | undefined;
}

interface FieldWrite {
  readonly field: number;
  readonly value: Register;
}

export type TreeInstruction =
  /** Picks an unused rowid. With `after` (AUTOINCREMENT) it is also larger than that, or else SQLITE_FULL. */
  | { op: 'NewRowid'; cursor: TableCursor; after: Register | undefined; target: Register }
  /** Gives a whole REAL as the INTEGER that stands for it in a REAL column's record, and copies any other value. */
  | { op: 'PackReal'; value: Register; target: Register }
  /** Adds a row, or replaces the one with that rowid. */
  | { op: 'InsertRow'; cursor: TableCursor; rowid: Register; values: Registers }
  /** As InsertRow, with the record that a cursor on another table is on. */
  | { op: 'CopyRow'; cursor: TableCursor; rowid: Register; source: TableCursor }
  /** Adds an entry, or replaces the one with that whole key. `isSecondary` is false on a table's own tree. */
  | { op: 'InsertEntry'; cursor: IndexCursor; values: Registers; isSecondary: boolean }
  /** Moves to any one entry that starts with `key`. After a miss, an InsertEntry there need not search again. */
  | { op: 'FindEntry'; cursor: IndexCursor; key: Registers; ifMissing: Label }
  /**
   * Changes fields of the current record, listed in rising order and outside its key, and copies the bytes of the rest.
   * `fallbacks` has a value for every field, for a record that is older than an ADD COLUMN.
   */
  | { op: 'UpdateFields'; cursor: TreeCursor; fields: readonly FieldWrite[]; fallbacks: readonly Value[] }
  /** Removes the current row. Next then moves to the row that followed it. */
  | { op: 'DeleteCurrent'; cursor: TreeCursor }
  /** Removes the entry with this whole key. Its absence is SQLITE_CORRUPT_INDEX. */
  | { op: 'DeleteEntry'; cursor: IndexCursor; key: Registers }
  /** Empties a tree. `count` receives the number of rows that it held. */
  | { op: 'ClearTree'; cursor: TreeCursor; count: Register | undefined }
  /**
   * Fills an empty index from a sorter. Two entries that are equal on their first `unique.fields` fields, none of
   * them NULL, fail the statement.
   */
  | {
      op: 'FillIndex';
      cursor: IndexCursor;
      entries: SorterCursor;
      unique: { fields: number; code: ErrorCode; message: string } | undefined;
    };

export type ConstraintInstruction =
  /** Fails the statement with the text of `message`. */
  | { op: 'Violate'; code: ErrorCode; message: Register; resolution: Resolution }
  /** Fails with SQLITE_CONSTRAINT_DATATYPE unless the value is NULL or of this type. `column` is `table.column`. */
  | { op: 'CheckType'; value: Register; type: StrictType; column: string }
  /** Jumps where the value has one of these storage classes. */
  | { op: 'JumpIfClass'; value: Register; classes: readonly StorageClass[]; to: Label }
  /**
   * Counts a child row that lost its parent (1) or found one (-1). The count of a `deferred` key must be zero at
   * COMMIT, and that of any other at the end of the statement, unless PRAGMA defer_foreign_keys is on.
   */
  | { op: 'CountOrphan'; deferred: boolean; change: 1 | -1 }
  | { op: 'JumpIfNoOrphans'; deferred: boolean; to: Label }
  /** Jumps where PRAGMA defer_foreign_keys is on. */
  | { op: 'JumpIfDeferring'; to: Label }
  /** Fails now where the end of the statement would. */
  | { op: 'CheckOrphans' };

export type StatementInstruction =
  /** Adds one to the rows changed. An insert sets last_insert_rowid. With a `rowid`, it calls the update hook. */
  | { op: 'NoteChange'; action: ChangeAction; schema: string; table: string; rowid: Register | undefined }
  /** Jumps where the update hook or a progress handler is set, and so may look at the database between rows. */
  | { op: 'JumpIfWatched'; to: Label }
  /** Adds to the rows changed. */
  | { op: 'NoteChanges'; count: Register }
  /** Ends a statement of a subprogram: its rows become `changes` and are added to `total_changes`. */
  | { op: 'PublishChanges' }
  /**
   * Runs a subprogram to its end, with `args` as its inputs, and jumps if that was an Ignore. Afterwards `changes`
   * and last_insert_rowid are as they were before.
   */
  | { op: 'RunSubprogram'; subprogram: Subprogram; args: Registers; ifIgnored: Label }
  /** RAISE(IGNORE): ends the subprogram. */
  | { op: 'Ignore' }
  /** Variables belong to the statement, so that its subprograms share them. Each starts as NULL. */
  | { op: 'ReadVariable'; variable: number; target: Register }
  | { op: 'WriteVariable'; variable: number; value: Register }
  /** Copies `rows[position]` to `targets` and adds one to `position`, or jumps where there is no such row. */
  | {
      op: 'NextLiteralRow';
      rows: readonly (readonly Value[])[];
      position: Register;
      targets: Registers;
      ifDone: Label;
    };

export type WriteInstruction = TreeInstruction | ConstraintInstruction | StatementInstruction;
