import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { TIERS } from '../support/answers.ts';
import { scratchFolder } from '../support/scratch.ts';
import { expectSameAsSqlite } from './same-as-sqlite.ts';

const key = fc.integer({ min: 1, max: 6 });
const name = fc.constantFrom('a', 'A', 'b');
const statement = fc.oneof(
  fc.constantFrom('BEGIN', 'BEGIN IMMEDIATE', 'COMMIT', 'ROLLBACK', 'PRAGMA defer_foreign_keys = ON'),
  fc.tuple(fc.constantFrom('SAVEPOINT', 'RELEASE', 'ROLLBACK TO'), name).map((words) => words.join(' ')),
  fc
    .tuple(fc.constantFrom('ABORT', 'FAIL', 'ROLLBACK'), fc.constantFrom('parent', 'now', 'later', 'aside'), key, key)
    .map(([resolution, table, a, b]) => `INSERT OR ${resolution} INTO ${table} VALUES (${a}), (${b})`),
  key.map((a) => `DELETE FROM parent WHERE id = ${a}`),
  fc.constantFrom('CREATE TABLE extra(x)', 'DROP TABLE extra', 'SELECT * FROM extra', 'DELETE FROM later WHERE id'),
);

const STATE = `SELECT changes(), total_changes(), (SELECT group_concat(id) FROM parent), (SELECT group_concat(id) FROM now),
  (SELECT group_concat(id) FROM later), (SELECT group_concat(id) FROM aside)`;

