// Questions about the schema, answered from the catalog, and pragmas built from their parts.
import { sqlError } from '../error.ts';
import { didYouMean, quoteName, quoteText, sameName } from '../names.ts';
import type { Table, VirtualRelation } from '../planner/catalog/schema.ts';
import { toText } from '../storage/value/convert.ts';
import type { ColumnMetadata } from './connection-types.ts';
import type { Engine } from './engine/engine.ts';
import { misuse, requireString } from './misuse.ts';
import { toValue } from './values/to-value.ts';

const ROWID_NAMES = ['rowid', 'oid', '_rowid_'];
const PLAIN_COLUMN = {
  declaredType: null,
  collation: 'BINARY',
  notNull: false,
  primaryKey: false,
  autoIncrement: false,
};

/** As in SQLite's own `sqlite3_table_column_metadata`, a view is not a table. */
export function findTable(
  engine: Engine,
  name: string,
  schema: string | undefined,
): Table | VirtualRelation | undefined {
  engine.requireOpen();
  requireString(name, 'a table name');
  if (schema !== undefined) requireString(schema, 'a schema name');
  engine.schemas.ensureLoaded();
  engine.schemas.refresh();
  const relation = engine.catalog.findStoredRelation(name, schema);
  return relation?.kind === 'view' ? undefined : relation;
}

export function findColumn(table: Table | VirtualRelation, name: string): ColumnMetadata | undefined {
  requireString(name, 'a column name');
  if (table.kind === 'virtual') {
    const column = table.connect().table.columns.find((each) => sameName(each.name, name));
    return column && { ...PLAIN_COLUMN, declaredType: column.type ?? null };
  }
  let position = table.columns.findIndex((column) => sameName(column.name, name));
  if (position < 0) {
    if (table.clusteredKey !== undefined || !ROWID_NAMES.some((each) => sameName(each, name))) return undefined;
    if (table.rowidAlias === undefined) return { ...PLAIN_COLUMN, declaredType: 'INTEGER', primaryKey: true };
    position = table.rowidAlias;
  }
  const column = table.columns[position];
  return {
    declaredType: column.declaredType || null,
    collation: column.collation ?? 'BINARY',
    notNull: column.notNull !== undefined,
    primaryKey: column.primaryKeyPosition > 0,
    autoIncrement: table.autoincrement && position === table.rowidAlias,
  };
}

export function describeColumn(
  engine: Engine,
  tableName: string,
  name: string,
  schema: string | undefined,
): ColumnMetadata {
  const table = findTable(engine, tableName, schema);
  const metadata = table && findColumn(table, name);
  if (metadata !== undefined) return metadata;
  const hint =
    table?.kind === 'table'
      ? didYouMean(
          name,
          table.columns.map((column) => column.name),
        )
      : undefined;
  throw sqlError(`no such table column: ${tableName}.${name}`, { hint });
}

export function pragmaSql(engine: Engine, name: string, argument: unknown, schema: string | undefined): string {
  requireString(name, 'a pragma name');
  if (schema !== undefined) requireString(schema, 'a schema name');
  if (!/^\w+$/.test(name)) {
    throw misuse(
      `not a pragma's name: ${name}`,
      "pass the name alone, and its value apart: pragmaUpdate('name', value)",
    );
  }
  const head = `PRAGMA ${schema === undefined ? '' : `${quoteName(schema)}.`}${quoteName(name)}`;
  if (argument === undefined) return head;
  const value = toValue(argument, engine.limits.length, `the value for PRAGMA ${name}`);
  if (value === null || value instanceof Uint8Array) throw misuse(`PRAGMA ${name} takes text, a number or a boolean`);
  return `${head} = ${quoteText(toText(value))}`;
}
