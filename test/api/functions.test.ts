import { writeFileSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { t } from '../../src/index.ts';
import { column, expectFailure, names, onBothTiers, scratchPath } from './tiers.ts';

const sum = {
  init: () => 0,
  step: (ctx, total) => total + ctx.getInt(0),
  inverse: (ctx, total) => total - ctx.getInt(0),
  value: (total) => total,
  finalize: (total) => total,
};

onBothTiers('a scalar function', ({ open, sample }) => {
  it.each([
    ["' 12.7x'", ['text', ' 12.7x', 12, 12n, 12.7, ' 12.7x']],
    ['2.0', ['real', 2, 2, 2n, 2, '2.0']],
    ['NULL', ['null', null, 0, 0n, 0, '']],
    ["x'37'", ['blob', Uint8Array.of(55), 7, 7n, 7, '7']],
  ])('reads %s as SQLite converts it', (sql, expected) => {
    const db = open();
    const read = vi.fn((ctx) => {
      expect(['type', 'get', 'getInt', 'getInt64', 'getDouble', 'getText'].map((method) => ctx[method](0))).toEqual(
        expected,
      );
      expect([ctx.length, ctx.conn === db, ctx.getBlob(0)]).toEqual([
        1,
        true,
        new TextEncoder().encode(ctx.getText(0)),
      ]);
    });
    db.createScalarFunction('f', {}, read);
    expect(column(db, `SELECT f(${sql})`)).toEqual([null]);
    expect(read).toHaveBeenCalledOnce();
  });

  it.each([
    [(ctx) => ctx.getInt(0), 'SQLITE_MISMATCH', 'out of range'],
    [(ctx) => ctx.get(0, t.text), 'SQLITE_MISMATCH', 'argument 0'],
    [(ctx) => ctx.get(1), 'SQLITE_RANGE', 'out of range'],
    [() => ({}), 'SQLITE_MISMATCH', 'the result of f()'],
    [() => Promise.reject(new Error('late')), 'SQLITE_MISUSE', 'synchronous'],
    [(ctx) => ctx.conn.close(), 'SQLITE_MISUSE', 'cannot close'],
    [(ctx) => ctx.setResultSubtype(256), 'SQLITE_MISUSE', 'subtype'],
  ])('fails the statement when misused, case %#', (call, code, message) => {
    const db = open();
    db.createScalarFunction('f', {}, call);
    expectFailure(() => db.execute('SELECT f(9007199254740993)'), code, message);
  });

  it.each([
    ['f', {}, async () => 1],
    ['f', {}, undefined],
    ['f', () => 1, undefined],
    ['f', { nArg: -2 }, () => 1],
    ['f', { nArgs: 1 }, () => 1],
    ['f', { returns: 'integer' }, () => 1],
    ['', {}, () => 1],
  ])('is refused when it is declared wrongly, case %#', (...args) => {
    expectFailure(() => open().createScalarFunction(...args), 'SQLITE_MISUSE');
  });

  it('gives a whole result as INTEGER unless it returns real', () => {
    const db = open();
    db.createScalarFunction('plain', {}, () => 5);
    db.createScalarFunction('forced', { returns: 'real' }, (ctx) => (ctx.length ? 5n : 5));
    expect(db.oneRow('SELECT typeof(plain()), typeof(forced()), typeof(forced(1))').toArray()).toEqual([
      'integer',
      'real',
      'real',
    ]);
  });

  it('undoes the statement and comes back as the cause when it throws', () => {
    const db = sample();
    const cause = new RangeError('too old');
    db.createScalarFunction('check_id', {}, (ctx) => {
      if (ctx.getInt(0) === 3) throw cause;
      return `n${ctx.getInt(0)}`;
    });
    using _ = db.transaction();
    expect(
      expectFailure(() => db.execute('UPDATE user SET name = check_id(id)'), 'SQLITE_ERROR', 'too old').cause,
    ).toBe(cause);
    expect([names(db), db.isAutocommit]).toEqual([['Ada', 'Bob', 'Cy'], false]);
  });

  it('may run queries, its own statement included, and fails cleanly if that never ends', () => {
    const db = open();
    db.createScalarFunction('factorial', {}, (ctx) =>
      ctx.getInt(0) === 0 ? 1 : db.oneRow('SELECT factorial(?)', [ctx.getInt(0) - 1], t.value) * ctx.getInt(0),
    );
    expect(column(db, 'SELECT factorial(?)', [5])).toEqual([120]);
    expectFailure(() => db.execute('SELECT factorial(-1)'), 'SQLITE_ERROR');
    expect([db.isBusy, column(db, 'SELECT factorial(?)', [3])]).toEqual([false, [6]]);
  });

  it('has an overload for each arity, hides a built-in, and can be removed', () => {
    const db = open();
    const statement = db.prepare('SELECT abs(-1)');
    db.createScalarFunction('ABS', { nArg: 1 }, () => 'one');
    db.createScalarFunction('abs', {}, () => 'any');
    expect([statement.oneRow([], t.value), column(db, 'SELECT abs(1, 2)')]).toEqual(['one', ['any']]);
    db.removeFunction('abs', 1);
    expect(statement.oneRow([], t.value)).toBe('any');
    db.removeFunction('abs');
    expect(statement.oneRow([], t.value)).toBe(1);
  });

  it('passes subtypes from one function to the next', () => {
    const db = open();
    db.createScalarFunction('subtype_of', {}, (ctx) => ctx.getSubtype(0));
    db.createScalarFunction('as_json', {}, (ctx) => {
      ctx.setResultSubtype(74);
      return ctx.get(0);
    });
    const row = db.oneRow("SELECT subtype_of(json('1')), subtype_of('1'), json_array(as_json('[1]')), as_json(2) + 1");
    expect(row.toArray()).toEqual([74, 0, '[[1]]', 3]);
  });

  it('builds aux data once for a constant in a run, and again when the argument changes', () => {
    const db = sample();
    const build = vi.fn((pattern) => new RegExp(pattern));
    db.createScalarFunction('regexp', { nArg: 2 }, (ctx) =>
      ctx.auxData(0, () => build(ctx.getText(0))).test(ctx.getText(1)),
    );
    const statement = db.prepare('SELECT count(*) FROM user WHERE name REGEXP ?');
    expect([statement.oneRow(['^[AB]'], t.int), statement.oneRow(['y'], t.int), build.mock.calls.length]).toEqual([
      2, 1, 2,
    ]);
    expect(column(db, "SELECT 'Bob' REGEXP name FROM user ORDER BY id")).toEqual([0, 1, 0]);
  });

  it('leaves a kept context unusable', () => {
    const db = open();
    const call = vi.fn();
    db.createScalarFunction('f', {}, call);
    db.execute('SELECT f(1)');
    expectFailure(() => call.mock.calls[0][0].get(0), 'SQLITE_RANGE');
  });

  it.each([
    [{}, 'CREATE INDEX i ON user (f(name))', 'non-deterministic'],
    [{ directOnly: true }, 'CREATE VIEW v AS SELECT f(1); SELECT * FROM v', 'unsafe use of f()'],
    [
      { directOnly: true },
      'CREATE TRIGGER g AFTER DELETE ON user BEGIN SELECT f(1); END; DELETE FROM user',
      'unsafe use of f()',
    ],
    [{ directOnly: true }, 'CREATE TABLE d (x DEFAULT (f(1))); INSERT INTO d DEFAULT VALUES', 'unsafe use of f()'],
    [{ directOnly: true }, 'CREATE TABLE c (x CHECK (f(x))); INSERT INTO c VALUES (1)', 'unsafe use of f()'],
    [{}, 'PRAGMA trusted_schema = OFF; CREATE VIEW v AS SELECT f(1); SELECT * FROM v', 'unsafe use of f()'],
  ])('with %o is kept out of %s', (options, sql, message) => {
    const [strict, lenient] = [sample(), sample()];
    strict.createScalarFunction('f', options, () => 1);
    expectFailure(() => strict.executeBatch(sql), 'SQLITE_ERROR', message);
    lenient.createScalarFunction('f', { deterministic: true, innocuous: true }, () => 1);
    lenient.executeBatch(sql);
  });
});

onBothTiers('an aggregate function', ({ sample }) => {
  it('has a state for each group, which a step replaces or changes in place', () => {
    const db = sample();
    db.createAggregateFunction('my_sum', { nArg: 1 }, sum);
    db.createAggregateFunction(
      'list',
      {},
      { init: () => [], step: (ctx, list) => void list.push(ctx.get(0)), finalize: (list) => list.join() },
    );
    expect(
      db
        .query('SELECT my_sum(id), list(name ORDER BY id DESC) FROM user GROUP BY id > 1')
        .as([t.int, t.text])
        .toArray(),
    ).toEqual([
      [1, 'Ada'],
      [5, 'Cy,Bob'],
    ]);
    expect(column(db, 'SELECT my_sum(id) FROM user WHERE 0')).toEqual([0]);
    expectFailure(
      () => db.prepare('SELECT my_sum(id) OVER () FROM user'),
      'SQLITE_ERROR',
      'may not be used as a window function',
    );
  });

  it('works over a moving frame', () => {
    const db = sample();
    db.createWindowFunction('my_sum', { nArg: 1 }, sum);
    expect(
      column(db, 'SELECT my_sum(value) OVER (ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM generate_series(1, 5)'),
    ).toEqual([1, 3, 5, 7, 9]);
    expectFailure(() => db.createWindowFunction('f', {}, { ...sum, inverse: undefined }), 'SQLITE_MISUSE', 'inverse');
  });

  it.each(Object.keys(sum))('fails the statement when %s throws', (method) => {
    const db = sample();
    db.createWindowFunction('f', {}, { ...sum, [method]: () => JSON.parse('') });
    const sql = 'SELECT f(id) OVER (ROWS 1 PRECEDING), (SELECT f(id) FROM user) FROM user';
    expect(expectFailure(() => db.execute(sql), 'SQLITE_ERROR').cause).toBeInstanceOf(SyntaxError);
  });
});

onBothTiers('a collation', ({ sample }) => {
  it('orders, compares, groups and indexes text', () => {
    const db = sample();
    db.createCollation('by_length', (a, b) => a.length - b.length);
    db.execute('CREATE INDEX i ON user (name COLLATE by_length)');
    expect(column(db, 'SELECT count(*) FROM user GROUP BY name COLLATE BY_LENGTH')).toEqual([1, 2]);
    expect(column(db, "SELECT name FROM user WHERE name = 'xx' COLLATE by_length")).toEqual(['Cy']);
  });

  it('must return a number', () => {
    const db = sample();
    db.createCollation('wrong', (a, b) => a < b);
    expectFailure(() => db.execute('SELECT name FROM user ORDER BY 1 COLLATE wrong'), 'SQLITE_MISUSE', 'must return');
  });
});

onBothTiers('an extension', ({ open }) => {
  const writeExtension = () => {
    const path = scratchPath('extension.cjs');
    const define = (value) => `(db) => db.createScalarFunction('answer', {}, () => ${value})`;
    writeFileSync(path, `exports.default = ${define(1)}; exports.other = ${define(2)};`);
    return path;
  };

  it('runs at once where it is a function', () => {
    const db = open();
    db.loadExtension((conn) => conn.createScalarFunction('answer', {}, () => 42));
    expect(column(db, 'SELECT answer()')).toEqual([42]);
  });

  it('loads from a path only while that is enabled', () => {
    const [db, path] = [open(), writeExtension()];
    expectFailure(() => db.loadExtension(path), 'SQLITE_ERROR', 'not authorized');
    db.enableExtensionLoading();
    db.loadExtension(path);
    expect(column(db, 'SELECT answer()')).toEqual([1]);
    db.execute("SELECT load_extension(?, 'other')", [path]);
    expect(column(db, 'SELECT answer()')).toEqual([2]);
    expectFailure(() => db.loadExtension(path, 'absent'), 'SQLITE_ERROR', 'no entry point');
    expectFailure(() => db.loadExtension(`${path}.absent`), 'SQLITE_ERROR', 'cannot load');
    db.enableExtensionLoading(false);
    expectFailure(() => db.execute('SELECT load_extension(?)', [path]), 'SQLITE_ERROR', 'not authorized');
  });

  it('cannot be a native library', () => {
    expect(expectFailure(() => open().loadExtension('./vec0.so'), 'SQLITE_ERROR', 'native').hint).toMatch('JavaScript');
  });
});
