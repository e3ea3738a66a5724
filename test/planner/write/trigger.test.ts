import { testScripts } from './scripts.ts';

const LOG = 'CREATE TABLE log(what);';
const chain = Array.from({ length: 60 }, (_, i) => i);

testScripts({
  'fire in order with OLD and NEW': `${LOG}
    CREATE TABLE t(id INTEGER PRIMARY KEY, a INT, b AS (a * 2));
    CREATE TRIGGER b1 BEFORE INSERT ON t BEGIN INSERT INTO log VALUES (json_array(1, new.id, new.a, new.b, new.a = '1')); END;
    CREATE TRIGGER b2 BEFORE INSERT ON t WHEN new.a > 1 BEGIN INSERT INTO log VALUES (2); END;
    CREATE TEMP TRIGGER b3 BEFORE INSERT ON t BEGIN INSERT INTO log VALUES (3); END;
    CREATE TRIGGER u AFTER UPDATE OF a ON t BEGIN INSERT INTO log VALUES (json_array(old.b, new.b, changes())); END;
    CREATE TRIGGER d AFTER DELETE ON t BEGIN INSERT INTO log SELECT old.rowid || '/' || count(*) FROM t; END;
    INSERT INTO t VALUES (NULL, '1'), (5, 2);
    UPDATE t SET id = id + 1;
    UPDATE t SET a = a + 1;
    DELETE FROM t`,
  'may change or delete the row before its turn': `
    CREATE TABLE t(id INTEGER PRIMARY KEY, a, b);
    CREATE INDEX by_ab ON t(a, b);
    INSERT INTO t VALUES (1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 4, 4);
    CREATE TRIGGER u BEFORE UPDATE OF a ON t BEGIN UPDATE t SET b = -b WHERE id = old.id; DELETE FROM t WHERE id = 2; END;
    UPDATE t SET a = b * 10 RETURNING *;
    CREATE TRIGGER d BEFORE DELETE ON t BEGIN UPDATE t SET b = 0; END;
    DELETE FROM t WHERE id < 4 RETURNING *`,
  'RAISE undoes as much as it says': `${LOG}
    CREATE TABLE t(a);
    CREATE TRIGGER r BEFORE INSERT ON t BEGIN INSERT INTO log VALUES (new.a); SELECT CASE new.a WHEN 1 THEN RAISE(IGNORE) WHEN 2 THEN RAISE(FAIL, 'no ' || new.a) WHEN 3 THEN RAISE(ABORT, 'abort') WHEN 4 THEN RAISE(ROLLBACK, 'rollback') END; END;
    BEGIN;
    INSERT INTO t VALUES (10), (1), (11);
    INSERT INTO t VALUES (12), (2), (13);
    INSERT INTO t VALUES (14), (3), (15);
    SELECT * FROM t, log;
    INSERT INTO t VALUES (4);
    COMMIT`,
  'take the conflict clause of the statement': `
    CREATE TABLE t(a);
    CREATE TABLE u(a UNIQUE, n);
    CREATE TRIGGER i AFTER INSERT ON t BEGIN INSERT OR IGNORE INTO u VALUES (new.a, new.rowid); END;
    INSERT INTO t VALUES (1), (1);
    INSERT OR REPLACE INTO t VALUES (1);
    INSERT OR FAIL INTO t VALUES (2), (2), (3)`,
  'stand in for writes to a view': `${LOG}
    CREATE TABLE t(a INT, b TEXT);
    CREATE VIEW v(x, y) AS SELECT a, b FROM t;
    DELETE FROM v;
    CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (new.x, new.y); END;
    CREATE TRIGGER u INSTEAD OF UPDATE OF x ON v BEGIN INSERT INTO log VALUES (json_array(old.x, new.x, new.y)); END;
    CREATE TRIGGER d INSTEAD OF DELETE ON v BEGIN DELETE FROM t WHERE a = old.x; END;
    INSERT INTO v(x) VALUES ('1'), (2) RETURNING *;
    INSERT INTO v VALUES (1, 2) ON CONFLICT DO NOTHING;
    UPDATE v SET x = '5', y = 6 WHERE x = 2 RETURNING *;
    UPDATE v SET x = value FROM json_each('[7, 8]') WHERE x = 1;
    UPDATE v SET y = 1;
    DELETE FROM v WHERE x = 1 RETURNING x`,
  'recurse only on request, and only so far': `
    CREATE TABLE t(a);
    CREATE TRIGGER again AFTER INSERT ON t WHEN new.a > 0 BEGIN INSERT OR IGNORE INTO t VALUES (new.a - 1); END;
    INSERT INTO t VALUES (5);
    PRAGMA recursive_triggers = ON;
    INSERT INTO t VALUES (999);
    INSERT INTO t VALUES (1000)`,
  'run through a long chain of tables': `${chain.map((i) => `CREATE TABLE t${i}(id INTEGER PRIMARY KEY AUTOINCREMENT, a);`).join('\n')}
    ${chain.map((i) => `CREATE TRIGGER r${i} AFTER INSERT ON t${i} BEGIN INSERT INTO t${(i + 1) % 60}(a) VALUES (new.a + 1); END;`).join('\n')}
    INSERT INTO t0(a) VALUES (0)`,
  'fire for replaced rows only when recursive': `${LOG}
    CREATE TABLE t(id INTEGER PRIMARY KEY, a UNIQUE);
    CREATE TRIGGER d AFTER DELETE ON t BEGIN INSERT INTO log VALUES (old.id); INSERT INTO t SELECT 9, old.a WHERE old.a = 3; END;
    INSERT INTO t VALUES (1, 1), (2, 2), (3, 3), (4, 4);
    REPLACE INTO t VALUES (1, 1);
    PRAGMA recursive_triggers = ON;
    REPLACE INTO t VALUES (1, 2);
    REPLACE INTO t VALUES (5, 3);
    UPDATE OR REPLACE t SET a = 3 WHERE id = 4`,
  'cannot take the rowid that a replacing row was given': `
    CREATE TABLE t(a UNIQUE);
    CREATE TRIGGER d BEFORE DELETE ON t BEGIN INSERT INTO t VALUES ('squatter'); END;
    PRAGMA recursive_triggers = ON;
    INSERT INTO t VALUES (1);
    REPLACE INTO t VALUES (1)`,
  'fail when they name what is not there': `
    CREATE TABLE t(a);
    CREATE TRIGGER i AFTER INSERT ON t BEGIN SELECT old.a; END;
    CREATE TRIGGER u AFTER UPDATE ON t BEGIN DELETE FROM gone; END;
    INSERT INTO t VALUES (1);
    UPDATE t SET a = 1`,
});
