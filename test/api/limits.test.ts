import { expect, it } from 'vitest';
import { expectFailure, onBothTiers } from './tiers.ts';

const list = (count, item, separator = ', ') => Array.from({ length: count }, (_, i) => item(i + 1)).join(separator);
const nested = (count, before, core, after) => before.repeat(count) + core + after.repeat(count);
const run = (sql) => (db, count) => db.executeBatch(sql(count));

const USES = {
  length: [(db, n) => db.execute('SELECT ?', ['é'.repeat(n >> 1) + 'x'.repeat(n & 1)]), 'SQLITE_TOOBIG'],
  sqlLength: [run((n) => `SELECT 1${'0'.repeat(n - 8)}`), 'SQLITE_TOOBIG'],
  column: [
    run(
      (n) => `CREATE TABLE t${n} (${list(n, (i) => `c${i}`)}); INSERT INTO t${n} DEFAULT VALUES; SELECT * FROM t${n}`,
    ),
    'SQLITE_ERROR',
  ],
  exprDepth: [run((n) => `SELECT ${list(n, () => '1', ' + ')}`), 'SQLITE_ERROR'],
  compoundSelect: [run((n) => list(n, (i) => `SELECT ${i}`, ' UNION ')), 'SQLITE_ERROR'],
  functionArg: [run((n) => `SELECT max(${list(n, String)})`), 'SQLITE_ERROR'],
  attached: [
    run((n) => `${list(n, (i) => `ATTACH ':memory:' AS a${i};`, '')} ${list(n, (i) => `DETACH a${i};`, '')}`),
    'SQLITE_ERROR',
  ],
  likePatternLength: [(db, n) => db.execute("SELECT 'a' LIKE ?", ['_'.repeat(n)]), 'SQLITE_ERROR'],
  variableNumber: [(db, n) => db.execute(`SELECT 1 IN (${list(n, () => '?')})`, Array(n).fill(1)), 'SQLITE_ERROR'],
  triggerDepth: [
    run(
      (n) => `PRAGMA recursive_triggers = ON; CREATE TABLE r${n} (x);
      CREATE TRIGGER g${n} AFTER INSERT ON r${n} WHEN new.x < ${n} BEGIN INSERT INTO r${n} VALUES (new.x + 1); END;
      INSERT INTO r${n} VALUES (1)`,
    ),
    'SQLITE_ERROR',
  ],
};

onBothTiers('a limit', ({ open }) => {
  it.each([
    ['column', 2000],
    ['exprDepth', 1000],
    ['compoundSelect', 500],
    ['functionArg', 1000],
    ['attached', 10],
    ['likePatternLength', 50_000],
    ['variableNumber', 32_766],
    ['triggerDepth', 1000],
  ])('on %s allows its default of %i and refuses one more', (name, most) => {
    const db = open();
    const [use, code] = USES[name];
    expect(db.limit(name)).toBe(most);
    use(db, most);
    expect(expectFailure(() => use(db, most + 1), code).message).not.toMatch(/too many levels of recursion/);
  });

  it.each(Object.keys(USES))('on %s can be lowered, for statements in the cache too', (name) => {
    const db = open();
    const [use, code] = USES[name];
    const most = name === 'attached' ? 3 : 40;
    if (name !== 'column' && name !== 'triggerDepth') use(db, most + 1);
    const before = db.limit(name);
    expect([db.setLimit(name, most), db.limit(name)]).toEqual([before, most]);
    use(db, most);
    expectFailure(() => use(db, most + 1), code);
  });

  it.each([
    'zeroblob(101)',
    "printf('%.60c', 'a') || printf('%.60c', 'b')",
    'group_concat(value) FROM generate_series(1, 100)',
  ])('on length holds for %s', (sql) => {
    const db = open();
    db.setLimit('length', 100);
    expectFailure(() => db.execute(`SELECT ${sql}`), 'SQLITE_TOOBIG');
  });

  it('on instructions refuses a long program', () => {
    const db = open();
    db.setLimit('vdbeOp', 20);
    db.execute('SELECT 1');
    expectFailure(() => db.prepare(`SELECT ${list(30, () => 'random()')}`), 'SQLITE_NOMEM');
  });

  it('cannot be raised past its default, or set to nonsense', () => {
    const db = open();
    db.setLimit('column', 1e6);
    db.setLimit('workerThreads', 4);
    expect([db.limit('column'), db.limit('workerThreads')]).toEqual([2000, 0]);
    for (const args of [
      ['column', -1],
      ['column', 1.5],
      ['__proto__', 1],
    ])
      expectFailure(() => db.setLimit(...args), 'SQLITE_MISUSE');
  });

  it.each([
    ['brackets', (n) => `SELECT ${nested(n, '(', '1', ')')}`],
    ['calls', (n) => `SELECT ${nested(n, 'abs(', '1', ')')}`],
    ['CASE', (n) => `SELECT ${nested(n, 'CASE WHEN 1 THEN ', '1', ' END')}`],
    ['NOT', (n) => `SELECT ${nested(n, 'NOT NOT ', '1', '')}`],
    ['subqueries in FROM', (n) => nested(n, 'SELECT * FROM (', 'SELECT 1', ')')],
  ])('on nesting lets %s go 190 deep, and refuses 100,000 clearly', (_, sql) => {
    const db = open();
    expect(db.oneRow(sql(190)).get(0)).toBe(1);
    expectFailure(() => db.prepare(sql(100_000)), 'SQLITE_ERROR');
  });

  it('gives a SqliteError where views nest past the stack', () => {
    const db = open();
    db.executeBatch(
      `CREATE VIEW v0 AS SELECT 1; ${list(3000, (i) => `CREATE VIEW v${i} AS SELECT * FROM v${i - 1};`, '')}`,
    );
    expectFailure(() => db.prepare('SELECT * FROM v3000'), 'SQLITE_ERROR');
    expect(db.oneRow('SELECT * FROM v50').get(0)).toBe(1);
  });

  it('on the length of a string comes before the runtime has its own say', () => {
    expectFailure(
      () => open().execute("SELECT replace(printf('%.30000c', 'a'), 'a', printf('%.30000c', 'b'))"),
      'SQLITE_TOOBIG',
    );
  });
});
