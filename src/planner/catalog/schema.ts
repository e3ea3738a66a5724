// The objects of a schema, as the planner sees them. Maps are keyed by `foldCase(name)`, in the order of creation.

import type { Expression } from '../../parser/syntax/expression.ts';
import type { CreateTrigger, ForeignKeyAction } from '../../parser/syntax/schema.ts';
import type { Select } from '../../parser/syntax/select.ts';
import type { ConflictAction } from '../../parser/syntax/write.ts';
import type { Affinity, Value } from '../../storage/value/value.ts';
import type { VirtualTable, VirtualTableModule } from '../../vm/vtab/module.ts';

/** Stands for the rowid wherever a column is named by its position. */
export const ROWID = -1;

/** What a query needs to know of a column of a table, a view or a subquery. */
export interface ColumnTraits {
  readonly name: string;
  readonly declaredType: string | null;
  readonly affinity: Affinity;
  /** The name in its COLLATE clause, which is looked up only when a statement uses it. */
  readonly collation: string | undefined;
  /** Left out of `*`. */
  readonly hidden: boolean;
}

export interface Column extends ColumnTraits {
  /** What to do about a NULL, where the column refuses one: by NOT NULL, or as part of a key that implies it. */
  readonly notNull: ConflictAction | undefined;
  readonly default: { readonly expression: Expression; readonly text: string } | undefined;
  /** Its value in a record that ends before it: a constant default with the column's affinity, or NULL. */
  readonly fallback: Value;
  readonly generated: { readonly expression: Expression; readonly stored: boolean } | undefined;
  /** Its position in the table's records; -1 for a virtual generated column. */
  readonly field: number;
  /** Its position in the primary key, from 1; 0 outside it. */
  readonly primaryKeyPosition: number;
  /** Its own definition says UNIQUE. */
  readonly isDeclaredUnique: boolean;
}

export interface IndexColumn {
  /** A column of the table or ROWID; undefined for an expression. A rowid alias is given as its own position. */
  readonly column: number | undefined;
  readonly expression: Expression | undefined;
  readonly collation: string;
  readonly descending: boolean;
}

export interface Index {
  readonly name: string;
  readonly table: Table;
  readonly rootPage: number;
  /** Every field that orders its entries: the declared ones, then the rowid or the rest of the primary key. */
  readonly columns: readonly IndexColumn[];
  /** How many of `columns` are declared. */
  readonly keyCount: number;
  /** What to do about a repeated key, where the index refuses one. */
  readonly unique: ConflictAction | undefined;
  readonly origin: 'c' | 'u' | 'pk';
  readonly where: Expression | undefined;
  /** From sqlite_stat1: the entries in all, then the mean entries for a value of the first column, first two... */
  rowEstimates: readonly number[] | undefined;
}

export interface ForeignKey {
  readonly child: Table;
  readonly childColumns: readonly number[];
  readonly parentName: string;
  /** Undefined where it refers to the parent's primary key. */
  readonly parentColumns: readonly string[] | undefined;
  readonly onDelete: ForeignKeyAction;
  readonly onUpdate: ForeignKeyAction;
  readonly deferred: boolean;
}

export interface Check {
  readonly expression: Expression;
  /** How a failure names it: by the constraint's name, or else by its text. */
  readonly label: string;
}

export interface Table {
  readonly kind: 'table';
  readonly name: string;
  readonly schema: Schema;
  readonly rootPage: number;
  readonly columns: readonly Column[];
  /** The INTEGER PRIMARY KEY column, whose field holds NULL. */
  readonly rowidAlias: number | undefined;
  /** What to do about a repeated rowid. */
  readonly rowidConflict: ConflictAction;
  readonly autoincrement: boolean;
  readonly strict: boolean;
  /** Set on a table WITHOUT ROWID: the one of `indexes` that is the table's own tree. */
  readonly clusteredKey: Index | undefined;
  /** In the order in which SQLite checks them: newest first, those that REPLACE last. */
  readonly indexes: readonly Index[];
  readonly checks: readonly Check[];
  /** Newest first. */
  readonly foreignKeys: readonly ForeignKey[];
  /** From sqlite_stat1. */
  rowEstimate: number | undefined;
}

export interface View {
  readonly kind: 'view';
  readonly name: string;
  readonly schema: Schema;
  readonly columnNames: readonly string[] | undefined;
  readonly select: Select;
}

export interface VirtualRelation {
  readonly kind: 'virtual';
  readonly name: string;
  readonly schema: Schema;
  readonly moduleName: string;
  /** Throws `no such module`. */
  requireModule(): VirtualTableModule;
  /** Connects on first use. Throws `no such module`, so that the rest of a file still works without it. */
  connect(): { readonly table: VirtualTable; readonly directOnly: boolean; readonly innocuous: boolean };
}

export type Relation = Table | View | VirtualRelation;

export interface Trigger {
  readonly name: string;
  /** Where it is stored. Outside temp, its body sees the tables of that schema alone. */
  readonly schema: Schema;
  readonly tableName: string;
  readonly definition: CreateTrigger;
}

export interface Schema {
  /** 'main', 'temp' or the name given to ATTACH. */
  readonly name: string;
  /** Its position among the connection's databases. */
  readonly database: number;
  readonly cookie: number;
  readonly relations: ReadonlyMap<string, Relation>;
  readonly indexes: ReadonlyMap<string, Index>;
  readonly triggers: ReadonlyMap<string, Trigger>;
}

/** Every schema of a connection. */
export interface Catalog {
  /** By database position: main, temp, then those attached. */
  readonly schemas: readonly Schema[];
  findSchema(name: string): Schema | undefined;
  /** Looks in temp, main and the rest in turn. Knows sqlite_schema by all its names, and eponymous virtual tables. */
  findRelation(name: string, schemaName?: string): Relation | undefined;
  /** Temp triggers included, in the order in which they fire. */
  triggersOn(relation: Relation): readonly Trigger[];
  /** The foreign keys whose parent is this table. */
  referencesTo(table: Table): readonly ForeignKey[];
}
