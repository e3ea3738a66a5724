import { SqliteError } from '../../../src/index.ts';
import { spell } from '../../support/oracle.ts';

/** Our answer, in the form of the oracle's. */
export function answer(db, sql) {
  try {
    const statement = db.prepare(sql);
    const columns = [...statement.columnNames];
    const rows = [...statement.query()].map((row) => columns.map((_, i) => spell(row.type(i), row.get(i))).join('|'));
    return { columns, rows };
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    return { error: error.message, code: error.code };
  }
}
