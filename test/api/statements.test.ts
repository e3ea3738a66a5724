import { expect, it } from 'vitest';
import { t } from '../../src/index.ts';
import { column, expectFailure, failure, names, onBothTiers, scratchPath } from './tiers.ts';

onBothTiers('a statement', ({ open, sample, compile }) => {
  it('describes itself', () => {
    const sql = 'SELECT name AS who, age + ? FROM user WHERE id = :id';
    const statement = sample().prepare(sql);
    expect([statement.sql, statement.columnCount, statement.columnNames, statement.parameterCount]).toEqual([
      sql,
      2,
      ['who', 'age + ?'],
      2,
    ]);
    expect(statement.columns).toEqual([
      { name: 'who', declaredType: 'TEXT', database: 'main', table: 'user', column: 'name' },
      { name: 'age + ?', declaredType: null, database: null, table: null, column: null },
    ]);
    expect([':id', 'id', '$id'].map((name) => statement.parameterIndex(name))).toEqual([2, 2, undefined]);
    expect(statement.columnIndex('WHO')).toBe(0);
    expectFailure(() => statement.columnIndex('name'), 'SQLITE_RANGE');
  });

  it.each([
    ['SELECT 1', true, false],
    ['DELETE FROM user', false, false],
    ['CREATE TABLE t (x)', false, false],
    ['BEGIN', true, false],
    ['BEGIN IMMEDIATE', false, false],
    ['VACUUM', false, false],
    ['EXPLAIN DELETE FROM user', false, true],
    ['EXPLAIN QUERY PLAN SELECT 1', true, true],
  ])('knows whether %s writes or explains', (sql, isReadOnly, isExplain) => {
    const statement = sample().prepare(sql);
    expect([statement.isReadOnly, statement.isExplain]).toEqual([isReadOnly, isExplain]);
  });

  it('explains without running, and without parameters', () => {
    const db = sample();
    expect(db.prepare('EXPLAIN QUERY PLAN SELECT * FROM user WHERE id = ?').first().detail).toMatch(/^SEARCH user/);
    expect(db.prepare('EXPLAIN DELETE FROM user').all().at(-1).opcode).toBe('Halt');
    expect(names(db)).toHaveLength(3);
  });

  it('keeps bound parameters for calls that pass none', () => {
    const statement = open().prepare("SELECT ?2 AS b, :c AS c, ? AS d, '?' AS e -- ?");
    statement.bind([0, "it's", Uint8Array.of(171), 1.5]);
    expect(statement.expandedSql).toBe("SELECT 'it''s' AS b, x'ab' AS c, 1.5 AS d, '?' AS e -- ?");
    expect([statement.first([1, 2, 3, 4]).b, statement.first().b]).toEqual([2, "it's"]);
    statement.clearBindings();
    expect(statement.expandedSql).toMatch(/^SELECT NULL AS b/);
    expectFailure(() => statement.first(), 'SQLITE_RANGE');
  });

  it('gives rows in each form', () => {
    const statement = sample().prepare('SELECT id FROM user WHERE id > ?');
    expect([statement.all([1]), statement.all([3])]).toEqual([[{ id: 2 }, { id: 3 }], []]);
    expect([statement.first([1]), statement.first([3])]).toEqual([{ id: 2 }, undefined]);
    expect([statement.exists([1]), statement.exists([3])]).toEqual([true, false]);
    expect([
      statement.oneRow([1]).get(0),
      statement.oneRow([1], t.int),
      statement.oneRow([1], (row) => row.length),
    ]).toEqual([2, 2, 1]);
    for (const shape of [t.int, { id: t.int }])
      expectFailure(() => open().oneRow('SELECT 1', shape), 'SQLITE_MISUSE', 'shape');
    expectFailure(() => statement.oneRow([3]), 'SQLITE_ERROR', 'no rows');
  });

  it('counts only its own changes', () => {
    const db = sample();
    const counts = [
      'UPDATE user SET age = 1',
      'SELECT 1',
      'CREATE TABLE t (x)',
      'DELETE FROM user WHERE id < 3 RETURNING *',
    ].map((sql) => db.execute(sql));
    expect([counts, db.changes, db.totalChanges, db.lastInsertRowId]).toEqual([[3, 0, 0, 2], 2, 8, 3]);
  });

  it('runs at once when it is queried but has no columns', () => {
    const db = sample();
    const rows = db.query('DELETE FROM user');
    expect([names(db), rows.toArray()]).toEqual([[], []]);
  });

  it('returns the rowid of the one row that it inserts or upserts', () => {
    const db = sample();
    const upsert = db.prepare('INSERT INTO user (name) VALUES (?) ON CONFLICT DO UPDATE SET age = 0');
    expect([upsert.insert(['Di']), upsert.insert(['Bob'])]).toEqual([4, 2]);
    expect(db.prepare("INSERT INTO user VALUES (?, 'Ed', 0)").insert([2n ** 60n])).toBe(2n ** 60n);
  });

  it.each([
    ["INSERT OR IGNORE INTO user (name) VALUES ('Ada')", 'SQLITE_ERROR', 'changed 0'],
    ["INSERT INTO user (name) VALUES ('x'), ('y')", 'SQLITE_ERROR', 'changed 2'],
    ['DELETE FROM user WHERE id = 1', 'SQLITE_MISUSE', 'only an INSERT'],
    ['INSERT INTO keyed VALUES (1)', 'SQLITE_MISUSE', 'has none'],
  ])('gives no rowid for %s', (sql, code, message) => {
    const db = sample();
    db.execute('CREATE TABLE keyed (k PRIMARY KEY) WITHOUT ROWID');
    expectFailure(() => db.prepare(sql).insert(), code, message);
  });

  it('counts the work of its own handle', () => {
    const db = sample();
    const sql = 'SELECT * FROM user ORDER BY age';
    const [statement, other] = [db.prepare(sql), db.prepare(sql)];
    statement.all();
    statement.query().toArray();
    expect(statement.status).toMatchObject({
      fullScanSteps: 4,
      sorts: 2,
      autoIndexes: 0,
      reprepares: 0,
      runs: 2,
      tier: compile === 'always' ? 'compiled' : 'interpreted',
    });
    expect(statement.status.vmSteps).toBeGreaterThan(0);
    expect(other.status).toMatchObject({ runs: 0, vmSteps: 0 });
  });

  it('prepares itself again after a change of schema, a rollback of one, or a change of setting', () => {
    const db = sample();
    const statement = db.prepare('SELECT * FROM user');
    db.executeBatch('BEGIN; ALTER TABLE user ADD z DEFAULT 1');
    expect([statement.oneRow().get('z'), statement.columnCount]).toEqual([1, 4]);
    db.execute('ROLLBACK');
    expect(statement.query().next().value.length).toBe(3);
    statement.reset();
    db.pragmaUpdate('reverse_unordered_selects', true);
    expect([statement.first().id, statement.status.reprepares]).toEqual([3, 3]);
    db.execute('DROP TABLE user');
    expectFailure(() => statement.all(), 'SQLITE_ERROR', 'no such table: user');
  });

  it.each(['all', 'first', 'oneRow', 'query'])("sees another connection's change of schema in %s", (method) => {
    const path = scratchPath();
    const [db, other] = [sample(path), open(path)];
    const statement = db.prepare('SELECT * FROM user LIMIT 1');
    other.executeBatch("ALTER TABLE user ADD z DEFAULT 'new'");
    const result = statement[method]();
    expect(JSON.stringify(method === 'query' ? result.toArray() : result)).toContain('"z":"new"');
    other.execute('CREATE TABLE later (x)');
    expect(column(db, 'SELECT count(*) FROM later')).toEqual([0]);
  });

  it.each(['this', 'another'])('plans a join again once %s connection has filled a table that was empty', (which) => {
    const path = scratchPath();
    const db = open(path);
    db.executeBatch('CREATE TABLE big AS SELECT value AS x FROM generate_series(1, 2000); CREATE TABLE late (y INT)');
    const sql = 'SELECT count(*) FROM big LEFT JOIN late ON x = y';
    const kept = db.prepare(sql);
    kept.execute();
    (which === 'this' ? db : open(path)).execute('INSERT INTO late SELECT x FROM big');
    db.execute('SELECT 1 FROM late');
    for (const statement of [db.prepare(sql), kept]) {
      expect(statement.oneRow([], t.int)).toBe(2000);
      expect(statement.status.fullScanSteps).toBeLessThan(20_000);
    }
    expect(kept.status.reprepares).toBe(1);
  });

  it('runs a pragma and a command afresh each time', () => {
    const db = open();
    const [read, create] = [db.prepare('PRAGMA user_version'), db.prepare('CREATE TABLE t (x)')];
    expect([
      read.oneRow([], t.int),
      db.pragmaUpdate('user_version', 7),
      read.oneRow([], t.int),
      create.execute(),
    ]).toEqual([0, 7, 7, 0]);
    expectFailure(() => create.execute(), 'SQLITE_ERROR', 'already exists');
  });

  it('refuses use once finalized, and leaves other handles alone', () => {
    const db = open();
    const [statement, other] = [db.prepare('SELECT 1'), db.prepare('SELECT 1')];
    statement[Symbol.dispose]();
    statement.finalize();
    for (const method of ['execute', 'all', 'first', 'query', 'exists'])
      expectFailure(() => statement[method](), 'SQLITE_MISUSE', 'finalized');
    expect(other.exists()).toBe(true);
  });

  it('holds one statement, or none', () => {
    const db = sample();
    expect(db.prepare('SELECT 1 AS x;; -- done').all()).toEqual([{ x: 1 }]);
    expect(db.prepare(' -- nothing').all()).toEqual([]);
    const error = expectFailure(() => db.execute('DELETE FROM user;\nSELECT 1'), 'SQLITE_MISUSE', 'more than one');
    expect([error.position.line, error.hint, names(db).length]).toEqual([
      2,
      expect.stringContaining('executeBatch'),
      3,
    ]);
  });

  it.each([
    ['SELECT nmae\nFROM user', 'no such column: nmae', 7, 'did you mean "name"?'],
    ['SELECT 1\nFROM usr', 'no such table: usr', 14, 'did you mean "user"?'],
    ['SELECT lenght(1)', 'no such function: lenght', 7, 'did you mean "length"?'],
  ])('points at the fault in %j', (sql, message, offset, hint) => {
    expect(failure(() => sample().prepare(sql))).toMatchObject({
      code: 'SQLITE_ERROR',
      errno: 1,
      message,
      sql,
      position: { offset },
      hint,
    });
  });

  it('names the statement and the extended code of a failure', () => {
    const sql = "INSERT INTO user (name) VALUES ('Ada')";
    expect(failure(() => sample().execute(sql))).toMatchObject({
      code: 'SQLITE_CONSTRAINT_UNIQUE',
      errno: 2067,
      message: 'UNIQUE constraint failed: user.name',
      sql,
    });
  });
});

onBothTiers('a script', ({ sample }) => {
  it.each([
    ['SELEC 1', 3],
    ['SELECT nothing_here', 10],
    ["INSERT INTO user (name) VALUES ('Cy')", 3],
    ['SELECT ?', 3],
  ])('stops at %s, and says where that is in the whole text', (bad, column) => {
    const db = sample();
    const sql = `DELETE FROM user WHERE id = 1; SELECT 1;\n-- ;\n  ${bad};\nDELETE FROM user`;
    expect(failure(() => db.executeBatch(sql))).toMatchObject({ sql, position: { line: 3, column } });
    expect(names(db)).toEqual(['Bob', 'Cy']);
  });

  it('runs again from the cache', () => {
    const db = sample();
    for (let i = 0; i < 3; i++) db.executeBatch('UPDATE user SET age = age + 1;');
    expect(column(db, 'SELECT max(age) FROM user')).toEqual([39]);
  });
});
