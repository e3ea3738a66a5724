import { expect, it } from 'vitest';
import { column, expectFailure, names, onBothTiers, scratchPath } from './tiers.ts';

const ALL = ['Ada', 'Bob', 'Cy'];
const remove = (db, name) => db.execute('DELETE FROM user WHERE name = ?', [name]);
const DEFERRED_KEY = 'CREATE TABLE pet (owner REFERENCES user DEFERRABLE INITIALLY DEFERRED)';

onBothTiers('a transaction', ({ open, sample }) => {
  it.each(['transaction', 'savepoint'])('from %s() rolls back at the end of its scope unless committed', (method) => {
    const db = sample();
    {
      using tx = db[method]();
      remove(tx.conn, 'Ada');
      expect([db.isAutocommit, tx.dropBehavior]).toEqual([false, 'rollback']);
    }
    expect([db.isAutocommit, names(db)]).toEqual([true, ALL]);
    {
      using tx = db[method]();
      remove(db, 'Ada');
      tx.commit();
    }
    expect([db.isAutocommit, names(db)]).toEqual([true, ['Bob', 'Cy']]);
  });

  it.each([
    ['rollback', 3, true],
    ['commit', 2, true],
    ['ignore', 2, false],
    ['throw', 3, true],
  ])('applies the drop behavior %s', (behavior, count, isAutocommit) => {
    const db = sample();
    const tx = db.transaction();
    tx.dropBehavior = behavior;
    remove(db, 'Ada');
    if (behavior === 'throw') expectFailure(() => tx.finish(), 'SQLITE_MISUSE', 'neither committed');
    tx.finish();
    expect([names(db).length, db.isAutocommit]).toEqual([count, isAutocommit]);
  });

  it.each([
    ['deferred', true, true],
    ['immediate', true, false],
    ['exclusive', false, false],
  ])('locks as %s says', (behavior, othersRead, othersWrite) => {
    const path = scratchPath();
    using _ = sample(path).transaction(behavior);
    const other = open(path, { busyTimeout: 0 });
    for (const [isAllowed, call] of [
      [othersRead, () => names(other)],
      [othersWrite, () => remove(other, 'Cy')],
    ]) {
      if (isAllowed) expect(call).not.toThrow();
      else expectFailure(call, 'SQLITE_BUSY');
    }
  });

  it('refuses use once finished, and unknown choices', () => {
    const db = open();
    const tx = db.transaction();
    expectFailure(() => db.transaction(), 'SQLITE_ERROR', 'within a transaction');
    expectFailure(() => Object.assign(tx, { dropBehavior: 'panic' }), 'SQLITE_MISUSE');
    tx.rollback();
    for (const method of ['commit', 'rollback', 'savepoint'])
      expectFailure(() => tx[method](), 'SQLITE_MISUSE', 'finished');
    expectFailure(() => db.transaction('deferred; DROP TABLE t'), 'SQLITE_MISUSE');
  });

  it('stays open after a failed commit, and never swallows one', () => {
    const db = sample();
    db.execute(DEFERRED_KEY);
    const tx = db.transaction();
    db.execute('INSERT INTO pet VALUES (9)');
    expectFailure(() => tx.commit(), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    expect(db.isAutocommit).toBe(false);
    tx.dropBehavior = 'commit';
    expectFailure(() => tx[Symbol.dispose](), 'SQLITE_CONSTRAINT_FOREIGNKEY');
    expect([db.isAutocommit, column(db, 'SELECT * FROM pet')]).toEqual([true, []]);
  });

  it('neither commits nor ends a later transaction once an error has rolled it back', () => {
    const db = sample();
    const tx = db.transaction();
    expectFailure(() => db.execute("INSERT OR ROLLBACK INTO user (name) VALUES ('Ada')"), 'SQLITE_CONSTRAINT_UNIQUE');
    db.execute('BEGIN');
    expectFailure(() => tx.commit(), 'SQLITE_MISUSE', 'no longer open');
    tx.finish();
    expect(db.isAutocommit).toBe(false);
  });

  it('is harmless to dispose of after its connection has closed', () => {
    const path = scratchPath();
    const db = sample(path);
    const tx = db.transaction();
    remove(db, 'Ada');
    db.close();
    expectFailure(() => tx.commit(), 'SQLITE_MISUSE', 'closed');
    tx.finish();
    expect(names(open(path))).toEqual(ALL);
  });
});

onBothTiers('a savepoint', ({ sample }) => {
  it('can be rolled back, used again and committed', () => {
    const db = sample();
    using tx = db.transaction();
    using savepoint = tx.savepoint('a "name"');
    remove(db, 'Ada');
    savepoint.rollback();
    remove(db, 'Bob');
    savepoint.commit();
    tx.commit();
    expect([savepoint.name, names(db)]).toEqual(['a "name"', ['Ada', 'Cy']]);
  });

  it('is not mistaken for an inner one of the same name, which it closes', () => {
    const db = sample();
    const outer = db.savepoint('s');
    remove(db, 'Ada');
    const inner = outer.savepoint('S');
    remove(db, 'Bob');
    outer.rollback();
    expect(names(db)).toEqual(ALL);
    expectFailure(() => inner.commit(), 'SQLITE_MISUSE', 'no longer open');
    inner.finish();
    outer.commit();
    expect(db.isAutocommit).toBe(true);
  });
});

onBothTiers('withTransaction', ({ sample }) => {
  it('commits on return, rolls back on a throw, and nests', () => {
    const db = sample();
    const result = db.withTransaction(() => {
      remove(db, 'Ada');
      expect(() => db.withTransaction(() => JSON.parse(`${remove(db, 'Bob')}{`))).toThrow(SyntaxError);
      return db.withTransaction(() => remove(db, 'Cy'));
    }, 'immediate');
    expect([result, names(db), db.isAutocommit]).toEqual([1, ['Bob'], true]);
  });

  it('lets the work end the transaction itself', () => {
    const db = sample();
    db.withTransaction((tx) => [remove(db, 'Ada'), tx.rollback()]);
    db.withTransaction(() => db.withTransaction((savepoint) => [remove(db, 'Bob'), savepoint.rollback()]));
    expect(names(db)).toEqual(ALL);
  });

  it.each([(db) => async () => remove(db, 'Ada'), (db) => () => Promise.resolve(remove(db, 'Ada'))])(
    'refuses a promise, case %#',
    (work) => {
      const db = sample();
      expectFailure(() => db.withTransaction(work(db)), 'SQLITE_MISUSE', 'synchronous');
      expect([names(db), db.isAutocommit]).toEqual([ALL, true]);
    },
  );

  it('rolls back where the commit fails', () => {
    const db = sample();
    db.execute(DEFERRED_KEY);
    expectFailure(
      () => db.withTransaction(() => db.execute('INSERT INTO pet VALUES (9)')),
      'SQLITE_CONSTRAINT_FOREIGNKEY',
    );
    expect(db.isAutocommit).toBe(true);
  });
});
