import { testScripts } from './scripts.ts';

const ACTIONS = ['ROLLBACK', 'ABORT', 'FAIL', 'IGNORE', 'REPLACE'];

/** Each constraint, with `@` where its conflict clause goes, and a value of `a` that breaks it. */
const CONSTRAINTS = [
  ['(a UNIQUE @, b)', '1'],
  ['(a INTEGER PRIMARY KEY @, b)', '1'],
  ['(a PRIMARY KEY @, b) WITHOUT ROWID', '1'],
  ['(a UNIQUE @, b PRIMARY KEY) WITHOUT ROWID', '1'],
  ['(a NOT NULL @, b)', 'NULL'],
  ['(a INT NOT NULL @ DEFAULT 7.0, b)', 'NULL'],
  ['(a, b, CONSTRAINT positive CHECK (a > 0) @)', '-1'],
];

const everyClause = ([definition, bad]) =>
  ACTIONS.flatMap((action) => [
    [`ON CONFLICT ${action}`, ''],
    ['ON CONFLICT IGNORE', `OR ${action}`],
  ])
    .map(
      ([declared, override]) => `
      CREATE TABLE t${definition.replace('@', declared)};
      CREATE INDEX by_b ON t(b);
      BEGIN;
      INSERT INTO t VALUES (1, 10), (2, 20), (3, 30);
      INSERT ${override} INTO t VALUES (4, 40), (${bad}, 50), (6, 60);
      SELECT * FROM t ORDER BY b;
      UPDATE ${override} t SET a = iif(b = 30, ${bad}, a + 100) WHERE +b IN (20, 30, 40);
      SELECT * FROM t ORDER BY b;
      COMMIT;
      DROP TABLE t;`,
    )
    .join('\n');

