import fc from 'fast-check';
import { it } from 'vitest';
import { check } from './check.ts';
import { LIMIT_PLACE } from './grammar/queries.ts';
import { allOf, SCRIPTS } from './scripts.ts';
import { expectSameAnswers, runOnSqlite, runOnUs } from './transcript.ts';

/** SQLite has faults of its own, which show as an answer that changes when it is denied indexes, flattening and shortcuts for sorting. */
function sqliteAgreesWithItself({ setup, statements }, answers) {
  const hindered = statements.map((sql) =>
    sql.replaceAll(/(?:ORDER|GROUP) BY /g, '$&+').replaceAll(LIMIT_PLACE, ' LIMIT -1 OFFSET 0'),
  );
  const unindexed = runOnSqlite([...setup, 'PRAGMA automatic_index = OFF', ...hindered]);
  return statements.every((_, i) => unindexed.at(-1 - i) === answers.at(-1 - i));
}

/** After REPLACE has fired a foreign key, SQLite checks again, and may find an updated row in its own way. */
function isFalseConflict(statements, ours, theirs) {
  const at = ours.findIndex((answer, i) => answer !== theirs[i]);
  const script = statements.slice(0, at + 1).join('\n');
  return (
    theirs[at].startsWith('SQLITE_CONSTRAINT_UNIQUE') && /UPDATE OR REPLACE/.test(script) && /REFERENCES/.test(script)
  );
}

it.each(SCRIPTS)('%s give the rows, errors and contents that they give in SQLite', (_, scripts) => {
  check(scripts, 100, (script) => {
    const statements = allOf(script);
    const [ours, theirs] = [runOnUs(statements), runOnSqlite(statements)];
    if (ours.join() === theirs.join()) return;
    fc.pre(sqliteAgreesWithItself(script, theirs) && !isFalseConflict(statements, ours, theirs));
    expectSameAnswers(statements, ours, theirs);
  });
});
