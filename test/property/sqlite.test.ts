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

it.each(SCRIPTS)('%s give the rows, errors and contents that they give in SQLite', (_, scripts) => {
  check(scripts, 100, (script) => {
    const statements = allOf(script);
    const [ours, theirs] = [runOnUs(statements), runOnSqlite(statements)];
    fc.pre(ours.join() === theirs.join() || sqliteAgreesWithItself(script, theirs));
    expectSameAnswers(statements, ours, theirs);
  });
});
