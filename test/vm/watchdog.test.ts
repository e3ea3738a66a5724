import { describe, expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { TIERS } from '../support/answers.ts';

const ENDLESS = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';
const interrupted = expect.objectContaining({ code: 'SQLITE_INTERRUPT' });

describe.each(TIERS)('with compile: %s', (compile) => {
  test('queryTimeout stops an endless query, and the next one runs', () => {
    const db = Connection.openInMemory({ compile, queryTimeout: 20 });
    expect(() => db.execute(`${ENDLESS} SELECT count(*) FROM n`)).toThrow(interrupted);
    expect(db.oneRow('SELECT 1').get(0)).toBe(1);
  });

  test('interruptFlag stops a query and is cleared', () => {
    const interruptFlag = new Int32Array(new SharedArrayBuffer(4));
    const db = Connection.openInMemory({ compile, interruptFlag });
    db.createScalarFunction('raise_flag', {}, (context) =>
      context.get(0) === 9 ? Atomics.store(interruptFlag, 0, 1) : 0,
    );
    expect(() => db.execute(`${ENDLESS} SELECT sum(raise_flag(i)) FROM n`)).toThrow(interrupted);
    expect(interruptFlag[0]).toBe(0);
  });

  test('an interrupted write rolls back its transaction', () => {
    const db = Connection.openInMemory({ compile });
    db.createScalarFunction('stop_at', {}, (context) => (context.get(0) === 9 ? db.interrupt() : 0));
    db.executeBatch('CREATE TABLE t(x); BEGIN; INSERT INTO t VALUES (0)');
    expect(() => db.execute(`${ENDLESS} INSERT INTO t SELECT stop_at(i) FROM n`)).toThrow(interrupted);
    expect([db.isAutocommit, db.exists('SELECT * FROM t')]).toEqual([true, false]);
  });

  test('a progress handler is called as often as asked, and can stop the query', () => {
    const db = Connection.openInMemory({ compile });
    const statement = db.prepare(`${ENDLESS} SELECT count(*) FROM n`);
    let calls = 0;
    db.setProgressHandler(() => ++calls === 50, 1000);
    expect(() => statement.execute()).toThrow(interrupted);
    expect(Math.round(statement.status.vmSteps / 5000)).toBe(10);
  });
});
