// Calls whose outcome must be the same on better-sqlite3 and on our adapter. Each gets a new sample database.
import { writeFileSync } from 'node:fs';
import { FAILURES, INPUTS, SAMPLE } from './sample.mjs';

export function openSample(Database, path = ':memory:', options = {}) {
  return new Database(path, options).exec(SAMPLE);
}

const FLAGS = ['safeIntegers', 'deterministic', 'directOnly', 'varargs'];
const MODES = ['pluck', 'expand', 'raw'];
const JOIN = 'SELECT t.id, t.name, child.name, score + 1 AS more FROM t, child ORDER BY t.id';
const sum = { start: 0, step: (total, x) => total + x };
const count = (db) => db.prepare('SELECT count(*) FROM t').pluck().get();
const add = (db, name) => db.prepare('INSERT INTO t (name) VALUES (?)').run(name);
const range = {
  columns: ['n'],
  *rows(from, to) {
    for (let n = from; n <= (to ?? from); n++) yield [n];
  },
};

/** Tries every method, as from inside a callback, while an iterator is open, or after closing. */
function tryEverything(db, statement, attempt) {
  const onDatabase = [
    ['prepare', 'SELECT 1'],
    ['exec', ''],
    ['pragma', 'user_version'],
    ['transaction', () => {}],
    ['function', 'g', () => 1],
    ['aggregate', 'g', sum],
    ['table', 'g', range],
    ['serialize'],
    ['defaultSafeIntegers', false],
    ['close'],
  ];
  const onStatement = ['run', 'get', 'all', 'columns', 'safeIntegers', ...MODES, 'bind'];
  const errorOf = (call) => attempt(() => void call());
  return [
    ...onStatement.map((method) => errorOf(() => statement[method]())),
    ...onDatabase.map(([method, ...args]) => errorOf(() => db[method](...args))),
  ];
}

const opening = [
  ({ driver, path }) => [
    driver(),
    new driver(' :memory: '),
    new driver(path),
    new driver(path, { readonly: true }),
    new driver(null, null),
  ],
  ({ driver, db }) => [db instanceof driver, db.constructor === driver, new (class Mine extends driver {})(':memory:')],
  ({ driver, attempt }) =>
    [[1], [':memory:', 1], [':memory:', { readonly: true }]].map((args) => attempt(() => new driver(...args))),
  ({ driver, attempt }) =>
    [
      { readOnly: true },
      { memory: true },
      { readonly: 1 },
      { fileMustExist: undefined },
      { timeout: -1 },
      { timeout: 2 ** 31 },
      { verbose: 1 },
      { nativeBinding: 1 },
    ].map((options) => attempt(() => new driver('', options))),
  ({ driver, path }) => new driver(`${path}/missing/x.db`),
  ({ driver, path, attempt }) =>
    [{ fileMustExist: true }, { readonly: true }].map((options) => attempt(() => new driver(path, options))),
  ({ driver, path }) => {
    openSample(driver, path).close();
    new driver(path, { readonly: true }).exec('DELETE FROM child');
  },
  ({ driver, path }) => {
    writeFileSync(path, 'not a database'.repeat(20));
    count(new driver(path));
  },
  ({ driver, path }) => {
    const first = openSample(driver, path).exec('BEGIN IMMEDIATE');
    add(new driver(path, { timeout: 1 }), first.name);
  },
  ({ db }) =>
    ['busy_timeout', 'foreign_keys', 'cache_size', 'journal_mode', 'user_version = 1', 'no_such_pragma'].map((name) => [
      db.pragma(name),
      db.pragma(name, { simple: true }),
    ]),
  ({ db, attempt }) =>
    [[1], ['user_version', 1], ['user_version', { simple: 1 }], ['user_version; SELECT 1'], ['table_info(child)']].map(
      (args) => attempt(() => db.pragma(...args)),
    ),
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT 1');
    return [db.close() === db, db.close(), tryEverything(db, statement, attempt)];
  },
  ({ driver, attempt }) => [
    new driver.SqliteError('text', 'MINE'),
    driver.SqliteError('text', 'MINE') instanceof Error,
    attempt(() => new driver.SqliteError('text')),
  ],
  ({ driver, db, attempt }) => {
    const error = attempt(() => db.exec('COMMIT'));
    return [error instanceof driver.SqliteError, error.constructor.name, { ...error }];
  },
  ({ db, attempt }) =>
    [false, true].map((isUnsafe) =>
      attempt(
        () => db.unsafeMode(isUnsafe).exec('PRAGMA writable_schema = ON; DELETE FROM sqlite_schema WHERE 0').open,
      ),
    ),
  ({ db, attempt }) => [[], ['x', 1]].map((args) => attempt(() => db.loadExtension(...args))),
  ({ driver }) => {
    const seen = [];
    const db = new driver('', { verbose: (sql) => seen.push(sql) });
    db.exec('SELECT 1;  SELECT 2');
    db.prepare('SELECT ?, @a, ?, ?').get(1, 'é'.repeat(20), Buffer.alloc(33), { a: 2n });
    db.transaction(db.transaction(() => [...db.prepare('SELECT 3').iterate()]))();
    db.pragma('user_version');
    return seen;
  },
  ({ driver }) =>
    new driver('', {
      verbose() {
        throw new RangeError('mine');
      },
    }).exec('SELECT 1'),
];

