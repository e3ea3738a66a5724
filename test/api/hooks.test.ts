import { Worker } from 'node:worker_threads';
import { expect, it, vi } from 'vitest';
import { column, expectFailure, names, onBothTiers, scratchPath } from './tiers.ts';

const ENDLESS = 'WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) SELECT count(*) FROM c';

onBothTiers('a trace', ({ sample }) => {
  it.each([
    ['all', 2],
    ['execute', 2],
    ['query', 2],
    ['first', 1],
    ['oneRow', 1],
  ])('follows %s from its start, through each row, to its end', (method, rows) => {
    const db = sample();
    const statement = db.prepare('SELECT * FROM user WHERE id > ?');
    const events = [];
    db.setTrace((event) =>
      events.push({ ...event, sql: event.statement.expandedSql, steps: event.statement.status.vmSteps }),
    );
    const result = statement[method]([1]);
    if (method === 'query') result.toArray();
    db.setTrace(null);
    statement.all([1]);
    expect(events.map(({ type }) => type)).toEqual(['statement', ...Array(rows).fill('row'), 'profile']);
    expect(events.every((event) => event.statement === statement && event.sql.endsWith('id > 1'))).toBe(true);
    expect(Math.min(events.at(-1).durationNs, events.at(-1).steps)).toBeGreaterThan(0);
  });

  it('leaves a result alone where the listener runs the same SQL', () => {
    const db = sample();
    const nameOf = (id) => db.oneRow('SELECT name FROM user WHERE id = ?', [id]).get(0);
    db.setTrace(() => nameOf(2), ['row', 'profile']);
    expect(nameOf(1)).toBe('Ada');
  });

  it('reports only the types asked for, and not what the listener runs', () => {
    const db = sample();
    const seen = [];
    db.setTrace(
      (event) => seen.push(event.type === 'close' ? 'close' : db.exists('SELECT 0') && event.statement.sql),
      ['statement', 'close'],
    );
    db.executeBatch('SELECT 1; SELECT 2');
    db.close();
    expect(seen).toEqual(['SELECT 1;', 'SELECT 2', 'close']);
  });
});

onBothTiers('stopping a statement', ({ open }) => {
  it('works from a progress handler, which is called as often as asked', () => {
    const db = open();
    const counts = [100, 10_000].map((everySteps) => {
      const handler = vi.fn(() => false);
      db.setProgressHandler(handler, everySteps);
      db.execute('SELECT sum(value) FROM generate_series(1, 20000)');
      return handler.mock.calls.length;
    });
    expect(counts[0]).toBeGreaterThan(20 * counts[1]);
    db.setProgressHandler(() => true);
    expectFailure(() => db.execute(ENDLESS), 'SQLITE_INTERRUPT');
    db.setProgressHandler(null);
    expect(db.exists('SELECT sum(value) FROM generate_series(1, 20000)')).toBe(true);
  });

  it('works by interrupt() in a callback, and leaves later statements alone', () => {
    const db = open();
    db.createScalarFunction('stop', {}, () => db.interrupt());
    expectFailure(() => db.execute(`${ENDLESS} WHERE stop()`), 'SQLITE_INTERRUPT');
    db.interrupt();
    expect(db.exists('SELECT 1')).toBe(true);
  });

  it('works by the query timeout', () => {
    const db = open(':memory:', { queryTimeout: 30 });
    expect(expectFailure(() => db.execute(ENDLESS), 'SQLITE_INTERRUPT').hint).toMatch('queryTimeout');
    expect(db.exists('SELECT 1')).toBe(true);
  });

  it('works from another thread', () => {
    const interruptFlag = new Int32Array(new SharedArrayBuffer(4));
    const db = open(':memory:', { interruptFlag });
    new Worker("Atomics.store(require('node:worker_threads').workerData, 0, 1)", {
      eval: true,
      workerData: interruptFlag,
    });
    expectFailure(() => db.execute(ENDLESS), 'SQLITE_INTERRUPT');
    expect([interruptFlag[0], db.exists('SELECT 1')]).toEqual([0, true]);
  });
});

