// Our answers in the oracle's form, and scripts to put to both.
import { readdirSync, readFileSync } from 'node:fs';
import { SqliteError } from '../../src/index.ts';
import { spell } from './oracle.ts';

export const TIERS = ['never', 'always'] as const;

/** What `Oracle.answer` gives, from one of our connections. */
export function answerOf(db, sql) {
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

/** The cases in a folder's `.sql` files. A case is a `-- title`, then one statement a line, then a blank line. */
export function readCases(folder: URL) {
  return readdirSync(folder)
    .filter((file) => file.endsWith('.sql'))
    .flatMap((file) =>
      readFileSync(new URL(file, folder), 'utf8')
        .trim()
        .split('\n\n')
        .map((text) => {
          const [title, ...statements] = text.split('\n');
          return { file, title: title.replace('-- ', ''), statements };
        }),
    );
}
