import { sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import type { Expression } from '../../parser/syntax/expression.ts';
import type { Name } from '../../parser/syntax/name.ts';
import type { CreateIndex } from '../../parser/syntax/schema.ts';
import type { OrderingTerm } from '../../parser/syntax/select.ts';
import type { StoredContext } from '../bind/tree.ts';
import { type Index, type IndexColumn, ROWID, type Table } from './schema.ts';
import { CURRENT_FORMAT, type StoredSchema } from './stored-schema.ts';

/**
 * The checks that need a connection. A new definition must pass them; one from a file is taken on trust, as the
 * functions and collations that it names may be registered later.
 */
export interface DefinitionChecks {
  readonly maxColumns: number;
  collation(name: Name): void;
  expression(table: Table, expression: Expression, context: StoredContext): void;
}

const ROWID_FIELD: IndexColumn = { column: ROWID, expression: undefined, collation: 'BINARY', descending: false };

export function findColumn(table: Pick<Table, 'columns'>, name: string): number | undefined {
  const position = table.columns.findIndex((column) => sameName(column.name, name));
  return position < 0 ? undefined : position;
}

/** The name that a term of a key is, under any COLLATE clauses. For old schemas' sake, 'a' there is a name too. */
export function termName(expression: Expression): Name | undefined {
  if (expression.kind === 'collate') return termName(expression.operand);
  if (expression.kind === 'column') return expression.table === undefined ? expression.name : undefined;
  if (expression.kind !== 'string') return undefined;
  return { start: expression.start, end: expression.end, text: expression.value, quote: "'" };
}

export function keyColumns(
  terms: readonly OrderingTerm[],
  table: Table,
  schema: StoredSchema,
  checks: DefinitionChecks | undefined,
): IndexColumn[] {
  return terms.map(({ expression, descending }) => {
    const name = termName(expression);
    const column = name && findColumn(table, name.text);
    if (column === undefined && name?.quote === "'") {
      throw sqlError(`no such column: ${name.text}`, { offset: name.start });
    }
    if (column === undefined) checks?.expression(table, expression, 'index expressions');
    const collation = expression.kind === 'collate' ? expression.collation : undefined;
    if (collation !== undefined) checks?.collation(collation);
    return {
      column,
      expression: column === undefined ? expression : undefined,
      collation: collation?.text ?? (column === undefined ? undefined : table.columns[column].collation) ?? 'BINARY',
      descending: descending && schema.format >= CURRENT_FORMAT,
    };
  });
}

export function isSameField(a: IndexColumn, b: IndexColumn): boolean {
  return a.column === b.column && sameName(a.collation, b.collation);
}

/** The fields after `key` by which an entry finds its row: the rowid, or what the key lacks of the primary key. */
export function locatorFields(table: Table, key: readonly IndexColumn[]): readonly IndexColumn[] {
  return table.clusteredKey?.columns.filter((field) => !key.some((own) => isSameField(own, field))) ?? [ROWID_FIELD];
}

/** The index has no root page yet, and is not yet among its table's. */
export function buildIndex(
  definition: CreateIndex,
  table: Table,
  schema: StoredSchema,
  checks?: DefinitionChecks,
): Index {
  if (checks !== undefined && definition.columns.length > checks.maxColumns)
    throw sqlError('too many columns in index');
  if (definition.where !== undefined) checks?.expression(table, definition.where, 'partial index WHERE clauses');
  const key = keyColumns(definition.columns, table, schema, checks);
  return {
    name: definition.name.text,
    table,
    rootPage: 0,
    columns: [...key, ...locatorFields(table, key)],
    keyCount: key.length,
    unique: definition.unique ? 'abort' : undefined,
    origin: 'c',
    where: definition.where,
    rowEstimates: undefined,
  };
}
