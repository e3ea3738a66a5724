import { SqliteError, sqlError } from '../../error.ts';
import { quoteName, quoteText } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { AlterTable, Check, ColumnDefinition, NullConstraint } from '../../parser/syntax/schema.ts';
import type { Relation, Table } from '../../planner/catalog/schema.ts';
import { type StoredSchema, TEMP } from '../../planner/catalog/stored-schema.ts';
import { planIntegrityCheck } from '../../planner/codegen/write/integrity-check.ts';
import {
  checkAddColumn,
  checkAddedExpressions,
  checkDropColumn,
  checkRenameTable,
  requireColumn,
  requireOrdinaryTable,
} from '../../planner/commands/check-alter.ts';
import { isAuthorized, requireRelation, unsupervised } from '../../planner/commands/command-context.ts';
import { definitionChecks } from '../../planner/commands/definition-checks.ts';
import * as text from '../../planner/commands/edit-table.ts';
import { renameColumn, renameTable } from '../../planner/commands/rename.ts';
import {
  type AlterStage,
  definitionFault,
  editTableText,
  mayDependOn,
  type RowEdit,
  settleStrings,
  verifyDefinitions,
} from '../../planner/commands/schema-edit.ts';
import { HeaderField } from '../../storage/format/header.ts';
import { type Command, noCommand } from './command-plan.ts';
import { removeField } from './drop-field.ts';
import type { CommandHost } from './host.ts';
import { hasRow, planRows } from './nested-plans.ts';
import { schemaTable, systemTable } from './system-table.ts';

/** The first schema format in which a record may end before columns that have defaults. */
const SHORT_ROWS_FORMAT = 3;

/** What ADD COLUMN says when the check of the old rows reports a line that starts this way. */
const ADDED_COLUMN_FAULTS: readonly [RegExp, string][] = [
  [/^CHECK/, 'CHECK constraint failed'],
  [/^non-.* value in/, 'type mismatch on DEFAULT'],
  [/^NULL/, 'NOT NULL constraint failed'],
];

const raise = (message: string): string => `raise(ABORT,${quoteText(message)})`;
const QUICK_CHECK_PROBE =
  `CASE WHEN quick_check GLOB 'CHECK*' THEN ${raise(ADDED_COLUMN_FAULTS[0][1])} ` +
  `WHEN quick_check GLOB 'non-* value in*' THEN ${raise(ADDED_COLUMN_FAULTS[1][1])} ` +
  `ELSE ${raise(ADDED_COLUMN_FAULTS[2][1])} END`;
const CONSTRAINT_PROBE = "sqlite_fail('constraint failed', 19)";

export function alterTable(host: CommandHost, statement: AlterTable, sql: string): Command {
  const relation = requireRelation(host, statement);
  const alteration = new Alteration(host, relation);
  const run = alteration.prepare(statement, sql);
  const column = statement.change.kind === 'dropColumn' ? statement.change.column.text : null;
  const isAllowed = isAuthorized(host, 'SQLITE_ALTER_TABLE', relation.schema.name, relation.name, column);
  return isAllowed ? { writes: alteration.schemas, columns: alteration.probes.slice(0, 1), run } : noCommand();
}

/** Each change is checked now, and gives the function that makes it. */
class Alteration {
  /** The table's schema and temp, whose views and triggers can name any table. */
  readonly schemas: readonly StoredSchema[];
  /** SQLite checks the old rows by queries, and the statement reports the first one's column, though never a row. */
  readonly probes: string[] = [];
  private readonly host: CommandHost;
  private readonly relation: Relation;

  constructor(host: CommandHost, relation: Relation) {
    const own = host.catalog.stored(relation.schema);
    const temp = host.catalog.schemas[TEMP];
    this.host = host;
    this.relation = relation;
    this.schemas = own !== temp && host.session.databases[TEMP].isOpen ? [own, temp] : [own];
  }

  prepare({ change }: AlterTable, sql: string): () => void {
    switch (change.kind) {
      case 'renameTable':
        return this.renameTable(change.to);
      case 'renameColumn':
        return this.renameColumn(change.column, change.to);
      case 'addColumn':
        return this.addColumn(change.definition, sql);
      case 'dropColumn':
        return this.dropColumn(change.column);
      case 'setNotNull':
        return this.setNotNull(change.column, change.constraint, sql);
      case 'dropNotNull': {
        const position = requireColumn(this.constrainedTable(), change.column, false);
        return () => this.editOwnText((table) => text.dropNotNull(table, position));
      }
      case 'addCheck':
        return this.addCheck(change.constraint, sql);
      case 'dropConstraint':
        this.constrainedTable();
        return () => this.editOwnText((table) => text.dropConstraint(table, change.name.text));
    }
  }

