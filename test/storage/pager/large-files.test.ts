// These write several gigabytes, so they run only with LARGE_FILES=1.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { shell } from '../../support/sqlite-shell.ts';

const CREATE = 'CREATE TABLE t (id INTEGER PRIMARY KEY, pad, n)';
const fill = (from, to) => `INSERT INTO t SELECT value, zeroblob(60000), value FROM generate_series(${from}, ${to})`;
const CHECK = 'PRAGMA integrity_check; PRAGMA page_size; SELECT count(*), sum(n = id) FROM t';

describe.runIf(process.env.LARGE_FILES)('a large file', { timeout: 3_600_000 }, () => {
  test('past 4 GiB, made by real SQLite, is read, changed and rolled back', () => {
    const path = join(scratchFolder(), 'a.db');
    shell(path, `PRAGMA page_size = 65536; ${CREATE}; ${fill(1, 67000)}`);
    expect(statSync(path).size).toBeGreaterThan(2 ** 32);
    using db = Connection.open(path);
    expect(db.oneRow('SELECT count(*), sum(n = id) FROM t').toArray()).toEqual([67000, 67000]);
    db.executeBatch('BEGIN; UPDATE t SET n = -1 WHERE id > 66500; ROLLBACK');
    db.executeBatch(`UPDATE t SET n = 0 WHERE id > 66900; DELETE FROM t WHERE id % 1000 = 1; ${fill(67001, 67500)}`);
    expect(shell(path, CHECK)).toBe('ok\n65536\n67433|67333');
  });

  test('grows past the lock-byte page, and changes its page size across it', () => {
    const path = join(scratchFolder(), 'a.db');
    using db = Connection.open(path);
    db.executeBatch(`PRAGMA page_size = 65536; ${CREATE}; ${fill(1, 18200)}`);
    for (const size of [8192, 65536]) {
      db.executeBatch(`PRAGMA page_size = ${size}; VACUUM`);
      expect(statSync(path).size).toBeGreaterThan(2 ** 30 + 65536);
      expect(shell(path, CHECK)).toBe(`ok\n${size}\n18200|18200`);
    }
  });
});