const statements = [
  ({ db, attempt }) =>
    [
      1,
      '',
      ' -- x',
      'SELECT 1; SELECT 2',
      'SELEC 1; SELECT 2',
      ' SELECT 1; /* x */ ;',
      'DELETE FROM t',
      'BEGIN',
      'DELETE FROM t RETURNING id',
    ].map((sql) => attempt(() => ({ ...db.prepare(sql), database: 0 }))),
  ({ db }) => new (db.prepare('SELECT 1').constructor)(),
  ({ db, attempt }) => FAILURES.map((sql) => attempt(() => db.prepare(sql).run())),
  ({ db, attempt }) => [1, ...FAILURES].map((sql) => attempt(() => db.exec(sql))),
  ({ db }) => db.exec('BEGIN; SELECT ?; DELETE FROM child').inTransaction,
  ({ db }) => [
    db.prepare('SELECT * FROM t').all(),
    db.prepare('SELECT * FROM t').get(),
    db.prepare('SELECT * FROM t WHERE 0').get(),
  ],
  ({ db }) =>
    [
      "INSERT INTO t (name) VALUES ('d'), ('e')",
      'SELECT 1',
      'CREATE TABLE u (x)',
      'INSERT INTO u VALUES (1) RETURNING x',
    ].map((sql) => db.prepare(sql).run()),
  ({ db, attempt }) =>
    ['get', 'all', 'iterate', 'columns', ...MODES].map((method) =>
      attempt(() => db.prepare('DELETE FROM child')[method]()),
    ),
  ({ db }) =>
    MODES.map((mode) => {
      const statement = db.prepare(JOIN)[mode]();
      return [statement.get(), statement.all(), [...statement.iterate()], statement[mode](false).get()];
    }),
  ({ db, attempt }) => [
    db.prepare(JOIN).raw().pluck().raw(false).get(),
    ...[...MODES, 'safeIntegers'].map((mode) => attempt(() => db.prepare(JOIN)[mode](undefined))),
  ],
  ({ db }) => db.prepare(JOIN).columns(),
  ({ db }) =>
    [false, true].map((isSafe) => db.prepare('SELECT 1, 1.0, 9007199254740993').safeIntegers(isSafe).raw().get()),
  ({ db, attempt }) => [
    attempt(() => db.defaultSafeIntegers(1)),
    add(db.defaultSafeIntegers(), 'd'),
    count(db),
    db.pragma('user_version'),
  ],
  ({ db }) => {
    const statement = db.prepare('SELECT * FROM child');
    db.exec('ALTER TABLE child ADD z DEFAULT 1');
    return [statement.all(), statement.columns().length];
  },
];

const parameters = [
  ({ db, attempt }) =>
    INPUTS.map((input) =>
      attempt(() => db.prepare('SELECT :x AS value, typeof(:x) AS type').safeIntegers().get({ x: input })),
    ),
  ({ db, attempt }) => INPUTS.map((input) => attempt(() => db.prepare('SELECT ?').pluck().get(input))),
  ({ db }) => db.prepare('SELECT CAST(? AS TEXT)').pluck().get(666),
  ({ db }) => db.prepare('SELECT ?, :a, ?, @b, $c, ?').raw().get(1, { a: 2, b: 4, c: 5, unused: 0 }, [3, 6]),
  ({ db, attempt }) =>
    [[], [1], [1, 2, 3], [[1, 2], 3], [1, 2, {}]].map((args) =>
      attempt(() =>
        db
          .prepare('SELECT ?, ?')
          .raw()
          .get(...args),
      ),
    ),
  ({ db, attempt }) =>
    [
      [],
      [1],
      [{}],
      [{ ':a': 1 }],
      [{ a: 1 }, {}],
      [
        new (class {
          a = 1;
        })(),
      ],
      [Object.assign(Object.create(null), { a: 1 })],
    ].map((args) => attempt(() => db.prepare('SELECT :a').get(...args))),
  ({ db, attempt }) =>
    [[1, 2], [{ 1: 'a', 2: 'b' }]].map((args) =>
      attempt(() =>
        db
          .prepare('SELECT ?2, ?1')
          .raw()
          .get(...args),
      ),
    ),
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT ?').pluck();
    return [
      attempt(() => statement.bind()),
      statement.bind(1).get(),
      statement.all(),
      attempt(() => statement.get(1)),
      attempt(() => statement.bind(1)),
    ];
  },
];

