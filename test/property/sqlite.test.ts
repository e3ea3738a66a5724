import fc from 'fast-check';
import { it } from 'vitest';
import { check } from './check.ts';
import { isKnownDifference } from './known-differences.ts';
import { allOf, SCRIPTS } from './scripts.ts';
import { expectSameAnswers, runOnSqlite, runOnUs } from './transcript.ts';

it.each(SCRIPTS)('%s give the rows, errors and contents that they give in SQLite', (_, scripts) => {
  check(scripts, 100, (script) => {
    const statements = allOf(script);
    const [ours, theirs] = [runOnUs(statements), runOnSqlite(statements)];
    fc.pre(ours.join() === theirs.join() || !isKnownDifference(script, ours, theirs));
    expectSameAnswers(statements, ours, theirs);
  });
});
