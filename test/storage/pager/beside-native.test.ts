// COMMITS=2000 gives the full-size run of the test with a native reader.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { NodeVfs } from '../../../src/storage/vfs/node/node-vfs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { hasShell, openShell, shell } from '../../support/sqlite-shell.ts';

const COMMITS = Number(process.env.COMMITS ?? 60);
const FILL = 'INSERT INTO t SELECT value, zeroblob(500) FROM generate_series(1, 300)';
const BUSY = expect.objectContaining({ code: 'SQLITE_BUSY', hint: expect.stringContaining('native SQLite') });

function create(): string {
  const path = join(scratchFolder(), 'a.db');
  shell(path, `CREATE TABLE t (n, pad); ${FILL}`);
  return path;
}

const sum = (db) => db.oneRow('SELECT sum(n) FROM t').get(0);

describe.runIf(hasShell)('hot journals', () => {
  test.each(['delete', 'persist', 'truncate'])(
    'we recover what native SQLite left in journal mode %s',
    async (mode) => {
      const path = create();
      const before = readFileSync(path);
      const native = openShell(path);
      await native.run(`PRAGMA journal_mode = ${mode}; PRAGMA cache_size = 5; BEGIN; UPDATE t SET n = 0; ${FILL}`);
      await native.kill();
      expect(readFileSync(path).equals(before)).toBe(false);
      {
        using reader = Connection.open(path, { readOnly: true });
        expect(() => sum(reader)).toThrow(expect.objectContaining({ code: 'SQLITE_READONLY_ROLLBACK' }));
      }
      using db = Connection.open(path);
      expect(sum(db)).toBe(45150);
      expect(readFileSync(path).equals(before)).toBe(true);
      db.execute('UPDATE t SET n = 1');
      expect(shell(path, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe('ok\n300');
    },
  );

  test('native SQLite recovers what we left', () => {
    const path = create();
    using db = Connection.open(path);
    db.executeBatch(`PRAGMA cache_size = 5; BEGIN; UPDATE t SET n = 0; ${FILL}`);
    for (const ending of ['', '-journal']) copyFileSync(path + ending, `${path}.copy${ending}`);
    expect(shell(`${path}.copy`, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe('ok\n45150');
  });
});

/** A VFS that calls `intrude` before the nth call that changes the database or deletes its journal. */
function intruding(nth: number, intrude: () => void) {
  const vfs = new NodeVfs();
  const watch = (object, name) => {
    const original = object[name].bind(object);
    object[name] = (...args) => {
      if (--nth === 0) intrude();
      return original(...args);
    };
    return object;
  };
  const { openDatabase, openOrCreate } = NodeVfs.prototype;
  vfs.openDatabase = (...args) => watch(watch(openDatabase.apply(vfs, args), 'write'), 'sync');
  vfs.openOrCreate = (...args) => watch(openOrCreate.apply(vfs, args), 'sync');
  return watch(vfs, 'delete');
}

describe.runIf(hasShell)('a native reader that comes during our transaction', () => {
  function atEachCall(sql: string, check: (path: string, error: unknown) => void) {
    const original = create();
    for (let nth = 1, intruded = true; intruded; nth++) {
      const path = `${original}.${nth}`;
      copyFileSync(original, path);
      intruded = false;
      const vfs = intruding(nth, () => {
        intruded = true;
        shell(path, 'SELECT count(*) FROM sqlite_schema');
      });
      using db = Connection.open(path, { vfs });
      let error: unknown;
      try {
        db.executeBatch(sql);
      } catch (thrown) {
        error = thrown;
      }
      check(path, error);
      expect(String(sum(db))).toBe(shell(path, 'SELECT sum(n) FROM t'));
      expect(existsSync(`${path}-journal-retry`)).toBe(false);
    }
  }

  test.each(['delete', 'truncate'])('undoes the commit, which we make again (journal mode %s)', (mode) => {
    atEachCall(
      `PRAGMA journal_mode = ${mode}; UPDATE t SET n = n + 1, pad = zeroblob(5000) WHERE n % 100 = 0`,
      (path, error) => {
        expect(error).toBeUndefined();
        expect(shell(path, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe('ok\n45153');
      },
    );
  });

  test('makes a transaction that had spilled fail cleanly', () => {
    let failures = 0;
    atEachCall('PRAGMA cache_size = 20; UPDATE t SET n = n + 1', (path, error) => {
      if (error) failures++;
      expect(error?.code).toBeOneOf([undefined, 'SQLITE_IOERR_LOCK']);
      expect(shell(path, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe(`ok\n${error ? 45150 : 45450}`);
    });
    expect(failures).toBeGreaterThan(0);
  });

  test('never makes a commit to two files half stand unnoticed', () => {
    const other = create();
    let commits = 0;
    const sql = `ATTACH '${other}' AS other; BEGIN; UPDATE t SET n = 2 WHERE n = 1; UPDATE other.t SET n = n + 1 WHERE rowid = 1; COMMIT`;
    atEachCall(sql, (path, error) => {
      expect(error?.code).toBeOneOf([undefined, 'SQLITE_IOERR_LOCK']);
      if (!error || error.hint.includes('stands in the others')) commits++;
      expect(shell(path, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe(`ok\n${error ? 45150 : 45151}`);
      expect(shell(other, 'SELECT sum(n) FROM t')).toBe(`${45150 + commits}`);
    });
  });

  test.each(['truncate', 'persist'])('is noticed when it only clears the journal, in journal mode %s', (mode) => {
    const path = create();
    using db = Connection.open(path);
    db.executeBatch('PRAGMA cache_size = 10; BEGIN; UPDATE t SET n = n + 1');
    shell(path, `PRAGMA journal_mode = ${mode}`, 'SELECT count(*) FROM t');
    expect(() => db.execute('COMMIT')).toThrow('disk I/O error');
    expect(shell(path, 'PRAGMA integrity_check; SELECT sum(n) FROM t')).toBe('ok\n45150');
  });
});

describe.runIf(hasShell)('a native writer', () => {
  test('is seen at once, schema changes included', () => {
    const path = create();
    using db = Connection.open(path);
    expect(sum(db)).toBe(45150);
    shell(path, 'DROP TABLE t; CREATE TABLE t (other, n); INSERT INTO t VALUES (1, 2)');
    expect(sum(db)).toBe(2);
  });

  test('that commits during our transaction is not overwritten', () => {
    const path = create();
    using db = Connection.open(path);
    db.executeBatch('BEGIN; UPDATE t SET n = 0');
    shell(path, 'UPDATE t SET n = 1');
    expect(() => db.execute('COMMIT')).toThrow(BUSY);
    db.execute('ROLLBACK');
    expect(sum(db)).toBe(300);
  });
});

describe.runIf(hasShell && process.platform === 'linux')('native locks', () => {
  test.each([
    ['BEGIN; SELECT count(*) FROM t', true],
    ['BEGIN IMMEDIATE; UPDATE t SET n = n', true],
    ['BEGIN EXCLUSIVE', false],
  ])('after %s hold our writes back, and let us read: %s', async (sql, mayRead) => {
    const path = create();
    const native = openShell(path);
    await native.run(sql);
    using db = Connection.open(path, { busyTimeout: 20 });
    if (mayRead) expect(sum(db)).toBe(45150);
    else expect(() => sum(db)).toThrow(BUSY);
    expect(() => db.execute('DELETE FROM t')).toThrow(BUSY);
    await native.run('COMMIT');
    expect(db.execute('DELETE FROM t')).toBe(300);
  });

  test.each([
    ['a new shell for each read', 'while sqlite3 "$0" "SELECT count(*) FROM t"; test -e "$0"; do :; done'],
    ['one shell that never pauses', 'yes "SELECT count(*) FROM t;" | sqlite3 "$0"'],
  ])(
    `none of ${COMMITS} commits is lost to %s`,
    async (_, script) => {
      const path = create();
      const reader = spawn('sh', ['-c', `echo; (${script}) >"$0.read" 2>&1`, path], { detached: true });
      const exited = once(reader, 'close');
      const stop = () => reader.exitCode === null && reader.signalCode === null && process.kill(-reader.pid, 'SIGKILL');
      onTestFinished(() => void stop());
      await once(reader.stdout, 'data');
      using db = Connection.open(path, { busyTimeout: 60_000 });
      for (let i = 0; i < COMMITS; i++) db.execute('INSERT INTO t VALUES (?, zeroblob(700))', [1000 + i]);
      stop();
      await exited;
      expect(shell(path, '.timeout 5000', 'PRAGMA integrity_check; SELECT count(DISTINCT n) FROM t')).toBe(
        `ok\n${300 + COMMITS}`,
      );
      const answers = readFileSync(`${path}.read`, 'utf8').split('\n').slice(0, -1);
      const errors = answers.filter((line) => !/^\d+$/.test(line)).length;
      expect(answers.length - errors).toBeGreaterThan(0);
      if (process.env.COMMITS) console.log(`${answers.length} native reads, of which ${errors} gave an error`);
    },
    1_800_000,
  );
});