const iterators = [
  ({ db }) => {
    const statement = db.prepare('SELECT id FROM t WHERE id < 2');
    const rows = statement.iterate();
    return [statement.busy, rows.next(), rows.next(), rows.next(), statement.busy, rows.statement === statement];
  },
  ({ db }) => {
    const rows = db.prepare('SELECT id FROM t').iterate();
    return [rows.next(), rows.return(), rows.next(), add(db, 'd')];
  },
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT id FROM t');
    statement.iterate().next();
    return tryEverything(db, statement, attempt);
  },
  ({ db, attempt }) => {
    db.prepare('SELECT id FROM t').iterate();
    return tryEverything(db, db.prepare('SELECT 1'), attempt);
  },
  ({ db, attempt }) => {
    db.unsafeMode().prepare('SELECT id FROM t').iterate().next();
    return tryEverything(db, db.prepare('SELECT 1'), attempt);
  },
  ({ db, attempt }) => {
    const statement = db.prepare("SELECT json('{') FROM t");
    return [attempt(() => statement.iterate().next()), statement.busy];
  },
];

const transactions = [
  ({ db }) => db.transaction(1),
  ({ db }) => {
    const work = db.transaction(function (a, b) {
      return [this, a, b, db.inTransaction];
    });
    return [
      work.call('this', 1, 2),
      work.immediate.exclusive.deferred.default === work,
      work.database === db,
      db.inTransaction,
    ];
  },
  ({ db, attempt }) => [attempt(db.transaction(() => [add(db, 'd'), add(db, 'a')])), count(db), db.inTransaction],
  ({ db, attempt }) => [
    db.transaction(() => [add(db, 'd'), attempt(db.transaction(() => [add(db, 'e'), add(db, 'a')]))]).immediate(),
    count(db),
  ],
  ({ db, attempt }) => [attempt(db.transaction(async () => add(db, 'd'))), count(db)],
  ({ db, attempt }) => [
    attempt(db.transaction(() => db.exec("INSERT OR ROLLBACK INTO t (name) VALUES ('d'), ('a')"))),
    count(db),
  ],
  ({ db }) => db.transaction(() => db.exec('COMMIT'))(),
];

const functions = [
  ({ db, attempt }) =>
    [
      [1, () => 1],
      ['f'],
      ['f', 1, () => 1],
      ['', () => 1],
      ['f', Object.defineProperty(() => 1, 'length', { value: 101 })],
      ['f', null, () => 1],
    ].map((args) => attempt(() => db.function(...args) === db)),
  ({ db, attempt }) =>
    FLAGS.flatMap((flag) => [
      attempt(() => db.function('f', { [flag]: 1 }, () => 1)),
      attempt(() => db.aggregate('f', { ...sum, [flag]: 1 })),
    ]),
  ({ db, attempt }) =>
    INPUTS.map((input) =>
      attempt(() =>
        db
          .function('f', () => input)
          .prepare('SELECT f() AS value, typeof(f()) AS type')
          .safeIntegers()
          .get(),
      ),
    ),
  ({ db }) =>
    [false, true].map((safeIntegers) => {
      let seen;
      db.function('f', { varargs: true, safeIntegers }, (...args) => {
        seen = args;
      }).exec("SELECT f(1, 1.0, 'a', x'01', NULL)");
      return seen;
    }),
  ({ db }) => db.function('f', (x) => x).exec('SELECT f(1, 2)'),
  ({ db }) =>
    db
      .function('f', () => {
        throw new RangeError('mine');
      })
      .exec('SELECT f()'),
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT 1');
    let seen;
    db.function('f', () => {
      seen = tryEverything(db, statement, attempt);
    }).exec('SELECT f()');
    return seen;
  },
  ({ db, attempt }) =>
    [false, true].map((deterministic) =>
      attempt(() => db.function('f', { deterministic }, (x) => x).exec('CREATE INDEX i ON t (f(name))').open),
    ),
  ({ db }) => db.function('f', { directOnly: true }, () => 1).exec('CREATE VIEW v AS SELECT f(); SELECT * FROM v'),
  ({ db, attempt }) =>
    [
      [1, sum],
      ['f'],
      ['', sum],
      ['f', {}],
      ['f', { step: 1 }],
      ['f', { ...sum, inverse: 1 }],
      ['f', { ...sum, result: 1 }],
    ].map((args) => attempt(() => db.aggregate(...args))),
  ({ db }) => db.aggregate('f', sum).prepare('SELECT f(id), f(id) FILTER (WHERE 0), typeof(f(id)) FROM t').get(),
  ({ db }) =>
    db
      .aggregate('f', { start: () => [], step: (list, x) => void list.push(x), result: (list) => list.join() })
      .prepare('SELECT f(name) FROM t GROUP BY id > 1')
      .all(),
  ({ db }) => db.aggregate('f', { step: () => ({}) }).exec('SELECT f() FROM t'),
  ({ db }) =>
    db
      .aggregate('f', { ...sum, inverse: (total, x) => total - x })
      .prepare('SELECT f(id) OVER (ROWS 1 PRECEDING) FROM t')
      .pluck()
      .all(),
  ({ db }) => db.aggregate('f', sum).exec('SELECT f(id) OVER () FROM t'),
];

