import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Connection, SqliteError } from '../../../src/index.ts';
import { damage, damaged, PAGE_SIZE, soundImage } from './damaged-files.ts';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 40);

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

test.each(['', 'WITHOUT ROWID'])(
  'a key out of order does not send a scan of a changing table %s round for ever',
  (kind) => {
    using sound = Connection.openInMemory();
    sound.executeBatch(`PRAGMA page_size = ${PAGE_SIZE}; CREATE TABLE r(k INTEGER PRIMARY KEY, v) ${kind};
    INSERT INTO r SELECT value, 'row' || value FROM generate_series(2, 120)`);
    const image = Buffer.from(sound.serialize());
    // The key comes just before the text in an index entry, and before a three-byte record header in a row.
    const key = image.indexOf('row100') - (kind ? 1 : 4);
    expect(image[key]).toBe(100);
    image[key] = 5;
    using db = Connection.deserialize(image);
    const scan = () => {
      let steps = 0;
      for (const _ of db.query('SELECT k FROM r')) {
        db.execute("REPLACE INTO r VALUES (2, 'row2')");
        if (++steps === 10_000) break;
      }
    };
    expect(scan).toThrow('database disk image is malformed');
  },
);
