import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { TIERS } from '../../support/answers.ts';

const ROWS = 3000;
/** Distinct values of every class and size, in no order. */
const VALUE = `CASE k % 5 WHEN 0 THEN k - 1500 WHEN 1 THEN k / 7.0 + 0.01 WHEN 2 THEN CAST('b' || k AS BLOB)
  WHEN 3 THEN 'é' || k ELSE printf('%.*c', 30 + k % 400, 'x') || k END`;

describe.each(TIERS)('with compile %s, an index of many pages', (compile) => {
  function open(settings, tableOptions = '') {
    const db = Connection.openInMemory({ compile });
    db.createCollation('backwards', (a, b) => (a < b ? 1 : a > b ? -1 : 0));
    db.executeBatch(`PRAGMA page_size = 512; ${settings}; CREATE TABLE t(id INTEGER PRIMARY KEY, a, b) ${tableOptions};
      INSERT INTO t SELECT value, ${VALUE}, nullif(value % 3, 0) FROM (
        SELECT value, value * 7919 % ${ROWS} AS k FROM generate_series(1, ${ROWS}))`);
    return db;
  }

  test.each([
    ['', '', 'a'],
    ['', '', 'b DESC, a COLLATE NOCASE'],
    ['', '', 'a COLLATE backwards'],
    ['', 'WITHOUT ROWID', 'a DESC'],
    ['PRAGMA auto_vacuum = FULL', '', 'b, a'],
    ["PRAGMA encoding = 'UTF-16le'", '', 'a'],
  ])('is whole, and refuses a repeat (%s %s %s)', (settings, tableOptions, columns) => {
    using db = open(settings, tableOptions);
    const create = `CREATE UNIQUE INDEX i ON t(${columns})`;
    db.executeBatch(`INSERT INTO t VALUES (-1, NULL, 1), (-2, NULL, 1); ${create}`);
    expect(db.pragmaValue('integrity_check')).toBe('ok');
    for (const id of [1, 2, 4, 5, 2998]) {
      db.executeBatch(`DROP INDEX IF EXISTS i; REPLACE INTO t SELECT 0, a, b FROM t WHERE id = ${id}`);
      expect(() => db.executeBatch(create)).toThrow('UNIQUE constraint failed');
    }
    expect(db.pragmaValue('integrity_check')).toBe('ok');
  });

  test('takes an integer and the equal real for a repeat', () => {
    using db = open('');
    db.executeBatch('INSERT INTO t VALUES (0, 5.0, 1)');
    expect(() => db.executeBatch('CREATE UNIQUE INDEX i ON t(a)')).toThrow('UNIQUE constraint failed: t.a');
  });
});