test('transactions, savepoints, conflicts and deferred keys agree with SQLite', () => {
  const property = fc.property(fc.array(statement, { maxLength: 25, size: 'max' }), (statements) =>
    expectSameAsSqlite([
      'PRAGMA foreign_keys = ON',
      'CREATE TABLE parent(id INTEGER PRIMARY KEY)',
      'CREATE TABLE now(id INTEGER PRIMARY KEY REFERENCES parent)',
      'CREATE TABLE later(id INTEGER PRIMARY KEY REFERENCES parent DEFERRABLE INITIALLY DEFERRED)',
      'CREATE TEMP TABLE aside(id INTEGER PRIMARY KEY)',
      ...statements.flatMap((sql) => [sql, STATE]),
    ]),
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

describe.each(TIERS)('with compile: %s', (compile) => {
  function open() {
    const db = Connection.openInMemory({ compile });
    db.executeBatch('CREATE TABLE t(x INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2), (3)');
    return db;
  }
  const values = (db, sql = 'SELECT x FROM t') => db.query(sql).map((row) => row.get(0));

  test('a scan goes on across a commit and a rollback', () => {
    const db = open();
    const scan = values(db);
    expect(scan.next().value).toBe(1);
    db.executeBatch('DELETE FROM t WHERE x <= 2; BEGIN; INSERT INTO t VALUES (4); ROLLBACK; INSERT INTO t VALUES (5)');
    expect([...scan]).toEqual([3, 5]);
  });

  test('a rollback that takes a table away ends a scan', () => {
    const db = open();
    db.executeBatch('BEGIN; CREATE TABLE u AS SELECT x FROM t');
    const scan = values(db, 'SELECT x FROM u');
    scan.next();
    db.execute('ROLLBACK');
    expect(() => scan.next()).toThrow(expect.objectContaining({ code: 'SQLITE_ABORT_ROLLBACK' }));
    expect(db.isBusy).toBe(false);
  });

  test('a statement with RETURNING holds up a commit until it ends', () => {
    const db = open();
    db.execute('BEGIN');
    const rows = values(db, 'INSERT INTO t VALUES (4), (5) RETURNING x');
    rows.next();
    expect(() => db.execute('COMMIT')).toThrow('cannot commit transaction - SQL statements in progress');
    rows.return();
    db.execute('COMMIT');
    expect([...values(db)]).toEqual([1, 2, 3, 4, 5]);
  });

  test('a half-read RETURNING does not keep later statements from committing', () => {
    const db = open();
    let commits = 0;
    db.setCommitHook(() => void commits++);
    const rows = values(db, 'INSERT INTO t VALUES (4), (5) RETURNING x');
    rows.next();
    db.execute('INSERT INTO t VALUES (6)');
    expect([commits, [...rows], db.changes]).toEqual([2, [5], 2]);
  });

  test('a RETURNING that a rollback has ended takes no later work with it', () => {
    const db = open();
    db.execute('BEGIN');
    const rows = values(db, 'INSERT INTO t VALUES (4), (5) RETURNING x');
    rows.next();
    db.executeBatch('ROLLBACK; INSERT INTO t VALUES (6); BEGIN; INSERT INTO t VALUES (7)');
    expect(() => rows.next()).toThrow('abort due to ROLLBACK');
    db.execute('COMMIT');
    expect([...values(db)]).toEqual([1, 2, 3, 6, 7]);
  });

  test("a callback's writes are undone with the statement that called it", () => {
    const db = open();
    db.executeBatch('CREATE TABLE log(x); BEGIN');
    db.createScalarFunction('logged', {}, (context) => {
      db.execute('INSERT INTO log VALUES (?)', [context.get(0)]);
      return context.get(0);
    });
    expect(() => db.execute('INSERT INTO t VALUES (logged(9)), (logged(1))')).toThrow('UNIQUE');
    expect([[...values(db)], [...values(db, 'SELECT x FROM log')], db.isAutocommit]).toEqual([[1, 2, 3], [], false]);
  });

  test('a rollback from a callback ends the write that called it, and none of that remains', () => {
    const db = open();
    db.createScalarFunction('undo', {}, () => db.execute('ROLLBACK') + 20);
    db.execute('BEGIN');
    expect(() => db.execute('INSERT INTO t VALUES (10), (undo()), (30)')).toThrow('abort due to ROLLBACK');
    expect([[...values(db)], db.isAutocommit]).toEqual([[1, 2, 3], true]);
  });

  test('a commit hook can turn a commit into a rollback', () => {
    const db = open();
    let rollbacks = 0;
    db.setCommitHook(() => true);
    db.setRollbackHook(() => rollbacks++);
    expect(() => db.execute('DELETE FROM t')).toThrow(
      expect.objectContaining({ code: 'SQLITE_CONSTRAINT_COMMITHOOK' }),
    );
    expect([[...values(db)], rollbacks, db.changes]).toEqual([[1, 2, 3], 1, 0]);
  });

  test('triggers recurse a thousand deep, and no deeper', () => {
    const db = open();
    db.executeBatch(`PRAGMA recursive_triggers = ON; CREATE TABLE u(n);
      CREATE TRIGGER down AFTER INSERT ON u WHEN new.n > 1 BEGIN INSERT INTO u VALUES (new.n - 1); END`);
    db.execute('INSERT INTO u VALUES (1000)');
    expect(() => db.execute('INSERT INTO u VALUES (1001)')).toThrow('too many levels of trigger recursion');
    expect([...values(db, 'SELECT count(*) FROM u')]).toEqual([1000]);
  });
});

test('a read without a lock starts again when another connection commits under it', () => {
  const path = join(scratchFolder(), 'lazy.db');
  const [reader, writer] = [Connection.open(path), Connection.open(path, { busyTimeout: 0 })];
  writer.executeBatch(`CREATE TABLE t(version, name, padding);
    INSERT INTO t SELECT 1, 'n', zeroblob(2000) FROM generate_series(1, 300)`);
  let comparisons = 0;
  let commitAt = -1;
  // A collation is the one callback that does not make a read take its lock.
  reader.createCollation('meddling', () => {
    if (++comparisons === commitAt) writer.execute('UPDATE t SET version = 2');
    return 0;
  });
  const statement = reader.prepare("SELECT version FROM t WHERE name = 'm' COLLATE meddling");
  statement.first();
  commitAt = comparisons + 2;
  expect(statement.all()).toEqual(Array(300).fill({ version: 2 }));
  reader.close();
  writer.close();
});
