// Each statement's span runs from its first token to its last, without the semicolon.
import type { Expression } from './expression.ts';
import type { Name, QualifiedName, Span } from './name.ts';
import type { OrderingTerm, Select } from './select.ts';
import type { ConflictAction, Write } from './write.ts';

export type SchemaStatement =
  CreateTable | CreateTableAs | CreateVirtualTable | CreateIndex | CreateView | CreateTrigger | Drop | AlterTable;

interface Create extends Span, QualifiedName {
  readonly ifNotExists: boolean;
}

export interface CreateTable extends Create {
  readonly kind: 'createTable';
  readonly temporary: boolean;
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly TableConstraint[];
  /** The offset of the comma before the first table constraint, or else of the closing bracket. */
  readonly columnsEnd: number;
  /** The offset of the closing bracket. */
  readonly bodyEnd: number;
  readonly withoutRowid: boolean;
  readonly strict: boolean;
}

export interface CreateTableAs extends Create {
  readonly kind: 'createTableAs';
  readonly temporary: boolean;
  readonly select: Select;
}

export interface ColumnDefinition extends Span {
  readonly name: Name;
  /** As written, with any quotes and size; '' where there is none. GENERATED ALWAYS is not part of it. */
  readonly type: string;
  readonly constraints: readonly ColumnConstraint[];
}

/** The span starts at `CONSTRAINT name` where that stands directly before the constraint. */
interface Constraint extends Span {
  /** As in SQLite, a name also passes to the constraints that follow it, up to the next comma. */
  readonly name: Name | undefined;
}

export type ColumnConstraint =
  | ColumnPrimaryKey
  | NullConstraint
  | ColumnUnique
  | Check
  | Default
  | ColumnCollation
  | ForeignKey
  | Generated
  | BareConstraintName;

export type TableConstraint = TableKey | Check | ForeignKey | BareConstraintName;

export interface ColumnPrimaryKey extends Constraint {
  readonly kind: 'primaryKey';
  readonly descending: boolean;
  readonly onConflict: ConflictAction | undefined;
  readonly autoIncrement: boolean;
}

/** NOT NULL, or NULL, which means nothing. */
export interface NullConstraint extends Constraint {
  readonly kind: 'notNull' | 'null';
  readonly onConflict: ConflictAction | undefined;
}

export interface ColumnUnique extends Constraint {
  readonly kind: 'unique';
  readonly onConflict: ConflictAction | undefined;
}

export interface Check extends Constraint {
  readonly kind: 'check';
  readonly expression: Expression;
  /** What stands between the brackets, trimmed. */
  readonly text: string;
}

/** `DEFAULT word` reads as a string, except for a bare TRUE or FALSE, which reads as a column reference. */
export interface Default extends Constraint {
  readonly kind: 'default';
  readonly expression: Expression;
  /** As `PRAGMA table_info` shows it: without the outer brackets. */
  readonly text: string;
}

export interface ColumnCollation extends Constraint {
  readonly kind: 'collate';
  readonly collation: Name;
}

export interface Generated extends Constraint {
  readonly kind: 'generated';
  readonly expression: Expression;
  /** The word after the brackets, unchecked: VIRTUAL and STORED are the valid ones. */
  readonly storage: Name | undefined;
}

/** `CONSTRAINT name` with no constraint after it, which SQLite allows. */
export interface BareConstraintName extends Constraint {
  readonly kind: 'name';
}

export type ForeignKeyAction = 'no action' | 'restrict' | 'set null' | 'set default' | 'cascade';

export interface ForeignKey extends Constraint {
  readonly kind: 'foreignKey';
  /** Undefined in a column's own REFERENCES clause. */
  readonly columns: readonly Name[] | undefined;
  readonly parent: Name;
  readonly parentColumns: readonly Name[] | undefined;
  readonly onDelete: ForeignKeyAction;
  readonly onUpdate: ForeignKeyAction;
  /** DEFERRABLE INITIALLY DEFERRED. */
  readonly deferred: boolean;
}

export interface TableKey extends Constraint {
  readonly kind: 'primaryKey' | 'unique';
  readonly columns: readonly OrderingTerm[];
  readonly onConflict: ConflictAction | undefined;
  readonly autoIncrement: boolean;
}

export interface CreateVirtualTable extends Create {
  readonly kind: 'createVirtualTable';
  readonly module: Name;
  /** The source text of each argument that is not empty. */
  readonly args: readonly string[];
}

export interface CreateIndex extends Create {
  readonly kind: 'createIndex';
  readonly unique: boolean;
  readonly table: Name;
  readonly columns: readonly OrderingTerm[];
  readonly where: Expression | undefined;
}

export interface CreateView extends Create {
  readonly kind: 'createView';
  readonly temporary: boolean;
  readonly columns: readonly Name[] | undefined;
  readonly select: Select;
}

export type TriggerStep = Select | Write;

export interface CreateTrigger extends Create {
  readonly kind: 'createTrigger';
  readonly temporary: boolean;
  /** 'before' where none is written. */
  readonly timing: 'before' | 'after' | 'instead of';
  readonly event: 'insert' | 'update' | 'delete';
  /** The columns of UPDATE OF. */
  readonly columns: readonly Name[] | undefined;
  readonly table: QualifiedName;
  readonly when: Expression | undefined;
  /** The parser lets a step name a schema, or have an index hint or RETURNING: the trigger's header is checked first. */
  readonly steps: readonly TriggerStep[];
}

export interface Drop extends Span, QualifiedName {
  readonly kind: 'drop';
  readonly type: 'table' | 'index' | 'view' | 'trigger';
  readonly ifExists: boolean;
}

export interface AlterTable extends Span, QualifiedName {
  readonly kind: 'alterTable';
  readonly change: TableChange;
}

export type TableChange =
  | { readonly kind: 'renameTable'; readonly to: Name }
  | { readonly kind: 'renameColumn'; readonly column: Name; readonly to: Name }
  | { readonly kind: 'addColumn'; readonly definition: ColumnDefinition }
  | { readonly kind: 'dropColumn'; readonly column: Name }
  /** ALTER [COLUMN] c SET NOT NULL [ON CONFLICT ...]; the constraint's span starts at NOT. */
  | { readonly kind: 'setNotNull'; readonly column: Name; readonly constraint: NullConstraint }
  /** ALTER [COLUMN] c DROP NOT NULL. */
  | { readonly kind: 'dropNotNull'; readonly column: Name }
  /** ADD [CONSTRAINT name] CHECK (...) [ON CONFLICT ...]. */
  | { readonly kind: 'addCheck'; readonly constraint: Check }
  | { readonly kind: 'dropConstraint'; readonly name: Name };
