// Plays scripts of writes on both engines, and compares every answer, the counters, and the tables at the end.
import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { answerOf, TIERS } from '../../support/answers.ts';
import { Oracle } from '../../support/oracle.ts';

const COUNTERS = 'SELECT changes(), total_changes(), last_insert_rowid()';

function contents(database) {
  const tables = database.rows("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name");
  return tables.map((name) => [name, database.rows(`SELECT * FROM ${name} NOT INDEXED`)]);
}

/** A statement ends at a semicolon that ends a line, so a trigger's body must stand on one. */
export function expectSameAsSqlite(script, compile) {
  const oracle = new Oracle();
  const db = Connection.openInMemory({ compile });
  oracle.exec('PRAGMA foreign_keys = ON');
  for (const sql of script.split(/;\s*\n/).filter((text) => text.trim())) {
    const expected = oracle.answer(sql);
    expect(expected.error ?? '', sql).not.toMatch(/syntax error|incomplete input/);
    expect(answerOf(db, sql), sql).toEqual(expected);
    expect(answerOf(db, COUNTERS), `the counters after ${sql}`).toEqual(oracle.answer(COUNTERS));
  }
  expect(db.isAutocommit).toBe(true);
  const ours = new Oracle(db.serialize());
  expect(contents(ours)).toEqual(contents(oracle));
  expect(ours.rows('PRAGMA integrity_check')).toEqual(oracle.rows('PRAGMA integrity_check'));
  for (const each of [oracle, ours, db]) each.close();
}

export function testScripts(scripts) {
  describe.each(TIERS)('compile: %s', (compile) => {
    test.each(Object.entries(scripts))('%s', (_, script) => expectSameAsSqlite(script, compile));
  });
}

/** A common table `n(i)` of the numbers from 1. */
export const numbers = (count) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
