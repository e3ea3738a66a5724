// Turns the rows of sqlite_schema into the objects of a catalog.
import { SqliteError, sqlError } from '../../error.ts';
import { foldCase, sameName } from '../../names.ts';
import { parseStoredStatement } from '../../parser/parse.ts';
import type * as Syntax from '../../parser/syntax/schema.ts';
import { buildIndex } from './build-index.ts';
import { buildTable } from './build-table.ts';
import type { ConnectionCatalog } from './catalog.ts';
import type { Relation, View, VirtualRelation } from './schema.ts';
import { type StoredSchema, schemaTableName, setRootPage, TEMP } from './stored-schema.ts';
import { virtualRelation } from './virtual-relation.ts';

const SCHEMA_ROOT_PAGE = 1;

/** A row of sqlite_schema. Any column but `sql` is null only in a damaged file. */
export interface SchemaRow {
  readonly type: string | null;
  readonly name: string | null;
  readonly tableName: string | null;
  readonly rootPage: number | null;
  readonly sql: string | null;
}

export type Definition =
  Syntax.CreateTable | Syntax.CreateVirtualTable | Syntax.CreateIndex | Syntax.CreateView | Syntax.CreateTrigger;

const ROW_TYPES = {
  createTable: 'table',
  createVirtualTable: 'table',
  createIndex: 'index',
  createView: 'view',
  createTrigger: 'trigger',
} as const;

let schemaTableDefinition: Syntax.CreateTable | undefined;

/** Parses the `sql` of a row. */
export function parseDefinition(sql: string): Definition {
  const statement = parseStoredStatement(sql)?.statement;
  if (statement === undefined || !Object.hasOwn(ROW_TYPES, statement.kind)) throw sqlError('');
  return statement as Definition;
}

/** The row that stores a definition. */
export function definitionRow(definition: Definition, sql: string, rootPage: number): SchemaRow {
  const { kind, name } = definition;
  const table = kind === 'createIndex' ? definition.table : kind === 'createTrigger' ? definition.table.name : name;
  return { type: ROW_TYPES[kind], name: name.text, tableName: table.text, rootPage, sql };
}

/** Adds sqlite_schema itself, which no row describes. */
export function addSchemaTable(schema: StoredSchema): void {
  schemaTableDefinition ??= parseDefinition(
    'CREATE TABLE x(type text, name text, tbl_name text, rootpage int, sql text)',
  ) as Syntax.CreateTable;
  const name = { ...schemaTableDefinition.name, text: schemaTableName(schema) };
  const table = buildTable({ ...schemaTableDefinition, name }, schema);
  setRootPage(table, SCHEMA_ROOT_PAGE);
  schema.addRelation(table);
}

/** The error for a row that `loadRow` refused. */
export function malformedSchema(row: SchemaRow, reason: string): SqliteError {
  const message = `malformed database schema (${row.name ?? '?'})${reason === '' ? '' : ` - ${reason}`}`;
  return new SqliteError('SQLITE_CORRUPT', message, {
    hint: 'PRAGMA writable_schema = ON skips the rows of sqlite_schema that cannot be read',
  });
}

/** Adds the object of one row. The message of an error, which may be empty, says what is wrong with the row. */
export function loadRow(catalog: ConnectionCatalog, schema: StoredSchema, row: SchemaRow, pageCount: number): void {
  const { name, rootPage, sql } = row;
  if (rootPage === null || name === null || (sql && !/^cr/i.test(sql))) throw sqlError('');
  const definition = sql ? parseDefinition(sql) : undefined;
  const hasTree = definition === undefined || definition.kind === 'createTable' || definition.kind === 'createIndex';
  const index = definition === undefined ? schema.indexes.get(foldCase(name)) : undefined;
  if (definition === undefined && index === undefined) throw sqlError('orphan index');
  if (rootPage > pageCount || rootPage < (hasTree ? SCHEMA_ROOT_PAGE + 1 : 0)) throw sqlError('invalid rootpage');
  if (index !== undefined && index !== index.table.clusteredKey) setRootPage(index, rootPage);
  if (definition === undefined) return;
  if (definition.schema !== undefined) throw sqlError('corrupt database');
  const expected = definitionRow(definition, '', 0);
  if (!(['type', 'name', 'tableName'] as const).every((key) => sameName(row[key] ?? '', expected[key] ?? ''))) {
    throw sqlError('');
  }
  addDefinition(catalog, schema, definition, rootPage);
}

