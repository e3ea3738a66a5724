import type { Connection } from '../../index.ts';
import { quoteName } from '../../names.ts';
import { endOfStatement } from '../../parser/complete.ts';

export interface SchemaObject {
  readonly schema: string;
  readonly type: string;
  readonly name: string;
  readonly table: string;
  /** Null for the index behind a UNIQUE or PRIMARY KEY constraint. */
  readonly sql: string | null;
}

export function databases(db: Connection): { name: string; file: string | null }[] {
  return db.prepare('PRAGMA database_list').all();
}

/** The objects whose own name or table matches a LIKE pattern, which may start with `schema.`; oldest first. */
export function schemaObjects(
  db: Connection,
  pattern = '%',
  schemas = databases(db).map(({ name }) => name),
): SchemaObject[] {
  return schemas.flatMap((schema) =>
    db
      .prepare(
        `SELECT ?1 AS schema, type, name, tbl_name AS "table", sql FROM ${quoteName(schema)}.sqlite_master
         WHERE name LIKE ?2 OR tbl_name LIKE ?2 OR (instr(?2, '.') AND ?1 || '.' || tbl_name LIKE ?2) ORDER BY rowid`,
      )
      .all<SchemaObject>([schema, pattern]),
  );
}

export function isInternal({ name }: SchemaObject): boolean {
  return /^sqlite_/i.test(name);
}

/** Stored text may end in a comment, which would swallow the semicolon. */
export function terminated(sql: string): string {
  const ending = [';', '\n;', '*/;'].find((candidate) => endOfStatement(sql + candidate) !== undefined);
  return sql + (ending ?? ';');
}

export interface ColumnDescription {
  readonly name: string;
  readonly type: string;
}

/** The columns that an INSERT gives values for: not the generated ones. Empty where there is no such table. */
export function storedColumns(db: Connection, table: string, schema?: string): ColumnDescription[] {
  return db.pragma('table_info', table, schema).map(({ name, type }) => ({ name: String(name), type: String(type) }));
}
