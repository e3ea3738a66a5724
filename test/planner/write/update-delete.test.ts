import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { numbers, testScripts } from './scripts.ts';

const onBothKinds = (name, script) => ({
  [name]: script.replace('@', ''),
  [`${name}, WITHOUT ROWID`]: script.replace('@', 'WITHOUT ROWID'),
});

testScripts({
  ...onBothKinds(
    'visits each row once although it moves ahead of the scan',
    `
    CREATE TABLE t(id INTEGER PRIMARY KEY, rank, pad) @;
    CREATE INDEX by_rank ON t(rank DESC);
    CREATE INDEX by_double ON t(rank * 2) WHERE pad IS NOT NULL;
    ${numbers(700)} INSERT INTO t SELECT i, 1000 - i, '' FROM n;
    UPDATE t SET rank = rank - 3 WHERE rank BETWEEN -500 AND 990;
    UPDATE t SET rank = rank + 1 WHERE rank * 2 > 700 AND pad IS NOT NULL;
    UPDATE t SET id = id + 1000 WHERE id > 100 AND id < 5000;
    UPDATE t SET pad = pad || hex(zeroblob(id % 90));
    UPDATE t SET pad = substr(pad, 1, 2) || '.' WHERE rank > 400;
    UPDATE t SET rank = rank + 1 WHERE id < 50 OR rank > 900`,
  ),
  ...onBothKinds(
    'deletes in the midst of a scan',
    `
    CREATE TABLE t(id INTEGER PRIMARY KEY, k, pad) @;
    CREATE INDEX by_k ON t(k, pad);
    ${numbers(900)} INSERT INTO t SELECT i, i * 37 % 101, hex(zeroblob(30)) FROM n;
    DELETE FROM t WHERE k BETWEEN 10 AND 60;
    DELETE FROM t WHERE id % 3 > 0;
    DELETE FROM t WHERE k IN (1, 2, 99) OR id > 850;
    DELETE FROM t WHERE EXISTS (SELECT 1 FROM t AS u WHERE u.id = t.id - 3);
    SELECT id FROM t;
    DELETE FROM t`,
  ),
  ...onBothKinds(
    'changes keys in key order',
    `
    CREATE TABLE t(id INTEGER PRIMARY KEY, v UNIQUE) @;
    INSERT INTO t VALUES (1, 3), (2, 2), (3, 1);
    UPDATE t SET id = id + 1;
    UPDATE t SET id = id - 1 WHERE v > 0;
    UPDATE t SET id = NULL;
    UPDATE OR REPLACE t SET id = id + 1;
    SELECT * FROM t`,
  ),
  ...onBothKinds(
    'joins with FROM',
    `
    CREATE TABLE t(id INTEGER PRIMARY KEY, a TEXT, b) @;
    CREATE TABLE s(id, v);
    INSERT INTO t VALUES (1, 0, 0), (2, 0, 0), (3, 0, 0);
    INSERT INTO s VALUES (2, 20), (1, 10), (2, 21), (7, 70);
    UPDATE t SET a = v FROM s WHERE s.id = t.id RETURNING *;
    UPDATE t SET (a, b) = (SELECT o.b, o.a) FROM t AS o WHERE o.id = t.id - 1;
    UPDATE t SET b = row_number() OVER (ORDER BY t.id DESC) FROM (SELECT 1);
    UPDATE t SET a = 1 FROM t`,
  ),
  'computes new values from the old row': `
    CREATE TABLE t(a, b, c);
    INSERT INTO t VALUES (1, 2, 3), (4, 5, 6);
    UPDATE t SET a = b, b = a, c = 0, c = c + 1;
    UPDATE t SET (a, c) = (SELECT b, a WHERE b > 1);
    UPDATE t AS u SET b = (SELECT sum(b) FROM t WHERE rowid <= u.rowid + 1);
    UPDATE t SET (a, b) = (SELECT 1);
    UPDATE t SET z = 1;
    UPDATE t SET a = max(b)`,
  'updates rows that are older than a column': `
    CREATE TABLE t(a);
    CREATE TABLE w(k PRIMARY KEY) WITHOUT ROWID;
    INSERT INTO t VALUES (1), (2);
    INSERT INTO w VALUES (1), (2);
    ALTER TABLE t ADD b DEFAULT 'b';
    ALTER TABLE t ADD c REAL DEFAULT 3;
    ALTER TABLE w ADD b DEFAULT 'b';
    ALTER TABLE w ADD c;
    UPDATE t SET a = 0 WHERE a = 1;
    UPDATE t SET c = c + 1 WHERE a = 2;
    UPDATE w SET c = b WHERE k = 2`,
  'updates a row with a long header': `
    CREATE TABLE t(${Array.from({ length: 126 }, (_, i) => `c${i} DEFAULT ${i}`).join()});
    INSERT INTO t DEFAULT VALUES;
    UPDATE t SET c3 = hex(zeroblob(40)), c125 = zeroblob(9000);
    SELECT c2, c4, c124, length(c125) FROM t;
    UPDATE t SET c3 = NULL, c125 = 1`,
  'keeps the bytes of text that is not valid UTF-8': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, s TEXT UNIQUE, n);
    INSERT INTO t VALUES (1, CAST(x'6100ff62eda080c0' AS TEXT), 0);
    UPDATE t SET n = 1;
    SELECT hex(s) FROM t;
    UPDATE t SET id = 2;
    SELECT hex(s) FROM t`,
  'protects the schema table unless it is made writable': `
    CREATE TABLE t(a);
    UPDATE sqlite_schema SET sql = sql;
    DELETE FROM sqlite_temp_schema;
    PRAGMA writable_schema = ON;
    UPDATE sqlite_schema SET sql = 'CREATE TABLE t(b)' WHERE name = 't';
    SELECT sql FROM sqlite_schema`,
  'builds indexes that agree with their tables': `
    CREATE TABLE t(a, b COLLATE NOCASE, c AS (a % 7));
    ${numbers(2000)} INSERT INTO t SELECT i * 31 % 2003, iif(i % 5, char(65 + i % 58) || i, NULL) FROM n;
    CREATE UNIQUE INDEX by_b ON t(b DESC);
    CREATE INDEX by_c ON t(c, -a) WHERE b < 'm';
    CREATE UNIQUE INDEX repeats ON t(c);
    CREATE UNIQUE INDEX repeats ON t(a / 2);
    REINDEX;
    PRAGMA integrity_check`,
});

// The oracle is built without these clauses.
describe.each([
  ['UPDATE t SET v = 0 RETURNING id ORDER BY v DESC LIMIT 2', [1, 3]],
  ['DELETE FROM t WHERE id > 1 RETURNING id ORDER BY v LIMIT 2 OFFSET 1', [3, 4]],
  ["UPDATE t SET v = 0 FROM json_each('[1, 2]') RETURNING id ORDER BY t.id DESC LIMIT 2", [3, 4]],
  ['DELETE FROM t RETURNING id LIMIT 1', [1]],
  ['DELETE FROM t RETURNING id LIMIT 0', []],
])('%s', (sql, ids) => {
  test('chooses rows by ORDER BY and LIMIT, and visits them by rowid', () => {
    const db = Connection.openInMemory();
    db.executeBatch('CREATE TABLE t(id INTEGER PRIMARY KEY, v); INSERT INTO t(v) VALUES (8), (1), (9), (5)');
    expect(db.prepare(sql).all()).toEqual(ids.map((id) => ({ id })));
    expect(db.changes).toBe(ids.length);
  });
});
