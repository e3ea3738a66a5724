import { testScripts } from './scripts.ts';

/** Stores rows under one definition and checks them under another. */
const redefined = (setUp, name, sql) => `${setUp};
  PRAGMA writable_schema = ON;
  UPDATE sqlite_schema SET sql = '${sql}' WHERE name = '${name}';
  PRAGMA writable_schema = RESET;
  PRAGMA integrity_check;
  PRAGMA quick_check`;

const ROWS = `CREATE TABLE t(a, b);
  INSERT INTO t VALUES (1, 'x'), (NULL, 'X'), ('2', 3), (1, 'x')`;

testScripts({
  'NULLs and CHECKs': redefined(ROWS, 't', 'CREATE TABLE t(a NOT NULL CHECK (a = 1), b CHECK (b <> 3))'),
  'values that an affinity would have changed': redefined(ROWS, 't', 'CREATE TABLE t(a INT, b TEXT)'),
  'the types of a STRICT table': redefined(ROWS, 't', 'CREATE TABLE t(a REAL, b BLOB) STRICT'),
  'missing entries': redefined(`${ROWS};\nCREATE INDEX i ON t(a) WHERE b = 'x'`, 'i', 'CREATE INDEX i ON t(a)'),
  'repeated keys': redefined(`${ROWS};\nCREATE INDEX i ON t(b)`, 'i', 'CREATE UNIQUE INDEX i ON t(b)'),
  'entries spelt differently': redefined(
    `${ROWS};\nDELETE FROM t WHERE b = 3;\nCREATE INDEX i ON t(lower(b) COLLATE NOCASE)`,
    'i',
    'CREATE INDEX i ON t(b COLLATE NOCASE)',
  ),
  'rows out of order': redefined(
    'CREATE TABLE t(a PRIMARY KEY) WITHOUT ROWID;\nINSERT INTO t VALUES (1), (2)',
    't',
    'CREATE TABLE t(a PRIMARY KEY DESC) WITHOUT ROWID',
  ),
});
