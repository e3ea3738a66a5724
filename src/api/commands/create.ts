import { sqlError } from '../../error.ts';
import { quoteName } from '../../names.ts';
import type * as Syntax from '../../parser/syntax/schema.ts';
import type { ParsedStatement } from '../../parser/syntax/statement.ts';
import { rootScope } from '../../planner/bind/binder.ts';
import { withUniqueNames } from '../../planner/bind/output-columns.ts';
import type { Expr } from '../../planner/bind/tree.ts';
import { buildIndex } from '../../planner/catalog/build-index.ts';
import { buildTable } from '../../planner/catalog/build-table.ts';
import { buildView, buildVirtual, definitionRow, loadRow, parseDefinition } from '../../planner/catalog/load-schema.ts';
import type { Table } from '../../planner/catalog/schema.ts';
import { type StoredSchema, secondaryIndexes, setRootPage, TEMP } from '../../planner/catalog/stored-schema.ts';
import { planIndexFill } from '../../planner/codegen/write/index-fill.ts';
import { checkCreateIndex, checkCreateRelation, checkCreateTrigger } from '../../planner/commands/check-create.ts';
import { requireRelation, unsupervised } from '../../planner/commands/command-context.ts';
import { generatedTableText, storedText } from '../../planner/commands/definition-text.ts';
import { planSelect } from '../../planner/select.ts';
import type { Btree } from '../../storage/btree/btree.ts';
import { applyAffinity } from '../../storage/value/affinity.ts';
import { type Command, noCommand } from './command-plan.ts';
import type { CommandHost } from './host.ts';
import { executePlan, planRows, planScan } from './nested-plans.ts';
import { isName, schemaTable, withCursor } from './system-table.ts';

type PlainCreate = Syntax.CreateTable | Syntax.CreateView | Syntax.CreateVirtualTable;

export function createRelation(host: CommandHost, statement: PlainCreate, parsed: ParsedStatement): Command {
  if (statement.kind === 'createView' && parsed.parameters.length > 0)
    throw sqlError('parameters are not allowed in views');
  const { schema, isNeeded } = checkCreateRelation(host, statement);
  if (!isNeeded) return noCommand([schema]);
  const sql = storedText(statement, parsed.sql);
  return {
    writes: [schema],
    run() {
      if (statement.kind === 'createTable') createTable(host, schema, statement, sql);
      else createWithoutTree(host, schema, statement, sql);
    },
  };
}

function createWithoutTree(
  host: CommandHost,
  schema: StoredSchema,
  definition: Syntax.CreateView | Syntax.CreateVirtualTable,
  sql: string,
): void {
  const relation =
    definition.kind === 'createView' ? buildView(definition, schema) : buildVirtual(host.catalog, schema, definition);
  if (relation.kind === 'virtual') {
    if (!relation.requireModule().isCreatable) throw sqlError(`no such module: ${relation.moduleName}`);
    relation.connect();
  }
  schemaTable(host.schemas.beginChange(schema)).insert(definitionRow(definition, sql, 0));
  schema.addRelation(relation);
}

function createTable(host: CommandHost, schema: StoredSchema, definition: Syntax.CreateTable, sql: string): void {
  const btree = host.schemas.beginChange(schema);
  const table = addTable(btree, schema, definition, sql);
  if (table.autoincrement && !schema.relations.has('sqlite_sequence')) {
    addTableFromText(btree, schema, 'CREATE TABLE sqlite_sequence(name,seq)');
  }
  // A loop among generated columns shows only when something reads them. SQLite names the last column that meets one.
  const generated = table.columns.filter((column) => column.generated !== undefined).map(({ name }) => quoteName(name));
  if (generated.length > 0) planScan(host, table, generated.reverse().join());
}

