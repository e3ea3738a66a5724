// The catalog is changed in place, so it could drift from the file. Random changes must keep both as SQLite has them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { answerOf } from '../../support/answers.ts';
import { Oracle } from '../../support/oracle.ts';

const table = fc.constantFrom('t', 'U', '"v w"');
const column = fc.constantFrom('a', 'B', '[c d]', 'e');
const name = fc.constantFrom('i', 'j', 'k');
const place = fc.constantFrom('', '', '', 'TEMP');
const sql = (texts, ...parts) => fc.tuple(...parts).map((values) => String.raw(texts, ...values));

const body = fc.constantFrom(
  '(a, b, "c d")',
  '(a INTEGER PRIMARY KEY AUTOINCREMENT, b UNIQUE, e REAL)',
  '(a, b, e TEXT, PRIMARY KEY(b DESC), UNIQUE(a)) WITHOUT ROWID',
  '(a PRIMARY KEY REFERENCES t ON DELETE CASCADE, b, e AS (length(b)))',
);
const change = fc.oneof(
  { weight: 3, arbitrary: sql`CREATE TABLE ${table} ${body}` },
  { weight: 4, arbitrary: sql`INSERT INTO ${table}(a, b) VALUES (${fc.nat(20)}, printf('%*d', ${fc.nat(1500)}, 1))` },
  sql`CREATE TABLE ${table} AS SELECT * FROM ${table}`,
  sql`CREATE ${fc.constantFrom('', 'UNIQUE')} INDEX ${name} ON ${table}(${column} DESC, ${column})`,
  sql`CREATE ${place} VIEW ${name} AS SELECT ${column} FROM ${table}`,
  sql`CREATE ${place} TRIGGER ${name} AFTER INSERT ON ${table} BEGIN DELETE FROM ${table} WHERE ${column} = 7; END`,
  sql`DROP TABLE ${table}`,
  sql`DROP ${fc.constantFrom('INDEX', 'VIEW', 'TRIGGER')} ${name}`,
  sql`ALTER TABLE ${table} RENAME TO ${table}`,
  sql`ALTER TABLE ${table} RENAME ${column} TO ${column}`,
  sql`ALTER TABLE ${table} ADD ${column} DEFAULT 5`,
  sql`ALTER TABLE ${table} DROP ${column}`,
  fc.constantFrom('SAVEPOINT s', 'ROLLBACK TO s', 'RELEASE s', 'ROLLBACK', 'VACUUM', 'ANALYZE', 'REINDEX'),
);
const STATE = [
  'SELECT type, name, tbl_name, sql FROM sqlite_schema ORDER BY 1, 2',
  'SELECT type, name, tbl_name, sql FROM sqlite_temp_schema ORDER BY 1, 2',
  ...['t', 'u', '"v w"', 'sqlite_sequence'].map((each) => `SELECT * FROM ${each} ORDER BY 1, 2`),
  'PRAGMA integrity_check',
];

test('random schema changes leave what they leave in SQLite', () => {
  const changes = fc.array(change, { minLength: 5, maxLength: 60, size: 'max' });
  const property = fc.property(fc.nat(2), fc.nat(1), changes, (autoVacuum, foreignKeys, statements) => {
    using db = Connection.openInMemory();
    const oracle = new Oracle();
    const setUp = [
      'PRAGMA page_size = 512',
      `PRAGMA auto_vacuum = ${autoVacuum}`,
      `PRAGMA foreign_keys = ${foreignKeys}`,
    ];
    for (const each of [...setUp, ...statements, ...STATE])
      expect(answerOf(db, each), each).toEqual(oracle.answer(each));
    const ourFile = new Oracle(db.serialize());
    expect(ourFile.rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
    for (const each of [oracle, ourFile]) each.close();
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
