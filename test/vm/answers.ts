// Our answers in the oracle's form, so that the two can be compared.
import { expect } from 'vitest';
import { Connection, SqliteError } from '../../src/index.ts';
import { Oracle, spell } from '../support/oracle.ts';

export const TIERS = ['never', 'always'] as const;

function ourAnswer(db, sql) {
  try {
    const spellRow = (row) => row.toArray().map((value, i) => spell(row.type(i), value));
    return {
      rows: db
        .query(sql)
        .map((row) => spellRow(row).join('|'))
        .toArray(),
    };
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    return { error: error.message, code: error.code };
  }
}

/** Runs the statements in turn on real SQLite and on each tier, and expects the same rows and errors. */
export function expectSameAsSqlite(statements) {
  const oracle = new Oracle();
  const answers = statements.map((sql) => oracle.answer(sql));
  oracle.close();
  for (const compile of TIERS) {
    const db = Connection.openInMemory({ compile, foreignKeys: false });
    for (const [i, sql] of statements.entries()) {
      const { columns: _, ...expected } = answers[i];
      expect(ourAnswer(db, sql), `${compile}: ${sql}`).toEqual(expected);
    }
    db.close();
  }
}
