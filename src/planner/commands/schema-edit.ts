// ALTER TABLE rewrites the rows of sqlite_schema, and then proves that they still make sense.
import { SqliteError, sqlError } from '../../error.ts';
import { foldCase, quoteText, sameName } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import { type Definition, parseDefinition, type SchemaRow } from '../catalog/load-schema.ts';
import type { Relation } from '../catalog/schema.ts';
import { isReservedName, type StoredSchema } from '../catalog/stored-schema.ts';
import type { CommandContext } from './command-context.ts';
import type { TableText } from './edit-table.ts';
import { NO_OBSERVER, observeReferences } from './references.ts';
import { applyEdits, replaceToken, type TextEdit } from './text-edits.ts';

/** Gives the new form of a row, or the row itself where it stays as it is. */
export type RowEdit = (row: SchemaRow, schema: StoredSchema) => SchemaRow;

export type AlterStage = 'after rename' | 'after add column' | 'after drop column' | 'after drop constraint';

export function definitionFault(
  row: Pick<SchemaRow, 'type' | 'name'>,
  stage: AlterStage | undefined,
  reason: string,
): SqliteError {
  return sqlError(`error in ${row.type} ${row.name}${stage === undefined ? '' : ` ${stage}`}: ${reason}`);
}

/** Spares the parsing of most of a large schema. A view or trigger can depend on a table through another view. */
export function mayDependOn({ type, tableName, sql }: SchemaRow, table: string): boolean {
  if (type === 'view' || type === 'trigger' || sameName(tableName ?? '', table)) return true;
  return (
    type === 'table' && /references/i.test(sql ?? '') && foldCase(sql ?? '').includes(foldCase(table.split(/["'`]/)[0]))
  );
}

/**
 * Changes the text of each of the user's definitions. One that makes no sense fails the statement, unless
 * `writable_schema` is on, when it is left alone.
 */
export function editDefinitions(
  context: CommandContext,
  findEdits: (definition: Definition, schema: StoredSchema, sql: string) => readonly TextEdit[],
  stage?: AlterStage,
): RowEdit {
  return (row, schema) => {
    if (!row.sql || isReservedName(row.name ?? '')) return row;
    try {
      const edits = findEdits(parseDefinition(row.sql), schema, row.sql);
      return edits.length === 0 ? row : { ...row, sql: applyEdits(row.sql, edits) };
    } catch (error) {
      if (!(error instanceof SqliteError && error.code.startsWith('SQLITE_ERROR'))) throw error;
      if (context.settings.writableSchema) return row;
      throw definitionFault(row, stage, error.message);
    }
  };
}

/** `legacy_alter_table` leaves the bodies of views and triggers unchecked. */
function isUnchecked(context: CommandContext, { kind }: Definition): boolean {
  return context.settings.legacyAlterTable && (kind === 'createView' || kind === 'createTrigger');
}

/** Turns each "double-quoted string" into a 'string', so that it cannot come to mean a column, or a column one. */
export function settleStrings(context: CommandContext): RowEdit {
  return editDefinitions(context, (definition, schema, sql) => {
    const edits: TextEdit[] = [];
    const string = (name: Name): void => void edits.push(replaceToken(sql, name, quoteText(name.text)));
    observeReferences(context, schema, definition, { ...NO_OBSERVER, string });
    return edits;
  });
}

/** Changes nothing, but fails where a name no longer refers to anything. */
export function verifyDefinitions(context: CommandContext, stage: AlterStage, stringsAreSettled: boolean): RowEdit {
  const string = ({ text }: Name): void => {
    if (stringsAreSettled) {
      throw sqlError(`no such column: "${text}" - should this be a string literal in single-quotes?`);
    }
  };
  const verify = (definition: Definition, schema: StoredSchema): readonly TextEdit[] => {
    if (!isUnchecked(context, definition)) observeReferences(context, schema, definition, { ...NO_OBSERVER, string });
    return [];
  };
  return editDefinitions(context, verify, stage);
}

export function editTableText(table: Relation, change: (own: TableText) => TextEdit | undefined): RowEdit {
  return (row, schema) => {
    const { sql } = row;
    if (!sql || schema !== table.schema || row.type !== 'table' || !sameName(row.name ?? '', table.name)) return row;
    const definition = parseDefinition(sql);
    const edit = definition.kind === 'createTable' ? change({ sql, definition }) : undefined;
    return edit === undefined ? row : { ...row, sql: applyEdits(sql, [edit]) };
  };
}