function addTable(btree: Btree, schema: StoredSchema, definition: Syntax.CreateTable, sql: string): Table {
  const table = buildTable(definition, schema);
  const rows = schemaTable(btree);
  setRootPage(table, btree.createTree(table.clusteredKey === undefined ? 'table' : 'index'));
  rows.insert(definitionRow(definition, sql, table.rootPage));
  const inWrittenOrder = secondaryIndexes(table).sort(
    (a, b) => a.name.length - b.name.length || (a.name < b.name ? -1 : 1),
  );
  for (const index of inWrittenOrder) {
    setRootPage(index, btree.createTree('index'));
    rows.insert({ type: 'index', name: index.name, tableName: table.name, rootPage: index.rootPage, sql: null });
  }
  schema.addRelation(table);
  return table;
}

/** Adds a table whose CREATE TABLE the engine wrote. */
export function addTableFromText(btree: Btree, schema: StoredSchema, sql: string): Table {
  return addTable(btree, schema, parseDefinition(sql) as Syntax.CreateTable, sql);
}

export function createTableAs(host: CommandHost, statement: Syntax.CreateTableAs, parsed: ParsedStatement): Command {
  const { schema, isNeeded } = checkCreateRelation(host, statement);
  if (!isNeeded) return noCommand([schema]);
  const plan = planSelect(statement.select, host);
  const scope = rootScope(unsupervised(host));
  const results = scope.bindSelect(statement.select, scope).columns;
  const names = results.map((column) => column.nameInView);
  const columns = withUniqueNames(results, names);
  const sql = generatedTableText(statement.name.text, columns);
  return {
    reads: plan.executable.databases.map((use) => host.catalog.schemas[use.database]),
    writes: [schema],
    args: parsed.parameters.map((_, index): Expr => ({ kind: 'parameter', index, args: [] })),
    run(args) {
      // The query was planned for the schema as it stands, so the table enters the schema only once it is full.
      const btree = host.schemas.writableTrees(schema);
      const rootPage = btree.createTree('table');
      withCursor(btree.tableCursor(rootPage), (cursor) => {
        let rowid = 0;
        for (const row of planRows(host, plan, args)) {
          cursor.insert(
            ++rowid,
            row.map((value, i) => applyAffinity(value, columns[i].affinity)),
          );
        }
      });
      const row = definitionRow(parseDefinition(sql), sql, rootPage);
      schemaTable(host.schemas.beginChange(schema)).insert(row);
      loadRow(host.catalog, schema, row, rootPage);
    },
  };
}

export function createIndex(host: CommandHost, statement: Syntax.CreateIndex, text: string): Command {
  const { schema, isNeeded } = checkCreateIndex(host, statement);
  if (!isNeeded) return noCommand([schema]);
  const table = requireRelation(host, { name: statement.table, schema: undefined }, schema.name) as Table;
  return {
    writes: [schema],
    run() {
      const btree = host.schemas.beginChange(schema);
      const index = buildIndex(statement, table, schema);
      setRootPage(index, btree.createTree('index'));
      const row = definitionRow(statement, storedText(statement, text), index.rootPage);
      schemaTable(btree).insert({ ...row, tableName: table.name });
      // Until it is full, a query in a function that it calls must not find it.
      executePlan(host, planIndexFill(index, unsupervised(host)));
      schema.addIndex(index);
      host.expirePrograms();
    },
  };
}

export function createTrigger(host: CommandHost, statement: Syntax.CreateTrigger, text: string): Command {
  const { schema, isNeeded } = checkCreateTrigger(host, statement);
  if (!isNeeded) return noCommand([schema]);
  return {
    writes: [schema],
    run() {
      const row = definitionRow(statement, storedText(statement, text), 0);
      const rows = schemaTable(host.schemas.beginChange(schema));
      // A temp trigger whose table has gone leaves the catalog but keeps its row.
      if (schema.database === TEMP)
        rows.delete(({ type, name }) => type === 'trigger' && isName(name, statement.name.text));
      rows.insert(row);
      loadRow(host.catalog, schema, row, 0);
    },
  };
}
