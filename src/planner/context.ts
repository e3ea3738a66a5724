import type { Limits } from '../limits.ts';
import type { Collation } from '../storage/value/collation.ts';
import type { TextEncoding, Value } from '../storage/value/value.ts';
import type { FunctionRegistry } from '../vm/functions/registry.ts';
import type { Catalog, Index, Table } from './catalog/schema.ts';

/** The settings that change what a statement compiles to. Changing one makes every prepared statement stale. */
export interface PlannerSettings {
  foreignKeys: boolean;
  deferForeignKeys: boolean;
  recursiveTriggers: boolean;
  ignoreCheckConstraints: boolean;
  writableSchema: boolean;
  trustedSchema: boolean;
  /** Reads a double-quoted word that names no column as text. A stored schema always may. */
  doubleQuotedStrings: boolean;
  automaticIndex: boolean;
  reverseUnorderedSelects: boolean;
  fullColumnNames: boolean;
  shortColumnNames: boolean;
  countChanges: boolean;
  legacyAlterTable: boolean;
  /** Names of optimiser passes to leave out, for finding which one is at fault. */
  disabledPasses: ReadonlySet<string>;
}

/**
 * `action` is SQLite's name for it, such as 'SQLITE_READ'. The details are its two arguments, the schema, and the
 * trigger or view that is responsible.
 */
export type Authorizer = (action: string, ...details: (string | null)[]) => 'ok' | 'deny' | 'ignore';

export interface SampledRecord {
  readonly rowid: Value;
  readonly fields: readonly Value[];
}

/** All that the planner knows of a connection. */
export interface PlannerContext {
  readonly catalog: Catalog;
  readonly functions: FunctionRegistry;
  readonly limits: Readonly<Limits>;
  readonly settings: Readonly<PlannerSettings>;
  readonly encoding: TextEncoding;
  readonly authorizer: Authorizer | undefined;
  /** The plan must have its steps, as for EXPLAIN QUERY PLAN. */
  readonly explainsPlan: boolean;
  /** By any spelling of its name. BINARY is the one for `encoding`. */
  findCollation(name: string): Collation | undefined;
  /** A rough count of a table's rows from the shape of its tree, which costs a few page reads. Never throws. */
  estimateRows(table: Table): number;
  /** A rough count of the entries that share a value of the index's first `fields` fields, from a few leaves. */
  estimateRepeats(index: Index, fields: number): number | undefined;
  /** A few hundred of a table's records, from all over it. Never throws. */
  sampleRecords(table: Table): readonly SampledRecord[];
  /** Hears that a choice turned on the values of the statement's literals. */
  noteValuesWeighed(): void;
}
