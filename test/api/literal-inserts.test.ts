import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { Oracle } from '../support/oracle.ts';

const LITERALS = `0 -0 007 -12 9007199254740993 9223372036854775807 9223372036854775808 -9223372036854775808
  -9223372036854775809 1.0 -0.0 .5 1e3 -1e999 0x10 -0x10 1_000 +4 -'3' --1\n2 '' 'it''s' 'a;b)' x'' X'00fF' null TRUE
  (1) 1+1`.split(/ +|\n +/);

function expectSameTable(script) {
  const db = Connection.openInMemory();
  db.executeBatch(script);
  const [ours, theirs] = [new Oracle(db.serialize()), new Oracle()];
  theirs.exec(script);
  const rows = 'SELECT rowid, *, quote(a) FROM t';
  expect(ours.rows(rows)).toEqual(theirs.rows(rows));
  expect(`${db.totalChanges}|${db.lastInsertRowId}`).toBe(
    theirs.rows('SELECT total_changes(), last_insert_rowid()')[0],
  );
}

test('a script of one-row inserts stores each literal as SQLite does', () => {
  const inserts = LITERALS.map((literal) => `INSERT INTO t VALUES(${literal},${literal});`);
  expectSameTable(`CREATE TABLE t(a, b TEXT); ${inserts.join('\n')}`);
});

test('a script of inserts of many rows does too, and each stays one statement', () => {
  const inserts = LITERALS.map((literal) => `INSERT INTO t VALUES(1,${literal}),(${literal},2);`);
  expectSameTable(`CREATE TABLE t(a, b TEXT); ${inserts.join('\n')}`);
  expectSameTable(`PRAGMA foreign_keys = ON; CREATE TABLE t(a PRIMARY KEY, b REFERENCES t);
    INSERT INTO t VALUES (1, 2), (2, 1); CREATE INDEX i ON t(b); INSERT INTO t VALUES (3, 5), (4, 3), (5, 4)`);
});

test('statements that only start alike keep their own meanings', () => {
  expectSameTable(`CREATE TABLE t(a UNIQUE, b);
    INSERT INTO t VALUES (1, 1); INSERT INTO t VALUES (2, 2), (3, 3); INSERT INTO t VALUES (4, 4) UNION SELECT 5, 5;
    INSERT INTO t VALUES (1, 6) ON CONFLICT DO UPDATE SET b = 7; REPLACE INTO t VALUES (2, 8);
    INSERT INTO t SELECT 9, 9 EXCEPT VALUES (9, 9); INSERT INTO t VALUES (10, 10);
    ALTER TABLE t ADD c; INSERT INTO t VALUES (11, 11, 11) -- no semicolon`);
});

test.each([
  ['INSERT INTO t VALUES (1, 0)', 'UNIQUE constraint failed: t.a'],
  ['INSERT INTO t VALUES (2)', 'table t has 2 columns but 1 values were supplied'],
  ['INSERT INTO t VALUES (2, 0', 'near ";": syntax error'],
  ['INSERT INTO t VALUES (2, 0), (1, 0)', 'UNIQUE constraint failed: t.a'],
  ['INSERT INTO t VALUES (2, 0), (4)', 'all VALUES must have the same number of terms'],
  ['INSERT INTO u VALUES (2, 0)', 'no such table: u'],
])('%s stops the script at its own line', (sql, message) => {
  const db = Connection.openInMemory();
  const script = `CREATE TABLE t(a UNIQUE, b); INSERT INTO t VALUES (1, 0);\n${sql};\nINSERT INTO t VALUES (3, 0);`;
  const position = expect.objectContaining({ line: 2 });
  expect(() => db.executeBatch(script)).toThrow(expect.objectContaining({ message, sql: script, position }));
  expect(db.prepare('SELECT a FROM t').all()).toEqual([{ a: 1 }]);
});

test('a trace sees each statement as it was written', () => {
  const db = Connection.openInMemory();
  const seen = [];
  db.execute('CREATE TABLE t(a)');
  db.setTrace((event) => seen.push(event.statement.sql), ['statement']);
  db.executeBatch('INSERT INTO t VALUES (1); INSERT INTO t VALUES (2)');
  expect(seen.join()).toMatch(/\(1\).*\(2\)/);
});