onBothTiers('waiting for a lock', ({ open, sample }) => {
  it('asks the busy handler, which replaces the timeout', () => {
    const path = scratchPath();
    const [holder, db] = [sample(path), open(path)];
    expect(db.pragmaValue('busy_timeout')).toBe(5000);
    holder.execute('BEGIN IMMEDIATE');
    const handler = vi.fn((attempts) => attempts < 2);
    db.setBusyHandler(handler);
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_BUSY');
    expect([handler.mock.calls, db.pragmaValue('busy_timeout')]).toEqual([[[0], [1], [2]], 0]);
    db.setBusyTimeout(1);
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_BUSY');
    expect([handler.mock.calls.length, db.pragmaValue('busy_timeout')]).toEqual([3, 1]);
    db.setBusyHandler(() => holder.execute('COMMIT') === 0);
    expect(db.execute('DELETE FROM user')).toBe(3);
  });
});

onBothTiers('an authorizer', ({ sample }) => {
  it('denies, hides a column, and applies to statements that were prepared before it', () => {
    const db = sample();
    const statement = db.prepare('SELECT name, age FROM user');
    db.setAuthorizer((action, _table, name) => {
      if (action === 'SQLITE_DELETE' || action === 'SQLITE_TRANSACTION') return 'deny';
      return action === 'SQLITE_READ' && name === 'age' ? 'ignore' : 'ok';
    });
    expect(statement.first()).toEqual({ name: 'Ada', age: null });
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_AUTH');
    expectFailure(() => db.transaction(), 'SQLITE_AUTH');
    db.setAuthorizer(null);
    expect(statement.first().age).toBe(36);
  });

  it('is asked at every prepare', () => {
    const db = sample();
    const decide = vi.fn(() => 'ok');
    db.setAuthorizer(decide);
    names(db);
    expect(decide).toHaveBeenCalledWith('SQLITE_READ', 'user', 'name', 'main', null);
    decide.mockReturnValue('deny');
    expectFailure(() => names(db), 'SQLITE_AUTH');
  });
});

onBothTiers('hooks', ({ sample }) => {
  it('report each row written', () => {
    const db = sample();
    const changes = [];
    db.setUpdateHook((change) => changes.push(change));
    db.executeBatch(
      "INSERT INTO user (name) VALUES ('Di'); UPDATE user SET age = 1 WHERE id = 2; DELETE FROM user WHERE id = 1; CREATE TABLE t (x)",
    );
    db.setUpdateHook(null);
    db.execute('UPDATE user SET age = 2');
    expect(changes).toEqual(
      [
        ['insert', 4],
        ['update', 2],
        ['delete', 1],
      ].map(([action, rowid]) => ({ action, schema: 'main', table: 'user', rowid })),
    );
  });

  it('report commits and rollbacks, and can turn one into the other', () => {
    const db = sample();
    const [onCommit, onRollback] = [vi.fn(), vi.fn()];
    db.setCommitHook(onCommit);
    db.setRollbackHook(onRollback);
    db.executeBatch('SELECT * FROM user; DELETE FROM user WHERE id = 1; BEGIN; DELETE FROM user; ROLLBACK');
    expect([onCommit.mock.calls.length, onRollback.mock.calls.length]).toEqual([1, 1]);
    onCommit.mockReturnValue(true);
    expectFailure(() => db.execute('DELETE FROM user'), 'SQLITE_CONSTRAINT_COMMITHOOK');
    expect([names(db), onRollback.mock.calls.length]).toEqual([['Bob', 'Cy'], 2]);
  });

  it.each([
    ['ROLLBACK', 'cannot begin or end'],
    ['CREATE TEMP TABLE log (x)', 'readonly'],
  ])('fail a commit whose hook runs %s', (sql, message) => {
    const db = sample();
    db.setCommitHook(() => void db.execute(sql));
    expect(() => db.withTransaction(() => db.execute('DELETE FROM user'))).toThrow(message);
    db.setCommitHook(() => names(db).length === 0);
    expect([db.isAutocommit, db.execute('DELETE FROM user WHERE id = 1')]).toEqual([true, 1]);
  });

  it.each(['setUpdateHook', 'setCommitHook', 'setAuthorizer', 'setTrace'])(
    'fail the statement, and lose nothing, where that of %s throws',
    (setter) => {
      const db = sample();
      db[setter](() => db.close());
      expectFailure(() => db.execute('UPDATE user SET age = 0'), 'SQLITE_MISUSE', 'cannot close');
      db[setter](null);
      expect([db.isBusy, column(db, 'SELECT max(age) FROM user')]).toEqual([false, [36]]);
      expectFailure(() => db[setter](async () => {}), 'SQLITE_MISUSE', 'synchronous');
    },
  );
});
