// RENAME replaces each token that names the table or column, and keeps the rest of the user's text as it is.
import { quoteName, sameName } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import { type Definition, parseDefinition, type SchemaRow, triggerTarget } from '../catalog/load-schema.ts';
import { type Relation, ROWID, type Table } from '../catalog/schema.ts';
import { type StoredSchema, TEMP } from '../catalog/stored-schema.ts';
import type { CommandContext } from './command-context.ts';
import { foreignKeyClauses, NO_OBSERVER, observeReferences } from './references.ts';
import { editDefinitions, type RowEdit } from './schema-edit.ts';
import { replaceToken, type TextEdit } from './text-edits.ts';

const AUTOMATIC_INDEX = 'sqlite_autoindex_';

/** A definition is bound against a copy of its own table, so identity will not do. */
function isSameRelation(a: Relation, b: Relation): boolean {
  return a.schema === b.schema && sameName(a.name, b.name);
}

export function renameColumn(context: CommandContext, table: Table, position: number, to: Name): RowEdit {
  const edit = editDefinitions(context, (definition, schema, sql) => {
    const names: Name[] = [];
    const column = (name: Name, relation: Relation, found: number): void => {
      if (isSameRelation(relation, table) && (found === ROWID ? table.rowidAlias : found) === position)
        names.push(name);
    };
    observeReferences(context, schema, definition, { ...NO_OBSERVER, column });
    return names.map((name) => replaceToken(sql, name, name.quote || to.quote ? quoteName(to.text) : to.text));
  });
  // SQLite goes over temp's views and triggers a second time, and so refuses where they use a temp table's column.
  const isRepeated = ({ type }: SchemaRow): boolean =>
    table.schema.database === TEMP && (type === 'view' || type === 'trigger');
  return (row, schema) => edit(isRepeated(row) ? edit(row, schema) : row, schema);
}

export function renameTable(context: CommandContext, table: Relation, to: string): RowEdit {
  const findEdits = (definition: Definition, schema: StoredSchema, sql: string): TextEdit[] =>
    tableNamesIn(context, schema, definition, table)
      .filter((name) => sameName(name.text, table.name))
      .map((name) => replaceToken(sql, name, quoteName(to)));
  return (row, schema) => {
    if (!belongsTo(context, row, schema, table)) return editDefinitions(context, findEdits)(row, schema);
    const edited = editDefinitions(
      context,
      findEdits,
      schema === table.schema ? undefined : 'after rename',
    )(row, schema);
    return { ...edited, name: renamedObject(row, table.name, to), tableName: to };
  };
}

function belongsTo(context: CommandContext, row: SchemaRow, schema: StoredSchema, table: Relation): boolean {
  if (!sameName(row.tableName ?? '', table.name)) return false;
  const definition = row.type === 'trigger' && row.sql ? parseDefinition(row.sql) : undefined;
  if (definition?.kind !== 'createTrigger') return schema === table.schema;
  return triggerTarget(context.catalog, schema, definition) === table;
}

function renamedObject({ type, name }: SchemaRow, from: string, to: string): string | null {
  if (type === 'table') return to;
  if (type !== 'index' || !name?.startsWith(AUTOMATIC_INDEX)) return name;
  return AUTOMATIC_INDEX + to + name.slice(AUTOMATIC_INDEX.length + from.length);
}

/** The tokens that name the table, if they have its name. With `legacy_alter_table`, none inside an expression or a body. */
function tableNamesIn(context: CommandContext, schema: StoredSchema, definition: Definition, table: Relation): Name[] {
  const { legacyAlterTable, foreignKeys } = context.settings;
  const names: Name[] = [];
  if (!legacyAlterTable) {
    const found = (name: Name, relation: Relation): void => void (isSameRelation(relation, table) && names.push(name));
    observeReferences(context, schema, definition, { ...NO_OBSERVER, table: found });
  }
  if (definition.kind === 'createTrigger') {
    return triggerTarget(context.catalog, schema, definition) === table ? [...names, definition.table.name] : names;
  }
  if (schema !== table.schema) return names;
  if (definition.kind === 'createTable' && (foreignKeys || !legacyAlterTable)) {
    names.push(...foreignKeyClauses(definition).map((key) => key.parent));
  }
  return [...names, definition.kind === 'createIndex' ? definition.table : definition.name];
}
