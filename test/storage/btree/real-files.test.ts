// Each kind of file is made by real SQLite, changed by us, and then judged by real SQLite.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';

// The WebAssembly oracle has no UTF-16 and no way to ask for reserved bytes or the old format.
const hasShell = spawnSync('sqlite3', ['-version']).status === 0;
const shell = (path, script) =>
  execFileSync('sqlite3', ['-bail', path], { input: `PRAGMA synchronous = OFF;\n${script}`, encoding: 'utf8' });

const folder = mkdtempSync(join(tmpdir(), 'slight-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

const numbers = (from, to) => `WITH RECURSIVE c(x) AS (SELECT ${from} UNION ALL SELECT x + 1 FROM c WHERE x < ${to})`;
const NAME = 'char(97 + x % 26, 200 + x * 37 % 900, iif(x % 5, 65533 - x % 3 - 1, 128512)) || x';
const BODY = "printf('%.*c', iif(x % 40, x % 90, x * 20), 'z')";

const CONTENT = `
  CREATE TABLE spare(a UNIQUE);
  CREATE TABLE t(id INTEGER PRIMARY KEY, flag, name TEXT, body);
  CREATE INDEX t_name ON t(name DESC, flag);
  CREATE INDEX t_body ON t(body COLLATE NOCASE);
  CREATE TABLE w(k TEXT PRIMARY KEY, v) WITHOUT ROWID;
  ${numbers(1, 300)} INSERT INTO t SELECT x, x % 2, ${NAME}, ${BODY} FROM c;
  INSERT INTO w SELECT name, body FROM t;
  INSERT INTO spare SELECT name FROM t;
  DELETE FROM t WHERE id % 9 = 0;`;

const CHANGES = `
  ${numbers(301, 600)} INSERT INTO t(id, flag, name, body) SELECT x, x % 2, ${NAME}, ${BODY} FROM c;
  UPDATE t SET body = body || name, flag = 1 - flag WHERE id % 4 = 0;
  DELETE FROM t WHERE id % 3 = 0 OR id BETWEEN 100 AND 200;
  CREATE TABLE added(a PRIMARY KEY, b UNIQUE) WITHOUT ROWID;
  INSERT INTO added SELECT name, id FROM t;
  CREATE INDEX t_flag ON t(flag DESC, name);
  DROP TABLE spare;
  REPLACE INTO w SELECT name, flag FROM t WHERE id % 2;
  DELETE FROM w WHERE k > 'r';
  PRAGMA incremental_vacuum(7);`;

const STATE = `PRAGMA integrity_check; PRAGMA page_size; PRAGMA encoding; PRAGMA auto_vacuum;
  SELECT * FROM t; SELECT name FROM t ORDER BY name DESC; SELECT * FROM w; SELECT * FROM added;`;

let serial = 0;

/** Makes the same changes to two copies of a file, one with each engine, and returns the path of ours. */
function changeBoth(setUp, changes, state = STATE, patch = (_) => {}) {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(folder, `${name}-${serial++}.db`));
  shell(theirs, setUp);
  patch(theirs);
  copyFileSync(theirs, ours);
  shell(theirs, changes);
  using db = Connection.open(ours);
  db.executeBatch(`PRAGMA synchronous = OFF; ${changes}`);
  expect(db.pragmaValue('integrity_check')).toBe('ok');
  expect(shell(ours, 'PRAGMA integrity_check')).toBe('ok\n');
  expect(shell(ours, state)).toBe(shell(theirs, state));
  return ours;
}

describe.skipIf(!hasShell)('a file written by SQLite', () => {
  describe.each([
    ['512-byte pages', 'PRAGMA page_size = 512;'],
    ['65536-byte pages', 'PRAGMA page_size = 65536;'],
    ['UTF-16le', "PRAGMA encoding = 'UTF-16le';"],
    ['UTF-16be', "PRAGMA encoding = 'UTF-16be';"],
    ['auto-vacuum', 'PRAGMA page_size = 512; PRAGMA auto_vacuum = FULL;'],
    ['incremental vacuum', 'PRAGMA page_size = 1024; PRAGMA auto_vacuum = INCREMENTAL;'],
    ['reserved bytes', 'PRAGMA page_size = 1024;\n.filectrl reserve_bytes 77\n'],
    ['schema format 1', '.dbconfig legacy_file_format on\n'],
  ])('with %s', (_, settings) => {
    test('can be changed', () => void changeBoth(settings + CONTENT, CHANGES));
    test('can be vacuumed', () => void changeBoth(settings + CONTENT, `${CHANGES} VACUUM;`));
  });

  test('with auto-vacuum shrinks at each commit', () => {
    const path = changeBoth(
      `PRAGMA auto_vacuum = FULL; ${CONTENT}`,
      'DELETE FROM t; DROP TABLE w',
      'PRAGMA page_count',
    );
    expect(statSync(path).size).toBe(4096 * Number(shell(path, 'PRAGMA page_count')));
  });

  test('keeps its reserved bytes and its old schema format', () => {
    const path = changeBoth(`.filectrl reserve_bytes 8\n.dbconfig legacy_file_format on\n${CONTENT}`, CHANGES);
    const header = readFileSync(path);
    expect([header[20], header.readUInt32BE(44)]).toEqual([8, 1]);
  });

  test('with rows that are older than ADD COLUMN gives them the default', () => {
    const added = `ALTER TABLE t ADD COLUMN extra REAL DEFAULT 7; ALTER TABLE t ADD COLUMN more DEFAULT 'é';`;
    const changes = `CREATE INDEX t_extra ON t(extra, more); UPDATE t SET more = extra / 2 WHERE id % 5 = 0; ${CHANGES}`;
    changeBoth(CONTENT + added, changes);
  });

  test('with double-quoted strings in its schema still follows them', () => {
    const schema = `CREATE TABLE q(a DEFAULT "none", b CHECK (b <> "bad"));
      CREATE INDEX q_b ON q(b) WHERE b <> "skip";
      CREATE VIEW v AS SELECT a || "!" AS loud FROM q;
      CREATE TRIGGER mark AFTER INSERT ON q BEGIN UPDATE q SET a = a || "?" WHERE b = "skip"; END;`;
    const changes = `INSERT OR IGNORE INTO q(b) VALUES ('good'), ('bad'), ('skip'); INSERT INTO q SELECT loud, 1 FROM v`;
    changeBoth(schema, changes, 'SELECT * FROM q');
  });

  test('with text that is not UTF-8 keeps its bytes', () => {
    const content = `CREATE TABLE odd(a TEXT, n); CREATE INDEX odd_a ON odd(a, n);
      INSERT INTO odd SELECT CAST(column1 AS TEXT), 0
      FROM (VALUES (x'ff'), (x'80'), (x'c3a9'), (x'c3'), (x'c341'), (x'610062'), (x'eda080'), (x'f09f9880'), (x'efbfbd'))`;
    const changes =
      'UPDATE odd SET n = n + 1; CREATE INDEX again ON odd(a); VACUUM; INSERT INTO odd SELECT a, 5 FROM odd';
    changeBoth(content, changes, 'SELECT hex(a), n FROM odd ORDER BY a, n');
  });

  test('whose header has no page count, as before SQLite 3.7, can be changed', () => {
    changeBoth(CONTENT, CHANGES, STATE, (path) =>
      writeFileSync(path, readFileSync(path).fill(0, 28, 32).fill(0, 92, 100)),
    );
  });

  test('that is empty becomes a database', () => {
    changeBoth('SELECT 1', CONTENT + CHANGES, STATE, (path) => writeFileSync(path, ''));
  });
});
