import { existsSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Connection, SqliteError } from '../../../src/index.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { hasShell, openShell, shell } from '../../support/sqlite-shell.ts';
import { FaultVfs } from '../crash/fault-vfs.ts';
import { Random } from '../crash/random.ts';

const fill = (count) => `INSERT INTO t SELECT 1, zeroblob(300) FROM generate_series(1, ${count})`;
const sum = (db) => db.oneRow('SELECT sum(n) FROM t').get(0);
const CHECK = 'PRAGMA journal_mode; PRAGMA integrity_check; SELECT sum(n) FROM t';

/** What a program that was killed leaves: all its commits are in the log. The sum is 10, then 30, then 70. */
async function leaveLog(tail = 'SELECT 1'): Promise<string> {
  const path = join(scratchFolder(), 'a.db');
  const owner = openShell(path);
  await owner.run(
    `PRAGMA page_size = 1024; PRAGMA journal_mode = WAL; CREATE TABLE t (n, pad); ${[10, 20, 40].map(fill).join('; ')}; ${tail}`,
  );
  await owner.kill();
  return path;
}

describe.runIf(hasShell && process.platform === 'linux')('a file in WAL mode', () => {
  test('is read through its log, which a read leaves alone', async () => {
    const path = await leaveLog();
    const before = [readFileSync(path), readFileSync(`${path}-wal`)];
    using db = Connection.open(path);
    expect([sum(db), db.pragmaValue('integrity_check'), db.pragmaValue('journal_mode')]).toEqual([70, 'ok', 'wal']);
    expect(sum(Connection.deserialize(db.serialize()))).toBe(70);
    expect([readFileSync(path), readFileSync(`${path}-wal`)]).toEqual(before);
  });

  test.each([
    ['frames that were never committed', `PRAGMA cache_size = 5; BEGIN; ${fill(200)}`, 0, 70],
    ['a torn last frame', undefined, 100, 30],
    [
      'frames left from before a restart of the log',
      'PRAGMA wal_checkpoint(RESTART); UPDATE t SET n = 2 WHERE rowid = 1',
      0,
      71,
    ],
  ])('is read without %s', async (_, tail, cut, expected) => {
    const path = await leaveLog(tail);
    truncateSync(`${path}-wal`, statSync(`${path}-wal`).size - cut);
    using db = Connection.open(path, { readOnly: true });
    expect(sum(db)).toBe(expected);
  });

  test.each([
    ['a change of rows', fill(5), 75],
    ['VACUUM', 'DELETE FROM t WHERE rowid > 7; VACUUM', 7],
    ['a spill that is rolled back', `PRAGMA cache_size = 10; BEGIN; ${fill(200)}; ROLLBACK`, 70],
  ])('is still in WAL mode for its owner after %s', async (_, sql, expected) => {
    const path = await leaveLog();
    using db = Connection.open(path);
    db.executeBatch(sql);
    expect(sum(db)).toBe(expected);
    expect(shell(path, CHECK)).toBe(`wal\nok\n${expected}`);
  });

  test('is refused, with a hint, while its owner has it open', async () => {
    const path = await leaveLog();
    using db = Connection.open(path, { busyTimeout: 20 });
    expect(sum(db)).toBe(70);
    const owner = openShell(path);
    await owner.run(fill(1));
    const busy = expect.objectContaining({ code: 'SQLITE_BUSY', hint: expect.stringContaining('close') });
    expect(() => sum(db)).toThrow(busy);
    expect(() => db.execute(fill(1))).toThrow(busy);
    await owner.close();
    expect(sum(db)).toBe(71);
  });

  test.each([0, 60])('is never read from a stale cache, %i ms after its owner has been back', async (pause) => {
    const path = await leaveLog();
    using db = Connection.open(path);
    for (let n = 2; n < 6; n++) {
      shell(path, `UPDATE t SET n = ${n}`);
      await setTimeout(pause);
      expect([sum(db), sum(db)]).toEqual([70 * n, 70 * n]);
      if (n % 2) db.execute('UPDATE t SET n = 0');
    }
  });

  test('is not overwritten if its owner commits during our transaction', async () => {
    const path = await leaveLog();
    using db = Connection.open(path);
    db.executeBatch('BEGIN; UPDATE t SET n = 0');
    shell(path, 'UPDATE t SET n = 2');
    expect(() => db.execute('COMMIT')).toThrow('database is locked');
    db.execute('ROLLBACK');
    expect(sum(db)).toBe(140);
  });

  test('is shared by two of our connections', async () => {
    const path = await leaveLog();
    using a = Connection.open(path);
    using b = Connection.open(path);
    for (let i = 1; i <= 6; i++) {
      [a, b][i % 2].execute(fill(1));
      expect([sum(a), sum(b)]).toEqual([70 + i, 70 + i]);
    }
  });

  test('leaves WAL mode when asked for another journal mode', async () => {
    const path = await leaveLog();
    using db = Connection.open(path);
    expect(db.pragmaUpdate('journal_mode', 'delete')).toBe('delete');
    expect(db.pragmaUpdate('journal_mode', 'wal')).toBe('delete');
    expect(existsSync(`${path}-wal`)).toBe(false);
    expect(shell(path, CHECK)).toBe('delete\nok\n70');
  });

  test('that was emptied does not come back from its log', async () => {
    const path = await leaveLog();
    writeFileSync(path, '');
    using db = Connection.open(path);
    db.executeBatch(`CREATE TABLE t (n, pad); ${fill(3)}`);
    expect(shell(path, CHECK)).toBe('delete\nok\n3');
  });

  const imageOf = (path) => new Map(['', '-wal'].map((ending) => [`/a.db${ending}`, readFileSync(path + ending)]));

  test('keeps its commits through a crash at any call of our first write', async () => {
    const disk = new FaultVfs(imageOf(await leaveLog()));
    const random = new Random(1);
    const images = [];
    disk.forgetsDeletes = true;
    disk.onCall = () => void images.push(disk.crash('chaotic', random));
    Connection.open('/a.db', { vfs: disk }).execute(fill(5));
    expect(images.length).toBeGreaterThan(50);
    for (const image of images) {
      using db = Connection.open('/a.db', { vfs: new FaultVfs(image) });
      expect(db.pragmaValue('integrity_check')).toBe('ok');
      expect(sum(db)).toBeOneOf([70, 75]);
    }
  });

  test('with a damaged log gives an earlier commit or a SqliteError', async () => {
    const image = imageOf(await leaveLog());
    const outcomes = new Set();
    for (let seed = 0; seed < 300; seed++) {
      const log = new Random(seed).damage(image.get('/a.db-wal'));
      try {
        using db = Connection.open('/a.db', { vfs: new FaultVfs(new Map([...image, ['/a.db-wal', log]])) });
        outcomes.add(sum(db));
      } catch (error) {
        expect(error).toBeInstanceOf(SqliteError);
      }
    }
    expect([10, 30, 70, null]).toEqual(expect.arrayContaining([...outcomes]));
    expect(outcomes).toContain(30);
  });
});