function addDefinition(
  catalog: ConnectionCatalog,
  schema: StoredSchema,
  definition: Definition,
  rootPage: number,
): void {
  if (definition.kind === 'createTrigger') {
    addTrigger(catalog, schema, definition);
  } else if (definition.kind === 'createIndex') {
    addIndex(schema, definition, rootPage);
  } else {
    const existing = schema.relations.get(foldCase(definition.name.text));
    if (existing !== undefined) throw sqlError(`${relationWord(existing)} ${definition.name.text} already exists`);
    schema.addRelation(buildRelation(catalog, schema, definition, rootPage));
  }
}

export function relationWord(relation: Relation): 'table' | 'view' {
  return relation.kind === 'view' ? 'view' : 'table';
}

export function buildView({ name, columns, select }: Syntax.CreateView, schema: StoredSchema): View {
  return { kind: 'view', name: name.text, schema, columnNames: columns?.map((column) => column.text), select };
}

export function buildVirtual(
  catalog: ConnectionCatalog,
  schema: StoredSchema,
  definition: Syntax.CreateVirtualTable,
): VirtualRelation {
  return virtualRelation(schema, definition.name.text, definition.module.text, definition.args, catalog.findModule);
}

function buildRelation(
  catalog: ConnectionCatalog,
  schema: StoredSchema,
  definition: Syntax.CreateTable | Syntax.CreateView | Syntax.CreateVirtualTable,
  rootPage: number,
): Relation {
  if (definition.kind === 'createView') return buildView(definition, schema);
  if (definition.kind === 'createVirtualTable') return buildVirtual(catalog, schema, definition);
  const table = buildTable(definition, schema);
  setRootPage(table, rootPage);
  return table;
}

function addIndex(schema: StoredSchema, definition: Syntax.CreateIndex, rootPage: number): void {
  const table = schema.relations.get(foldCase(definition.table.text));
  if (table?.kind !== 'table') throw sqlError(`no such table: ${schema.name}.${definition.table.text}`);
  const index = buildIndex(definition, table, schema);
  if (schema.indexes.has(foldCase(index.name))) throw sqlError(`index ${index.name} already exists`);
  if ([table, ...table.indexes].some((tree) => tree.rootPage === rootPage)) throw sqlError('invalid rootpage');
  setRootPage(index, rootPage);
  schema.addIndex(index);
}

/** The table or view of a trigger that is stored in `schema`. */
export function triggerTarget(
  catalog: ConnectionCatalog,
  schema: StoredSchema,
  { table }: Syntax.CreateTrigger,
): Relation | undefined {
  return catalog.findStoredRelation(table.name.text, schema.database === TEMP ? table.schema?.text : schema.name);
}

/** Another connection cannot see a temp trigger, so it may have dropped the table. Such a trigger is left out. */
function addTrigger(catalog: ConnectionCatalog, schema: StoredSchema, definition: Syntax.CreateTrigger): void {
  const name = definition.name.text;
  const tableName = definition.table.name.text;
  const target = triggerTarget(catalog, schema, definition);
  if (target === undefined && schema.database === TEMP) return;
  if (target === undefined) throw sqlError(`no such table: ${schema.name}.${tableName}`);
  if (schema.triggers.has(foldCase(name))) throw sqlError(`trigger ${name} already exists`);
  schema.addTrigger({ name, schema, tableName, tableSchema: target.schema, definition });
}
