// The cases in which a generated script may rightly get another answer than SQLite's.
import { LIMIT_PLACE } from './grammar/queries.ts';
import { allOf, type Script } from './scripts.ts';
import { runOnSqlite, runOnUs } from './transcript.ts';

/** SQLite has faults that show as an answer that changes when it is denied indexes, flattening and shortcuts for sorting. */
function sqliteContradictsItself({ setup, statements }: Script, answers: string[]): boolean {
  const hindered = statements.map((sql) =>
    sql.replaceAll(/(?:ORDER|GROUP) BY /g, '$&+').replaceAll(LIMIT_PLACE, ' LIMIT -1 OFFSET 0'),
  );
  const second = runOnSqlite([...setup, 'PRAGMA automatic_index = OFF', ...hindered]);
  return statements.some((_, i) => second.at(-1 - i) !== answers.at(-1 - i));
}

/** After REPLACE has fired a foreign key, SQLite checks again, and may find the updated row in its own way. */
function isFalseConflict(text: string, answer: string): boolean {
  return answer.startsWith('SQLITE_CONSTRAINT_UNIQUE') && /REFERENCES.*UPDATE OR REPLACE/s.test(text);
}

function agreesOnceRewritten(statements: string[], pattern: RegExp, replacement: string): boolean {
  const rewritten = statements.map((sql) => sql.replaceAll(pattern, replacement));
  return runOnUs(rewritten).join() === runOnSqlite(rewritten).join();
}

export function isKnownDifference(script: Script, ours: string[], theirs: string[]): boolean {
  const at = ours.findIndex((answer, i) => answer !== theirs[i]);
  const statements = allOf(script).slice(0, at + 1);
  const text = statements.join('\n');
  return (
    sqliteContradictsItself(script, theirs) ||
    isFalseConflict(text, theirs[at]) ||
    // For IN with a subquery on a REAL column, SQLite rounds a large integer to a double. We compare as `=` does.
    (/ REAL.* IN \(SELECT/s.test(text) &&
      agreesOnceRewritten(statements, /9223372036854775807|9007199254740993/g, '5')) ||
    // After a conflict on the rowid, SQLite leaves text in `excluded` as it is even for a REAL column. We convert it.
    (text.includes('excluded.') && agreesOnceRewritten(statements, /(?<=, [abc]) REAL/g, ' NUMERIC'))
  );
}
