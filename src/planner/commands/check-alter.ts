// The checks that ALTER TABLE passes when it is prepared.
import { SqliteError, sqlError } from '../../error.ts';
import { didYouMean } from '../../names.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { ColumnDefinition } from '../../parser/syntax/schema.ts';
import { rootScope } from '../bind/binder.ts';
import { findColumn } from '../catalog/build-index.ts';
import { buildAddedColumn, spellName } from '../catalog/build-table.ts';
import { literalValue } from '../catalog/column-default.ts';
import type { Column, Relation, Table } from '../catalog/schema.ts';
import { isReservedName } from '../catalog/stored-schema.ts';
import { type CommandContext, isEponymous, refuseReservedName, unsupervised } from './command-context.ts';
import { definitionChecks } from './definition-checks.ts';
import { definitionFault } from './schema-edit.ts';

function refuseInternal(context: CommandContext, relation: Relation): void {
  if (isReservedName(relation.name) || isEponymous(context, relation)) {
    throw sqlError(`table ${relation.name} may not be altered`);
  }
}

/** `action` completes "cannot ... view". */
export function requireOrdinaryTable(context: CommandContext, relation: Relation, action: string): Table {
  refuseInternal(context, relation);
  if (relation.kind === 'table') return relation;
  throw sqlError(`cannot ${action} ${relation.kind === 'view' ? 'view' : 'virtual table'} "${relation.name}"`);
}

/** Some statements put the name in quotes when they cannot find it. */
export function requireColumn(table: Table, name: Name, isQuotedInError: boolean): number {
  const position = findColumn(table, name.text);
  if (position !== undefined) return position;
  const known = table.columns.map((column) => column.name);
  throw sqlError(`no such column: ${isQuotedInError ? `"${spellName(name)}"` : name.text}`, {
    offset: name.start,
    hint: didYouMean(name.text, known),
  });
}

export function checkRenameTable(context: CommandContext, relation: Relation, to: Name): void {
  const { catalog } = context;
  const schemaName = relation.schema.name;
  if (catalog.findStoredRelation(to.text, schemaName) ?? catalog.findIndex(to.text, schemaName)) {
    throw sqlError(`there is already another table or index with this name: ${to.text}`, { offset: to.start });
  }
  refuseInternal(context, relation);
  refuseReservedName(context, to);
  if (relation.kind === 'view') throw sqlError(`view ${relation.name} may not be altered`);
  if (relation.kind === 'virtual') relation.requireModule();
}

/** The rows that a table already has are not rewritten, so some columns can be added only to an empty one. */
export function checkAddColumn(
  context: CommandContext,
  relation: Relation,
  definition: ColumnDefinition,
): { refusalIfRows: string | undefined; constrainsOldRows: boolean } {
  if (relation.kind === 'virtual') throw sqlError('virtual tables may not be altered');
  if (relation.kind === 'view') throw sqlError('Cannot add a column to a view');
  refuseInternal(context, relation);
  const schema = context.catalog.stored(relation.schema);
  const column = buildAddedColumn(relation, definition, schema, definitionChecks(context));
  const has = (wanted: string): boolean => definition.constraints.some(({ kind }) => kind === wanted);
  if (has('primaryKey')) throw sqlError('Cannot add a PRIMARY KEY column');
  if (has('unique')) throw sqlError('Cannot add a UNIQUE column');
  return {
    refusalIfRows: refusalForOldRows(context, column, has('foreignKey')),
    constrainsOldRows: relation.strict || has('check') || (has('notNull') && has('generated')),
  };
}

/** Checks a new column's expressions, once `table` has it. As in a file's schema, they may call unknown functions. */
export function checkAddedExpressions(context: CommandContext, table: Table, { constraints }: ColumnDefinition): void {
  const checks = definitionChecks(context, rootScope(unsupervised(context)));
  for (const constraint of constraints) {
    try {
      if (constraint.kind === 'check') checks.expression(table, constraint.expression, 'CHECK constraints');
      if (constraint.kind === 'generated') checks.expression(table, constraint.expression, 'generated columns');
    } catch (error) {
      if (!(error instanceof SqliteError)) throw error;
      if (error.message.startsWith('no such function')) continue;
      throw definitionFault({ type: 'table', name: table.name }, 'after add column', error.message);
    }
  }
}

function refusalForOldRows(context: CommandContext, column: Column, isReference: boolean): string | undefined {
  if (column.generated !== undefined) return column.generated.stored ? 'cannot add a STORED column' : undefined;
  const value = column.default?.expression;
  if (value === undefined || value.kind === 'null') {
    return column.notNull && 'Cannot add a NOT NULL column with default value NULL';
  }
  if (isReference && context.settings.foreignKeys) return 'Cannot add a REFERENCES column with non-NULL default value';
  const isLiteral = literalValue(value, 'blob', context.encoding) !== undefined;
  return isLiteral ? undefined : 'Cannot add a column with non-constant default';
}

/** Returns the column's position. */
export function checkDropColumn(table: Table, name: Name): number {
  const position = requireColumn(table, name, true);
  const { primaryKeyPosition, isDeclaredUnique } = table.columns[position];
  if (primaryKeyPosition > 0 || isDeclaredUnique) {
    throw sqlError(`cannot drop ${primaryKeyPosition > 0 ? 'PRIMARY KEY' : 'UNIQUE'} column: "${name.text}"`);
  }
  if (table.columns.length === 1) throw sqlError(`cannot drop column "${name.text}": no other columns exist`);
  return position;
}
