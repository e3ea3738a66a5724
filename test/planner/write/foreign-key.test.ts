import { testScripts } from './scripts.ts';

const ACTIONS = ['NO ACTION', 'RESTRICT', 'CASCADE', 'SET NULL', 'SET DEFAULT'];
const PARENTS = ['(k INTEGER PRIMARY KEY, v)', '(k TEXT UNIQUE, v)', '(k INT PRIMARY KEY, v) WITHOUT ROWID'];

const withAction = (action, parent) => `
  CREATE TABLE p${parent};
  CREATE TABLE c(k DEFAULT 4 REFERENCES p(k) ON DELETE ${action} ON UPDATE ${action});
  INSERT INTO p(k) VALUES (1), (2), (3), (4);
  INSERT INTO c VALUES ('1'), ('2'), ('2'), ('3'), (NULL);
  INSERT INTO c VALUES (5);
  UPDATE c SET k = 'x';
  UPDATE p SET k = k, v = 1;
  UPDATE p SET k = 10 WHERE k = 1;
  DELETE FROM p WHERE k = 2;
  REPLACE INTO p VALUES (3, 'new');
  SELECT * FROM c;
  DROP TABLE p;
  PRAGMA foreign_key_check`;

testScripts({
  ...Object.fromEntries(
    ACTIONS.flatMap((action) => PARENTS.map((parent) => [`${action} on ${parent}`, withAction(action, parent)])),
  ),
  'a deferred key waits for COMMIT': `
    CREATE TABLE p(k PRIMARY KEY);
    CREATE TABLE c(k REFERENCES p DEFERRABLE INITIALLY DEFERRED, now REFERENCES p);
    INSERT INTO c(k) VALUES (1);
    BEGIN;
    INSERT INTO c(k) VALUES (1), (2);
    INSERT INTO c VALUES (3, 3);
    COMMIT;
    INSERT INTO p VALUES (1);
    SAVEPOINT s;
    DELETE FROM c WHERE k = 2;
    ROLLBACK TO s;
    COMMIT;
    UPDATE c SET k = 1;
    COMMIT`,
  'defer_foreign_keys lasts for one transaction': `
    CREATE TABLE p(k PRIMARY KEY);
    CREATE TABLE c(k REFERENCES p ON DELETE RESTRICT);
    BEGIN;
    PRAGMA defer_foreign_keys = ON;
    INSERT INTO c VALUES (1);
    INSERT INTO p VALUES (1);
    DELETE FROM p;
    COMMIT;
    INSERT INTO p VALUES (1);
    COMMIT;
    DELETE FROM p;
    INSERT INTO c VALUES (2)`,
  'a trigger may break a key that it then mends': `
    CREATE TABLE p(k INTEGER PRIMARY KEY);
    CREATE TABLE c(id INTEGER PRIMARY KEY, k REFERENCES p);
    CREATE TRIGGER d BEFORE DELETE ON c BEGIN INSERT INTO c(k) VALUES (7); INSERT INTO p VALUES (7); END;
    CREATE TRIGGER u AFTER UPDATE ON c WHEN new.k < 9 BEGIN INSERT INTO p VALUES (new.k); END;
    BEGIN;
    INSERT INTO c VALUES (1, NULL);
    DELETE FROM c WHERE id = 1;
    UPDATE c SET k = 8 WHERE id = 2;
    UPDATE c SET k = 9 WHERE id = 2;
    DROP TRIGGER u;
    UPDATE c SET k = 9 WHERE id = 2;
    COMMIT`,
  'a table can refer to itself': `
    CREATE TABLE tree(id INTEGER PRIMARY KEY, up REFERENCES tree ON DELETE CASCADE ON UPDATE CASCADE);
    INSERT INTO tree VALUES (1, 1);
    INSERT INTO tree VALUES (3, 2), (2, 1), (4, 3), (5, 1);
    INSERT OR FAIL INTO tree VALUES (6, 1), (7, 9), (1, 1);
    UPDATE tree SET id = id * 10;
    DELETE FROM tree WHERE id = 20;
    CREATE TABLE ring(a, b, x, y, PRIMARY KEY (a, b), FOREIGN KEY (y, x) REFERENCES ring(b, a)) WITHOUT ROWID;
    INSERT INTO ring VALUES (1, 2, 1, 2);
    UPDATE ring SET a = 5;
    UPDATE ring SET a = 5, x = 5;
    DELETE FROM ring`,
  'compares by the affinity and collation of the parent': `
    CREATE TABLE p(k TEXT COLLATE NOCASE PRIMARY KEY);
    CREATE TABLE c(k REFERENCES p);
    CREATE INDEX by_k ON c(k);
    INSERT INTO p VALUES ('a'), (1);
    INSERT INTO c VALUES ('A'), (1);
    INSERT INTO c VALUES (1.0);
    DELETE FROM p WHERE k = 'a';
    UPDATE p SET k = 'A' WHERE k = 'a'`,
  'reports a parent that has no such key': `
    CREATE TABLE p(a, b);
    CREATE UNIQUE INDEX folded ON p(a COLLATE NOCASE);
    CREATE TABLE c(k REFERENCES p(a), v);
    CREATE TABLE d(k REFERENCES gone);
    INSERT INTO c VALUES (NULL, 0);
    UPDATE c SET v = 1;
    INSERT INTO p VALUES (1, 1);
    UPDATE p SET b = 2;
    DELETE FROM p;
    INSERT INTO d VALUES (NULL);
    PRAGMA foreign_key_check(c);
    DROP TABLE p`,
  'foreign_key_check finds orphans': `
    PRAGMA foreign_keys = OFF;
    CREATE TABLE p(id INTEGER PRIMARY KEY, name UNIQUE);
    CREATE TABLE c(a REFERENCES p, b REFERENCES p(name), c REFERENCES gone);
    CREATE TABLE w(a PRIMARY KEY REFERENCES p) WITHOUT ROWID;
    INSERT INTO p VALUES (1, 'x');
    INSERT INTO c VALUES ('1', 'x', NULL), (2, 'X', 0);
    INSERT INTO w VALUES (1), (1.5);
    PRAGMA foreign_key_check(c);
    PRAGMA foreign_key_check(w)`,
});
