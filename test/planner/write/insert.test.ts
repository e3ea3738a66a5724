import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { numbers, testScripts } from './scripts.ts';

testScripts({
  'applies affinities and defaults': `
    CREATE TABLE t(i INT, r REAL, s TEXT, n NUMERIC, b, d TEXT DEFAULT 1.50, e DEFAULT (1 + 2));
    INSERT INTO t(i, r, s, n, b) VALUES ('1', '2', 3, '4.0', '5');
    INSERT INTO t(i, r, s, n, b) VALUES (1.0, 2, 3.0, 'x', 5.0), ('1e2', x'31', NULL, 1e18, -1);
    INSERT INTO t(i, r) VALUES (1 + 1, abs(-9007199254740993)), ((SELECT count(*) FROM t), -0.0);
    INSERT INTO t DEFAULT VALUES;
    INSERT INTO t(i, i) VALUES (7, 8);
    SELECT * FROM t`,
  'meets an unknown function in a default only when it needs that default': `
    CREATE TABLE t(a DEFAULT (1 + missing(2)), b DEFAULT (abs(1, 2)), c DEFAULT (iif(1, 2, 3) + coalesce(NULL, likely(1))));
    INSERT INTO t(a, b) VALUES (1, 1);
    INSERT INTO t(b) VALUES (1);
    INSERT INTO t(a) VALUES (1)`,
  'refuses lists that do not fit the table': `
    CREATE TABLE t(a, b, c AS (a + b));
    INSERT INTO t VALUES (1);
    INSERT INTO main.t VALUES (1, 2, 3);
    INSERT INTO t AS u(z) VALUES (1);
    INSERT INTO t(a) SELECT 1, 2;
    INSERT INTO t(c) VALUES (1);
    INSERT INTO t(a) DEFAULT VALUES;
    INSERT INTO t(a) VALUES (b);
    INSERT INTO t(a) VALUES (count(*));
    INSERT INTO nowhere VALUES (1);
    INSERT INTO json_each(key) VALUES (1);
    INSERT INTO sqlite_schema VALUES (1, 2, 3, 4, 5)`,
  'follows the rules for rowids': `
    CREATE TABLE t(id INTEGER PRIMARY KEY DEFAULT 50, v);
    INSERT INTO t(v) VALUES ('first');
    INSERT INTO t VALUES ('7', 'text'), (9.0, 'real'), (NULL, 'null'), (-3, 'negative');
    INSERT INTO t VALUES (1.5, 'fraction');
    INSERT INTO t VALUES ('x', 'word');
    INSERT INTO t(oid, id, v) VALUES (20, 21, 'twice');
    INSERT INTO t VALUES (9007199254740991, 'edge'), (NULL, 'past it'), (NULL, 'on');
    INSERT INTO t VALUES (7, 'again');
    CREATE TABLE u(v);
    INSERT INTO u(rowid, v) VALUES (4, 1), (4, 2);
    SELECT * FROM t`,
  'never reuses a rowid under AUTOINCREMENT': `
    CREATE TABLE t(id INTEGER PRIMARY KEY AUTOINCREMENT, v UNIQUE);
    CREATE TABLE log(id INTEGER PRIMARY KEY AUTOINCREMENT, v);
    INSERT INTO t SELECT 1, 1 WHERE 0;
    SELECT * FROM sqlite_sequence;
    CREATE TRIGGER logged AFTER INSERT ON t BEGIN INSERT INTO log(v) VALUES (new.id); DELETE FROM log; END;
    INSERT INTO t(v) VALUES (1), (2);
    DELETE FROM t;
    INSERT OR IGNORE INTO t(v) VALUES (3), (3), (4);
    INSERT OR FAIL INTO t(v) VALUES (5), (5);
    SELECT * FROM sqlite_sequence;
    UPDATE sqlite_sequence SET seq = '90 or so' WHERE name = 't';
    INSERT INTO t(v) VALUES (6) RETURNING id;
    INSERT INTO t VALUES (9223372036854775807, 7);
    INSERT INTO t(v) VALUES (8)`,
  'reads all of a select before writing to a table that it reads': `
    CREATE TABLE t(a);
    CREATE VIEW v AS SELECT a FROM t;
    INSERT INTO t VALUES (1), (2);
    INSERT INTO t SELECT a + 2 FROM t;
    INSERT INTO t SELECT a + 4 FROM v;
    WITH c AS (SELECT max(a) AS m FROM t) INSERT INTO t SELECT m + value FROM c, json_each('[1, 2]');
    INSERT INTO t SELECT (SELECT count(*) + value FROM t) FROM json_each('[0, 0]')`,
  'holds a copied table to every rule of its target': `
    CREATE TABLE s(id INTEGER PRIMARY KEY, a TEXT NOT NULL, b REAL);
    INSERT INTO s VALUES (2, 'x', 1), (4, hex(zeroblob(9000)), NULL), (6, 'X', 3);
    ALTER TABLE s ADD c DEFAULT 5;
    CREATE TABLE same(id INTEGER PRIMARY KEY AUTOINCREMENT, a TEXT NOT NULL, b REAL UNIQUE, c DEFAULT 5);
    CREATE TABLE picky(id INTEGER PRIMARY KEY, a TEXT COLLATE NOCASE UNIQUE, b REAL NOT NULL, c DEFAULT 5 CHECK (c = 5));
    CREATE TABLE child(id INTEGER PRIMARY KEY, a TEXT, b REAL, c DEFAULT 5 REFERENCES s);
    CREATE TABLE other_default(id INTEGER PRIMARY KEY, a TEXT, b REAL, c DEFAULT 6);
    CREATE TABLE fills_nulls(id INTEGER PRIMARY KEY, a TEXT, b REAL NOT NULL DEFAULT 0, c DEFAULT 5);
    CREATE TABLE converts(id INTEGER PRIMARY KEY, a TEXT, b TEXT, c DEFAULT 5);
    INSERT INTO same SELECT * FROM s;
    INSERT INTO same SELECT * FROM s;
    REPLACE INTO same SELECT * FROM s;
    INSERT INTO same(id, c, b, a) SELECT * FROM s WHERE true ON CONFLICT DO NOTHING;
    INSERT INTO picky SELECT * FROM s;
    INSERT OR IGNORE INTO picky SELECT * FROM s;
    INSERT INTO child SELECT * FROM s;
    INSERT INTO other_default SELECT * FROM s;
    REPLACE INTO fills_nulls SELECT * FROM s;
    INSERT INTO converts SELECT * FROM s`,
  'copies generated columns only where they are computed alike': `
    CREATE TABLE s(a, b AS (a + 1), c AS (a * 2) STORED);
    CREATE TABLE keyed(a, b AS (a + 1) UNIQUE, c AS (a * 2) STORED);
    CREATE TABLE other(a, b AS (a + 1), c AS (a * 3) STORED);
    INSERT INTO s VALUES (1), (2);
    INSERT INTO other SELECT * FROM s;
    CREATE TABLE same(a, b AS (a + 1), c AS (a * 2) STORED);
    INSERT INTO same SELECT * FROM s;
    INSERT INTO keyed SELECT * FROM s`,
  'undoes a failed statement and keeps its transaction': `
    CREATE TABLE t(a UNIQUE, b);
    BEGIN;
    INSERT INTO t VALUES (300, 0);
    ${numbers(400)} INSERT INTO t SELECT i, zeroblob(100) FROM n;
    INSERT INTO t VALUES (1, 1), (2, abs(-9223372036854775807 - 1));
    INSERT INTO t VALUES (3, -9223372036854775807 - 1) RETURNING abs(b);
    COMMIT`,
  'stores and indexes generated columns': `
    CREATE TABLE t(z AS (y || '!') UNIQUE, id INTEGER PRIMARY KEY, y TEXT AS (x * id) STORED, x, r REAL AS (x) NOT NULL);
    INSERT INTO t(x) VALUES (2), (3) RETURNING *;
    INSERT INTO t VALUES (6, 1);
    INSERT INTO t VALUES (7, NULL);
    UPDATE t SET x = x + 10 RETURNING *;
    UPDATE t SET id = id + 5;
    UPDATE t SET y = 1;
    DELETE FROM t WHERE id = 6 RETURNING z`,
  'keeps keys that span many pages': `
    CREATE TABLE t(k BLOB PRIMARY KEY, tag TEXT UNIQUE) WITHOUT ROWID;
    ${numbers(9)} INSERT INTO t SELECT CAST(hex(zeroblob(90000)) || i AS BLOB), hex(zeroblob(200000)) || (10 - i) FROM n;
    INSERT INTO t VALUES (1, hex(zeroblob(200000)) || 4);
    UPDATE t SET tag = tag || 'x' WHERE substr(tag, -1) > '6';
    DELETE FROM t WHERE substr(tag, -1) IN ('1', '4');
    SELECT length(k), substr(tag, -2) FROM t ORDER BY tag`,
  'returns rows only after all are written': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, s TEXT COLLATE NOCASE, r REAL);
    INSERT INTO t(s, r) VALUES ('a', 1), ('b', 2) RETURNING *, s = 'A', rowid, (SELECT count(*) FROM t) AS seen;
    INSERT INTO t(id) VALUES (5), (1) RETURNING id;
    INSERT INTO t DEFAULT VALUES RETURNING t.*;
    UPDATE t AS u SET r = 0 RETURNING u.r;
    UPDATE t SET r = r * 2 RETURNING t.r, (SELECT sum(r) FROM t);
    DELETE FROM t RETURNING id, (SELECT min(id) FROM t)`,
  'shares a common table between the source, upserts and RETURNING': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, u UNIQUE, v);
    CREATE TABLE s(id, v);
    INSERT INTO t VALUES (1, 10, 0), (5, 2, 0);
    INSERT INTO s VALUES (1, 1), (2, 2), (3, 3);
    WITH c AS (SELECT id, sum(v) AS total, count(*) AS n FROM s GROUP BY id) INSERT INTO t SELECT id, id, 0 FROM c WHERE id < 3 ON CONFLICT DO UPDATE SET v = (SELECT sum(total) FROM c) + (SELECT v FROM s WHERE s.id = excluded.id) WHERE excluded.id IN (SELECT id FROM s) RETURNING *, (SELECT sum(n) FROM c), (SELECT sum(v) FROM t)`,
  'reports counts under count_changes': `
    CREATE TABLE t(a UNIQUE);
    PRAGMA count_changes = ON;
    INSERT OR IGNORE INTO t VALUES (1), (2), (2);
    INSERT INTO t VALUES (2), (3) ON CONFLICT DO UPDATE SET a = 9;
    UPDATE t SET a = -a WHERE a > 1;
    DELETE FROM t WHERE a = 1 RETURNING a;
    DELETE FROM t`,
});

test('a long VALUES list takes no more code than a short one', () => {
  const db = Connection.openInMemory();
  db.execute('CREATE TABLE t(a UNIQUE, b)');
  const insert = (count) => `INSERT INTO t VALUES ${Array.from({ length: count }, (_, i) => `(${-i}, 'x')`).join()}`;
  const size = (sql) => db.prepare(`EXPLAIN ${sql}`).all().length;
  expect(size(insert(3000))).toBe(size(insert(2)));
  expect(db.execute(insert(3000))).toBe(3000);
});