  private renameTable(to: Name): () => void {
    const { host, relation } = this;
    checkRenameTable(host, relation, to);
    return () => {
      this.editRows(renameTable(host, relation, to.text));
      const { btree } = host.session.databases[relation.schema.database];
      systemTable(btree, relation.schema, 'sqlite_sequence')?.edit((row) =>
        row[0] === relation.name ? row.with(0, to.text) : row,
      );
      this.reload('after rename');
      this.verify(verifyDefinitions(host, 'after rename', false), to.text);
    };
  }

  private renameColumn(column: Name, to: Name): () => void {
    const { host } = this;
    const table = requireOrdinaryTable(host, this.relation, 'rename columns of');
    const position = requireColumn(table, column, true);
    return () => {
      this.editRows(settleStrings(host));
      this.editRows(renameColumn(host, table, position, to));
      this.reload('after rename');
      this.verify(verifyDefinitions(host, 'after rename', true));
    };
  }

  private addColumn(definition: ColumnDefinition, sql: string): () => void {
    const { host, relation } = this;
    const { refusalIfRows, constrainsOldRows } = checkAddColumn(host, relation, definition);
    if (refusalIfRows !== undefined) this.probes.push(raise(refusalIfRows));
    if (constrainsOldRows) this.probes.push(QUICK_CHECK_PROBE);
    return () => {
      if (refusalIfRows !== undefined && hasRow(host, relation)) throw sqlError(refusalIfRows);
      const { btree } = host.session.databases[relation.schema.database];
      btree.setMeta(HeaderField.schemaFormat, Math.max(btree.getMeta(HeaderField.schemaFormat), SHORT_ROWS_FORMAT));
      this.editOwnText((table) => text.addColumn(table, text.clauseText(sql, definition)), 'after add column');
      const table = host.catalog.findRelation(relation.name, relation.schema.name);
      if (table?.kind !== 'table') return;
      checkAddedExpressions(host, table, definition);
      if (constrainsOldRows) this.checkOldRows(table);
    };
  }

  private checkOldRows(table: Table): void {
    for (const [line] of planRows(this.host, planIntegrityCheck([table], true, unsupervised(this.host)))) {
      const fault = ADDED_COLUMN_FAULTS.find(([start]) => start.test(String(line)));
      if (fault !== undefined) throw sqlError(fault[1]);
    }
  }

  private dropColumn(column: Name): () => void {
    const { host } = this;
    const table = requireOrdinaryTable(host, this.relation, 'drop column from');
    const position = checkDropColumn(table, column);
    return () => {
      this.editRows(settleStrings(host));
      this.editOwnText((own) => text.dropColumn(own, position), 'after drop column');
      this.verify(verifyDefinitions(host, 'after drop column', true));
      removeField(host, table, position);
    };
  }

  private setNotNull(column: Name, constraint: NullConstraint, sql: string): () => void {
    const table = this.constrainedTable();
    const position = requireColumn(table, column, false);
    this.probes.push(CONSTRAINT_PROBE);
    return () => {
      this.refuseRows(`${quoteName(column.text)} IS NULL`);
      this.editRows(editTableText(table, (own) => text.dropNotNull(own, position)));
      this.editOwnText((own) => text.addNotNull(own, position, text.clauseText(sql, constraint)));
    };
  }

  private addCheck(check: Check, sql: string): () => void {
    const table = this.constrainedTable();
    definitionChecks(this.host).expression(table, check.expression, 'CHECK constraints');
    const clash = check.name && `sqlite_fail(${quoteText(`constraint ${check.name.text} already exists`)}, 1)`;
    this.probes.push(clash ?? CONSTRAINT_PROBE);
    return () => {
      this.editOwnText((own) => text.addCheck(own, check, text.clauseText(sql, check)));
      this.refuseRows(`(${check.text}\n) IS NOT TRUE`);
    };
  }

  private constrainedTable(): Table {
    return requireOrdinaryTable(this.host, this.relation, 'edit constraints of');
  }

  private refuseRows(condition: string): void {
    if (hasRow(this.host, this.relation, condition)) throw new SqliteError('SQLITE_CONSTRAINT');
  }

  private editRows(edit: RowEdit, tableName = this.relation.name): void {
    for (const schema of this.schemas) {
      const rows = schemaTable(this.host.session.databases[schema.database].btree);
      rows.edit((row) => (mayDependOn(row, tableName) ? edit(row, schema) : row));
    }
  }

  /** A fault in a table or an index is reported before one in a view or a trigger. */
  private verify(check: RowEdit, tableName?: string): void {
    this.editRows((row, schema) => (row.rootPage ? check(row, schema) : row), tableName);
    this.editRows((row, schema) => (row.rootPage ? row : check(row, schema)), tableName);
  }

  private editOwnText(change: Parameters<typeof editTableText>[1], stage: AlterStage = 'after drop constraint'): void {
    this.editRows(editTableText(this.relation, change));
    this.reload(stage);
  }

  private reload(stage: AlterStage): void {
    const { schemas } = this.host;
    for (const schema of this.schemas) schemas.beginChange(schema);
    schemas.discard(this.schemas);
    schemas.ensureLoaded((row, reason) => definitionFault(row, stage, reason));
  }
}