const tables = [
  ({ db, attempt }) =>
    [
      [1, range],
      ['', range],
      ['r', 1],
      ['r', {}],
      ['r', { rows: range.rows }],
    ].map((args) => attempt(() => db.table(...args))),
  ({ db, attempt }) =>
    [
      { rows() {} },
      { columns: [1] },
      { columns: ['a', 'a'] },
      { columns: [] },
      { parameters: 1 },
      { parameters: ['a', 'a'] },
      { parameters: ['n'] },
      { parameters: [...Array(33).keys()].map(String) },
      { safeIntegers: 1 },
      { directOnly: 1 },
    ].map((change) => attempt(() => db.table('r', { ...range, ...change }))),
  ({ db, attempt }) =>
    ['r(1, 3)', 'r(2)', 'r(NULL, 2)', 'r WHERE "$1" = 5', 'r(1, 2, 3)', 't, r(id, 2)'].map((from) =>
      attempt(() => db.table('r', range).prepare(`SELECT n, "$2" FROM ${from}`).raw().all()),
    ),
  ({ db }) =>
    db
      .table('r', { ...range, parameters: ['a', 'b'], safeIntegers: true })
      .prepare('SELECT *, typeof(n), b FROM r(1, 2)')
      .all(),
  ({ db, attempt }) =>
    [{ n: 1 }, {}, { x: 1 }, [1, 2], 1, [{}], [2n ** 64n]].map((row) =>
      attempt(() =>
        db
          .table('r', {
            columns: ['n'],
            *rows() {
              yield row;
            },
          })
          .prepare('SELECT n FROM r')
          .all(),
      ),
    ),
  ({ db }) =>
    db
      .table('r', {
        columns: ['n'],
        *rows() {
          yield JSON.parse('');
        },
      })
      .exec('SELECT * FROM r'),
  ({ db, attempt }) =>
    ['CREATE VIRTUAL TABLE v USING r', 'DELETE FROM r', 'CREATE VIEW w AS SELECT * FROM r(1); SELECT * FROM w'].map(
      (sql) => attempt(() => db.table('r', { ...range, directOnly: true }).exec(sql)),
    ),
  ({ db }) => {
    let seen;
    db.table('m', function (...args) {
      seen = [this, args];
      return range;
    });
    return [db.exec("CREATE VIRTUAL TABLE v USING m(a, 'b c')").prepare('SELECT * FROM v(1, 2)').all(), seen];
  },
  ({ db, attempt }) =>
    [() => 1, () => ({})].map((factory) =>
      attempt(() => db.table('m', factory).exec('CREATE VIRTUAL TABLE v USING m')),
    ),
];

const copies = [
  ({ driver, db }) => [
    db.serialize().constructor.name,
    db.serialize().length,
    new driver(db.serialize()),
    count(new driver(db.serialize())),
  ],
  ({ driver, db }) => add(new driver(db.serialize(), { readonly: true }), 'd'),
  ({ db, attempt }) => [1, { attached: 1 }, { attached: '' }].map((options) => attempt(() => db.serialize(options))),
  async ({ driver, db, path }) => [await db.backup(path), count(new driver(path))],
  async ({ db, path }) => {
    const seen = [];
    await db.backup(path, { progress: (progress) => seen.push(progress) && 2 });
    return seen;
  },
  ({ db, path }) =>
    Promise.allSettled(
      [
        [1],
        [path, 1],
        [' '],
        [':memory:'],
        [path, { attached: 1 }],
        [path, { attached: 'nowhere' }],
        [path, { progress: 1 }],
        [`${path}/missing/x.db`],
        [path, { progress: () => 'x' }],
      ].map((args) => db.backup(...args)),
    ),
  ({ db, path }) => db.close().backup(path),
];

export const calls = [
  ...opening,
  ...statements,
  ...parameters,
  ...iterators,
  ...transactions,
  ...functions,
  ...tables,
  ...copies,
];
