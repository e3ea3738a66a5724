import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Connection, SqliteError } from '../../../src/index.ts';
import { damage, damaged, soundImage } from './damaged-files.ts';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 140);

const STATEMENTS = [
  'SELECT * FROM t',
  'SELECT count(*) FROM w',
  'SELECT * FROM w ORDER BY k DESC',
  "SELECT n FROM t WHERE body > 'aaaa' ORDER BY body",
  'SELECT * FROM t JOIN w ON k = body',
  'PRAGMA integrity_check',
  "INSERT INTO t(n, body) SELECT v, k || 'x' FROM w",
  'UPDATE t SET n = zeroblob(id * 5)',
  "UPDATE t SET body = body || 'y' WHERE id % 2",
  'UPDATE w SET v = k',
  'DELETE FROM t WHERE id % 5',
  "DELETE FROM w WHERE k < 'aaaaaaaaaaaaaaaaaaaa'",
  'CREATE INDEX j ON t(n)',
  'PRAGMA incremental_vacuum',
  'VACUUM',
  'DROP INDEX i',
  'DELETE FROM w',
  'DROP TABLE t',
];

/** Damage can also make two keys equal, or NULL. */
const EXPECTED_CODES = /^SQLITE_(CORRUPT|CONSTRAINT)/;

test.each([
  ['NONE', 'never'],
  ['FULL', 'always'],
  ['INCREMENTAL', 'never'],
])('with auto_vacuum %s and compile %s, a statement on damaged pages works or fails cleanly', (autoVacuum, compile) => {
  const image = soundImage(autoVacuum);
  let failures = 0;
  const property = fc.property(damage(image, 4), (edits) => {
    using db = Connection.deserialize(damaged(image, edits), { compile, queryTimeout: 20_000 });
    for (const sql of STATEMENTS) {
      const before = Buffer.from(db.serialize());
      try {
        db.prepare(sql).all();
      } catch (error) {
        if (!(error instanceof SqliteError && EXPECTED_CODES.test(error.code))) throw new Error(sql, { cause: error });
        expect(before.equals(db.serialize()), `${sql} failed, yet changed the file`).toBe(true);
        failures++;
      }
    }
  });
  fc.assert(property, { seed, numRuns, endOnFailure: true });
  expect(failures).toBeGreaterThan(numRuns);
});
