import { expect } from 'vitest';
import { Connection } from '../../src/index.ts';
import { answerOf, TIERS } from '../support/answers.ts';
import { Oracle } from '../support/oracle.ts';

/** Runs the statements in turn on real SQLite and on each tier, and expects the same rows and errors. */
export function expectSameAsSqlite(statements) {
  const oracle = new Oracle();
  const answers = statements.map((sql) => oracle.answer(sql));
  oracle.close();
  for (const compile of TIERS) {
    const db = Connection.openInMemory({ compile, foreignKeys: false });
    for (const [i, sql] of statements.entries()) {
      expect(answerOf(db, sql), `${compile}: ${sql}`).toEqual(answers[i]);
    }
    db.close();
  }
}