testScripts({
  ...Object.fromEntries(CONSTRAINTS.map((each) => [`resolves every conflict of ${each[0]}`, `${everyClause(each)}\n`])),
  'checks constraints in order': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, a UNIQUE, b UNIQUE, c NOT NULL CHECK (c <> 0) CHECK (c > 0));
    INSERT INTO t VALUES (1, 1, 1, 1);
    INSERT INTO t VALUES (1, 1, 1, NULL);
    INSERT INTO t VALUES (1, 1, 1, 0);
    INSERT INTO t VALUES (1, 1, 1, 1);
    INSERT INTO t VALUES (2, 1, 1, 1);
    CREATE UNIQUE INDEX "it's" ON t(abs(c)) WHERE b IS NOT NULL;
    INSERT INTO t VALUES (2, 1, 1, 1);
    INSERT INTO t VALUES (2, NULL, NULL, 1), (3, NULL, NULL, 1)`,
  'replaces nothing while another key could refuse the row': `
    CREATE TABLE t(id INTEGER PRIMARY KEY ON CONFLICT REPLACE, a UNIQUE ON CONFLICT REPLACE, b UNIQUE ON CONFLICT IGNORE);
    INSERT INTO t VALUES (1, 1, 1), (2, 2, 2), (3, 3, 3);
    INSERT INTO t VALUES (1, 2, 3);
    SELECT * FROM t;
    INSERT INTO t VALUES (1, 2, 4)`,
  'holds STRICT tables to their types': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, i INT, r REAL, s TEXT, b BLOB, x ANY, g INT AS (s)) STRICT;
    INSERT INTO t VALUES (1, '1', 2, 3, x'04', '5');
    INSERT INTO t(i) VALUES (1.5);
    INSERT INTO t(r) VALUES ('two');
    INSERT INTO t(s) VALUES (x'00');
    INSERT INTO t(s) VALUES ('three');
    INSERT OR IGNORE INTO t(b) VALUES (4);
    INSERT INTO t(id, i) VALUES (1, 'x');
    UPDATE t SET i = 'x';
    SELECT * FROM t`,
  'skips CHECKs on request, and those that an UPDATE leaves alone': `
    CREATE TABLE t(a CHECK (a > 0), b);
    PRAGMA ignore_check_constraints = ON;
    INSERT INTO t VALUES (0, 0);
    PRAGMA ignore_check_constraints = OFF;
    UPDATE t SET b = 1;
    UPDATE t SET a = a;
    PRAGMA integrity_check;
    DELETE FROM t`,
  'takes the first upsert clause whose key is repeated': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, a UNIQUE, b UNIQUE, note);
    INSERT INTO t VALUES (1, 1, 1, ''), (2, 2, 2, ''), (3, 3, 3, '');
    INSERT INTO t VALUES (1, 2, 3, 'x') ON CONFLICT (a) DO UPDATE SET note = 'a' ON CONFLICT (id) DO UPDATE SET note = 'id' RETURNING *;
    INSERT INTO t VALUES (1, 9, 3, 'x') ON CONFLICT (a) DO NOTHING ON CONFLICT DO UPDATE SET note = excluded.note RETURNING *;
    INSERT INTO t VALUES (1, 9, 9, 'x') ON CONFLICT (a) DO NOTHING;
    INSERT OR REPLACE INTO t VALUES (1, 9, 3, 'y') ON CONFLICT (b) DO UPDATE SET note = 'b' WHERE excluded.rowid > 1;
    INSERT OR IGNORE INTO t AS old VALUES (9, 1, 9, 'z') ON CONFLICT (a) DO UPDATE SET b = old.b + 1;
    INSERT INTO t VALUES (1, 1, 1, '') ON CONFLICT (a) DO NOTHING ON CONFLICT (note) DO NOTHING`,
  'gives excluded its affinities only once an index has needed them': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, s TEXT UNIQUE, r REAL, seen);
    INSERT INTO t VALUES (1, 1, 1, 1);
    INSERT INTO t VALUES (1, 2, 2, 0), (2, 1, 2, 0) ON CONFLICT DO UPDATE SET seen = typeof(excluded.s) || excluded.r RETURNING seen`,
  'matches upserts to partial, expression and collated indexes': `
    CREATE TABLE t(a, b, n DEFAULT 0);
    CREATE UNIQUE INDEX partial ON t(a COLLATE NOCASE) WHERE b > 0;
    CREATE UNIQUE INDEX computed ON t(b + 1, n);
    INSERT INTO t(a, b) VALUES ('x', 1), ('X', 2) ON CONFLICT (a) WHERE b > 0 DO UPDATE SET n = n + 1;
    INSERT INTO t(a, b) VALUES ('x', 1) ON CONFLICT (a) DO NOTHING;
    INSERT INTO t(a, b) VALUES ('x', 1) ON CONFLICT (a COLLATE RTRIM) WHERE b > 0 DO NOTHING;
    INSERT INTO t VALUES ('y', 1, 1) ON CONFLICT (n, b + 1) DO UPDATE SET (a, b) = (SELECT excluded.a, -1)`,
  'keeps every index right when an upsert changes the key of a row': `
    CREATE TABLE berth(number INTEGER PRIMARY KEY, ship TEXT UNIQUE, deck);
    CREATE TABLE dock(code PRIMARY KEY, ship TEXT UNIQUE, deck) WITHOUT ROWID;
    CREATE INDEX berth_deck ON berth(deck);
    CREATE INDEX dock_deck ON dock(deck);
    INSERT INTO berth VALUES (5, 'tern', 1), (6, 'gull', 1), (2, 'tern', 0), (40, 'gull', 0) ON CONFLICT (ship) DO UPDATE SET rowid = excluded.number;
    INSERT INTO dock VALUES (5, 'tern', 1), (6, 'gull', 1), (2, 'tern', 0), (40, 'gull', 0) ON CONFLICT (ship) DO UPDATE SET code = excluded.code;
    SELECT number FROM berth WHERE deck = 1;
    SELECT code FROM dock WHERE deck = 1`,
});
