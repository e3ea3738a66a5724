import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { Oracle } from '../../support/oracle.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { hasShell, shell } from '../../support/sqlite-shell.ts';

const column = (db, sql) => [...db.query(sql)].map((row) => row.get(0));
const fails = (code, message) => expect.objectContaining({ code, message });

/** Opens a database that real SQLite has written. */
function writtenBySqlite(script) {
  const oracle = new Oracle();
  oracle.exec(script);
  return Connection.deserialize(oracle.serialize());
}

function withStoredText(script, name, sql) {
  return writtenBySqlite(`${script}; PRAGMA writable_schema = ON;
    UPDATE sqlite_schema SET sql = '${sql.replaceAll("'", "''")}' WHERE name = '${name}'`);
}

function twoConnections() {
  const path = join(scratchFolder(), 'shared.db');
  return [Connection.open(path), Connection.open(path)];
}

describe('a schema from a file', () => {
  test('may name functions and collations that are registered later', () => {
    const text = 'CREATE TABLE t(a COLLATE backwards CHECK(is_fine(a)), b)';
    using db = withStoredText("CREATE TABLE t(a, b); INSERT INTO t VALUES ('a', 1), ('b', 2)", 't', text);
    expect(column(db, 'SELECT b FROM t')).toEqual([1, 2]);
    db.executeBatch('VACUUM; ALTER TABLE t RENAME b TO c');
    expect(() => column(db, 'SELECT a FROM t ORDER BY a')).toThrow('no such collation sequence: backwards');
    db.createCollation('backwards', (x, y) => y.localeCompare(x));
    expect(column(db, 'SELECT a FROM t ORDER BY a')).toEqual(['b', 'a']);
  });

  test('keeps a double-quoted string a string when a column takes its name', () => {
    using db = withStoredText('CREATE TABLE t(a, b)', 't', 'CREATE TABLE t(a CHECK(a <> "it\'s"), b)');
    db.execute('ALTER TABLE t RENAME b TO "it\'s"');
    expect(column(db, 'SELECT sql FROM sqlite_schema')).toEqual([`CREATE TABLE t(a CHECK(a <> 'it''s'), "it's")`]);
  });

  test('keeps tables whose module is missing, through VACUUM too', () => {
    using db = writtenBySqlite(`CREATE VIRTUAL TABLE notes USING fts5(body); INSERT INTO notes VALUES ('red fox');
      CREATE VIRTUAL TABLE boxes USING rtree(id, low, high); INSERT INTO boxes VALUES (7, 1, 2); CREATE TABLE t(a)`);
    for (const sql of ['SELECT * FROM notes', 'DROP TABLE notes', 'ALTER TABLE notes RENAME TO n']) {
      expect(() => db.execute(sql)).toThrow('no such module: fts5');
    }
    db.executeBatch('ALTER TABLE t RENAME TO u; INSERT INTO u VALUES (1); ANALYZE; VACUUM');
    const oracle = new Oracle(db.serialize());
    expect(oracle.rows("SELECT body, id FROM notes('fox'), boxes WHERE low < 5")).toEqual(["'red fox'|7"]);
    expect(oracle.rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
  });

  test('ignores DESC in a format older than descending indexes', () => {
    const oracle = new Oracle();
    oracle.exec('CREATE TABLE t(a)');
    const image = oracle.serialize();
    image[47] = 1;
    using db = Connection.deserialize(image);
    db.executeBatch(
      'CREATE INDEX i ON t(a DESC); INSERT INTO t VALUES (2), (3), (1); ALTER TABLE t ADD b DEFAULT 1; VACUUM',
    );
    expect(column(db, `SELECT "desc" FROM pragma_index_xinfo('i')`)).toEqual([0, 0]);
    expect(db.serialize()[47]).toBe(3);
    expect(new Oracle(db.serialize()).rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
  });
});

describe('with another connection', () => {
  test('a prepared command is checked again when it runs', () => {
    const [one, other] = twoConnections();
    const create = one.prepare('CREATE TABLE t(a)');
    const dropIfExists = one.prepare('DROP TABLE IF EXISTS t');
    const describe = one.prepare('PRAGMA table_info(t)');
    other.execute('CREATE TABLE t(b)');
    expect(describe.all().map((row) => row.name)).toEqual(['b']);
    expect(() => create.execute()).toThrow('table t already exists');
    dropIfExists.execute();
    expect(column(other, "SELECT name FROM pragma_table_info('t')")).toEqual([]);
    for (const db of [one, other]) db.close();
  });

  test('a temp trigger outlives its table', () => {
    const [one, other] = twoConnections();
    one.executeBatch('CREATE TABLE t(a); CREATE TEMP TRIGGER g AFTER INSERT ON main.t BEGIN SELECT 1; END');
    other.executeBatch('DROP TABLE t; CREATE TABLE u(a)');
    expect(column(one, 'SELECT count(*) FROM u')).toEqual([0]);
    one.executeBatch('CREATE TEMP TRIGGER g AFTER INSERT ON u BEGIN SELECT 1; END');
    expect(column(one, 'SELECT tbl_name FROM sqlite_temp_schema')).toEqual(['u']);
    for (const db of [one, other]) db.close();
  });

  test('a new page size is seen after VACUUM', () => {
    const [one, other] = twoConnections();
    one.executeBatch('CREATE TABLE t(a PRIMARY KEY); INSERT INTO t SELECT value FROM generate_series(1, 5000)');
    for (const size of [512, 65536, 2048]) {
      one.executeBatch(`PRAGMA page_size = ${size}; VACUUM`);
      expect(other.pragmaValue('page_size')).toBe(size);
      expect(column(other, 'SELECT sum(a) FROM t')).toEqual([12502500]);
      expect(new Oracle(readFileSync(one.path)).rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
    }
    for (const db of [one, other]) db.close();
  });
});

describe('files named in SQL', () => {
  test('VACUUM INTO writes a copy, and overwrites nothing', () => {
    const folder = scratchFolder();
    const [copy, notes] = [join(folder, 'copy.db'), join(folder, 'notes.txt')];
    writeFileSync(notes, 'my notes');
    using db = Connection.openInMemory();
    db.executeBatch("PRAGMA encoding = 'UTF-16be'; CREATE TABLE t(a); INSERT INTO t(rowid, a) VALUES (9, 'é')");
    db.execute('VACUUM INTO ?', [copy]);
    expect(() => db.execute('VACUUM INTO ?', [copy])).toThrow('output file already exists');
    expect(() => db.execute('VACUUM INTO ?', [notes])).toThrow('file is not a database');
    expect(readFileSync(notes, 'utf8')).toBe('my notes');
    using reopened = Connection.open(copy);
    expect(column(reopened, 'SELECT t.rowid || a || encoding FROM t, pragma_encoding')).toEqual(['9éUTF-16be']);
  });

  test('VACUUM INTO works on a read-only connection', () => {
    const folder = scratchFolder();
    const [path, copy] = [join(folder, 'source.db'), join(folder, 'copy.db')];
    using writer = Connection.open(path);
    writer.executeBatch('CREATE TABLE t AS SELECT 5 a');
    using db = Connection.open(path, { readOnly: true });
    expect(() => db.execute('VACUUM')).toThrow('attempt to write a readonly database');
    db.execute('VACUUM INTO ?', [copy]);
    expect(new Oracle(readFileSync(copy)).rows('SELECT * FROM t')).toEqual(['5']);
  });

  test('a refused ATTACH leaves its name free', () => {
    const folder = scratchFolder();
    const [wide, notes, missing] = ['wide.db', 'notes.txt', 'no/such.db'].map((name) => join(folder, name));
    writeFileSync(notes, 'my notes');
    using other = Connection.open(wide);
    other.executeBatch("PRAGMA encoding = 'UTF-16'; CREATE TABLE t(a)");
    using db = Connection.openInMemory();
    const attach = (path) => () => db.execute('ATTACH ? AS aux', [path]);
    expect(attach(wide)).toThrow('attached databases must use the same text encoding as main database');
    expect(attach(notes)).toThrow(fails('SQLITE_NOTADB', 'file is not a database'));
    expect(attach(missing)).toThrow(fails('SQLITE_CANTOPEN', `unable to open database: ${missing}`));
    other.executeBatch(
      "ATTACH ':memory:' AS aux; CREATE TABLE aux.u AS SELECT 'é' a; CREATE TEMP TABLE v AS SELECT * FROM u",
    );
    expect(column(other, 'SELECT hex(a) FROM v')).toEqual(['E900']);
    attach(':memory:')();
  });
});

test.skipIf(!hasShell).each([
  ['PRAGMA wal_checkpoint', 'wal'],
  ['PRAGMA page_size = 1024; VACUUM', 'wal'],
  ['PRAGMA journal_mode = DELETE', 'delete'],
])('%s folds in a write-ahead log', (sql, mode) => {
  const path = join(scratchFolder(), 'logged.db');
  shell(path, '.dbconfig no_ckpt_on_close on', 'PRAGMA journal_mode = WAL', 'CREATE TABLE t AS SELECT 5 a');
  expect(existsSync(`${path}-wal`)).toBe(true);
  using db = Connection.open(path);
  db.executeBatch(sql);
  expect(existsSync(`${path}-wal`)).toBe(false);
  expect(shell(path, 'SELECT * FROM t, pragma_journal_mode, pragma_page_size, pragma_integrity_check')).toBe(
    `5|${mode}|4096|ok`,
  );
});

describe('while a query is under way', () => {
  test.each([
    ['DROP TABLE aux.u', 'SQLITE_LOCKED', 'database table is locked'],
    ['DROP INDEX i', 'SQLITE_LOCKED', 'database table is locked'],
    ['VACUUM', 'SQLITE_ERROR', 'cannot VACUUM - SQL statements in progress'],
    ['DETACH aux', 'SQLITE_ERROR', 'database aux is locked'],
  ])('%s waits for it to end', (sql, code, message) => {
    using db = Connection.openInMemory();
    db.executeBatch(`ATTACH ':memory:' AS aux; CREATE TABLE aux.t AS VALUES (1), (2);
      CREATE TABLE aux.u(a); CREATE INDEX aux.i ON u(a)`);
    const rows = db.query('SELECT * FROM t');
    rows.next();
    expect(() => db.execute(sql)).toThrow(fails(code, message));
    expect([...rows]).toHaveLength(1);
    db.execute(sql);
  });
});

test('preparing a command does nothing', () => {
  using db = Connection.openInMemory();
  for (const sql of ['CREATE TABLE t(a)', 'PRAGMA foreign_keys = OFF', 'PRAGMA user_version = 1', "ATTACH '' AS a"]) {
    db.prepare(sql);
    db.execute(`EXPLAIN ${sql}`);
  }
  const state = `SELECT (SELECT count(*) FROM sqlite_schema), *, (SELECT count(*) FROM pragma_database_list)
    FROM pragma_foreign_keys, pragma_user_version`;
  expect(db.oneRow(state).toArray()).toEqual([0, 1, 0, 1]);
});

test.each([
  ['CREATE TABLE u(a)', ['SQLITE_CREATE_TABLE', 'u', null, 'main']],
  ['CREATE TEMP VIEW v AS SELECT 1', ['SQLITE_CREATE_TEMP_VIEW', 'v', null, 'temp']],
  ['CREATE INDEX j ON t(b)', ['SQLITE_CREATE_INDEX', 'j', 't', 'main']],
  ['CREATE TRIGGER g DELETE ON t BEGIN SELECT 1; END', ['SQLITE_CREATE_TRIGGER', 'g', 't', 'main']],
  ['DROP TABLE t', ['SQLITE_DROP_TABLE', 't', null, 'main']],
  ['DROP INDEX i', ['SQLITE_DROP_INDEX', 'i', 't', 'main']],
  ['ALTER TABLE t DROP b', ['SQLITE_ALTER_TABLE', 'main', 't', 'b']],
  ['PRAGMA user_version = 2', ['SQLITE_PRAGMA', 'user_version', '2', null]],
  ["ATTACH ':memory:' AS aux", ['SQLITE_ATTACH', ':memory:', null, null]],
  ['REINDEX', ['SQLITE_REINDEX', 'i', null, 'main']],
])('the authorizer can deny or ignore %s', (sql, expected) => {
  using db = Connection.openInMemory();
  db.executeBatch('CREATE TABLE t(a, b); CREATE INDEX i ON t(a)');
  const before = db.serialize();
  const answer = (verdict) =>
    db.setAuthorizer((...call) => (expected.every((part, i) => part === call[i]) ? verdict : 'ok'));
  answer('deny');
  expect(() => db.prepare(sql)).toThrow(fails('SQLITE_AUTH', 'not authorized'));
  answer('ignore');
  db.execute(sql);
  expect(db.serialize()).toEqual(before);
});

// SQLite 3.53 rewrites `excluded` as the table's new name here, which silently changes what the trigger does.
test('renaming a table leaves `excluded` in an upsert alone', () => {
  using db = Connection.openInMemory();
  db.executeBatch(`CREATE TABLE t(k PRIMARY KEY, n); CREATE TABLE source(n);
    CREATE TRIGGER g AFTER INSERT ON source BEGIN
      INSERT INTO t VALUES (1, new.n) ON CONFLICT(k) DO UPDATE SET n = t.n + excluded.n;
    END;
    ALTER TABLE t RENAME TO u; INSERT INTO source VALUES (1), (10)`);
  expect(column(db, 'SELECT n FROM u')).toEqual([11]);
});
