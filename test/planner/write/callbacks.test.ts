import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';

function open(script) {
  const db = Connection.openInMemory();
  db.executeBatch(script);
  return db;
}

test('the update hook hears of rowid tables, but not of replaced or truncated rows', () => {
  const db = open(`
    CREATE TABLE t(id INTEGER PRIMARY KEY AUTOINCREMENT, a UNIQUE);
    CREATE TEMP TABLE log(a);
    CREATE TABLE w(a PRIMARY KEY) WITHOUT ROWID;
    CREATE TEMP TRIGGER d AFTER DELETE ON t BEGIN INSERT INTO log VALUES (1); END`);
  const heard = [];
  db.setUpdateHook(({ action, schema, table, rowid }) => heard.push(`${action} ${schema}.${table} ${rowid}`));
  db.executeBatch(`
    INSERT INTO t(a) VALUES (1); REPLACE INTO t(a) VALUES (1); UPDATE t SET id = 7; DELETE FROM t;
    INSERT INTO w VALUES (1); DELETE FROM log`);
  expect(heard).toEqual([
    'insert main.t 1',
    'insert main.t 2',
    'update main.t 7',
    'delete main.t 7',
    'insert temp.log 1',
  ]);
});

test.each([
  ['SQLITE_INSERT', 'INSERT INTO t VALUES (3, 4)', [{ a: 1, b: 2 }]],
  ['SQLITE_UPDATE', 'UPDATE t SET a = 3, b = 4', [{ a: 1, b: 4 }]],
  ['SQLITE_DELETE', 'DELETE FROM t', []],
])('an authorizer can deny or ignore %s', (guarded, sql, afterIgnore) => {
  const db = open('CREATE TABLE t(a, b); INSERT INTO t VALUES (1, 2)');
  const answer = (verdict) => (action, _, column) => (action === guarded && column !== 'b' ? verdict : 'ok');
  db.setAuthorizer(answer('deny'));
  expect(() => db.execute(sql)).toThrow('not authorized');
  db.setAuthorizer(answer('ignore'));
  db.execute(sql);
  expect(db.prepare('SELECT * FROM t').all()).toEqual(afterIgnore);
});

test.each([
  ['a new row', "INSERT INTO t VALUES (zeroblob(600), zeroblob(600), 'x')"],
  ['a changed row', 'UPDATE t SET b = zeroblob(600) WHERE rowid = 1'],
  ['a moved row', 'UPDATE t SET b = zeroblob(600), rowid = 2 WHERE rowid = 1'],
  ['an index entry', 'INSERT INTO t VALUES (1, 1, zeroblob(600))'],
])('%s past the length limit changes nothing', (_, sql) => {
  const db = open('CREATE TABLE t(a, b, c); CREATE INDEX i ON t(b, c, c)');
  db.setLimit('length', 1000);
  db.executeBatch('BEGIN; INSERT INTO t VALUES (zeroblob(600), 1, 1)');
  expect(() => db.execute(sql)).toThrow('string or blob too big');
  db.execute('COMMIT');
  expect(db.prepare('SELECT rowid, b FROM t').all()).toEqual([{ rowid: 1, b: 1 }]);
  expect(db.pragmaValue('integrity_check')).toBe('ok');
});

test('a collation that throws leaves the row out of the table as well as the index', () => {
  const db = Connection.openInMemory();
  db.createCollation('picky', (a, b) => {
    if (a === 'bad' || b === 'bad') throw new Error('cannot compare');
    return a.localeCompare(b);
  });
  db.executeBatch("CREATE TABLE t(a); CREATE INDEX i ON t(a COLLATE picky); BEGIN; INSERT INTO t VALUES ('good')");
  expect(() => db.execute("INSERT INTO t VALUES ('bad')")).toThrow('cannot compare');
  db.execute('COMMIT');
  expect(db.prepare('SELECT a FROM t NOT INDEXED').all()).toEqual([{ a: 'good' }]);
});

test.each([
  ['the update hook', 'DELETE FROM t WHERE b', (db, look) => db.setUpdateHook(look), [2, 1, 0]],
  ['a function', 'DELETE FROM t WHERE look()', (db, look) => db.createScalarFunction('look', {}, look), [3, 2, 1]],
])('%s finds an index in step with its table during a DELETE', (_, sql, install, expected) => {
  const db = open('CREATE TABLE t(a, b); CREATE INDEX i ON t(a); INSERT INTO t VALUES (1, 1), (2, 1), (3, 1)');
  const seen = [];
  install(db, () => seen.push(db.prepare('SELECT b FROM t INDEXED BY i WHERE a > 0').all().length));
  db.execute(sql);
  expect(seen).toEqual(expected);
});

test('RETURNING makes every change before its first row', () => {
  const db = open('CREATE TABLE t(a); INSERT INTO t VALUES (1), (2), (3)');
  expect(db.prepare('UPDATE t SET a = -a RETURNING a').first()).toEqual({ a: -1 });
  expect(db.prepare('SELECT sum(a) AS total FROM t').first()).toEqual({ total: -6 });
});
