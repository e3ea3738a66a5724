import { afterAll, describe, expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { MemoryVfs } from '../../src/storage/vfs/memory-vfs.ts';

/** 900 rows of 100 KB, which is more than two stores may hold. `k` takes each of 800 values once or twice. */
const ROWS = `WITH t AS NOT MATERIALIZED (
  SELECT value AS i, value * 7 % 800 AS k, printf('%03d', value * 7 % 800) || :padding AS big FROM generate_series(1, 900))`;

describe('past the budget', () => {
  const vfs = new MemoryVfs();
  const openTemporary = vfs.openTemporary.bind(vfs);
  let filesOpened = 0;
  vfs.openTemporary = () => {
    filesOpened++;
    return openTemporary();
  };
  const db = Connection.openInMemory({ compile: 'always', vfs });
  afterAll(() => db.close());

  test.each([
    'SELECT i, length(big) > 3 FROM t ORDER BY big DESC',
    'SELECT i, count(*), count(DISTINCT i) FILTER (WHERE i > 9), max(i), json_group_array(json_array(k)) FROM t GROUP BY big',
    'SELECT substr(big, 1, 3) FROM (SELECT DISTINCT big FROM t)',
    'SELECT i, sum(k) OVER (w ROWS 2 PRECEDING), substr(lag(big, 300) OVER w, 1, 3) FROM t WINDOW w AS (ORDER BY big)',
  ])('%s gives what it does in memory', (select) => {
    const statement = db.prepare(`${ROWS} ${select}`);
    const expected = statement.all({ padding: 'x' });
    filesOpened = 0;
    expect(statement.all({ padding: 'x'.repeat(100_000) })).toEqual(expected);
    expect(filesOpened).toBeGreaterThan(0);
  });
});
