// Calls whose outcome must be the same on node:sqlite and on our adapter. Each gets a new sample database.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { FAILURES, INPUTS, SAMPLE } from './sample.mjs';

export function openSample({ DatabaseSync }, path = ':memory:', options = {}) {
  const db = new DatabaseSync(path, options);
  db.exec(SAMPLE);
  return db;
}

const FLAGS = [
  'open',
  'readOnly',
  'enableForeignKeyConstraints',
  'enableDoubleQuotedStringLiterals',
  'allowExtension',
  'readBigInts',
  'returnArrays',
  'allowBareNamedParameters',
  'allowUnknownNamedParameters',
  'defensive',
];
const SETTERS = ['setAllowBareNamedParameters', 'setAllowUnknownNamedParameters', 'setReadBigInts', 'setReturnArrays'];
const FUNCTION_FLAGS = ['useBigIntArguments', 'varargs', 'deterministic', 'directOnly'];
const sum = { start: 0, step: (total, x) => total + x };

const opening = [
  ({ driver }) => Object.entries(driver.constants).sort(),
  ({ driver, attempt }) => attempt(() => driver.DatabaseSync(':memory:')).name,
  ({ driver }) => new driver.StatementSync(),
  ({ driver, attempt }) =>
    [undefined, 1, 'a\0b', new URL('about:blank')].map((path) => attempt(() => new driver.DatabaseSync(path))),
  ({ driver, attempt }) =>
    [null, 1, undefined].map((options) => attempt(() => new driver.DatabaseSync(':memory:', options).isOpen)),
  ({ driver, attempt }) => FLAGS.map((flag) => attempt(() => new driver.DatabaseSync(':memory:', { [flag]: 1 }))),
  ({ driver, attempt }) =>
    [0.5, '1', -1, 7].map((timeout) =>
      attempt(() => new driver.DatabaseSync(':memory:', { timeout }).prepare('PRAGMA busy_timeout').get()),
    ),
  ({ db }) => [db.prepare('PRAGMA busy_timeout').get(), db.prepare('PRAGMA foreign_keys').get()],
  ({ db }) => [Object.keys(db), db.isOpen, db.isTransaction, db[Symbol.for('sqlite-type')]],
  ({ driver, path }) =>
    [path, Buffer.from(path), pathToFileURL(path), `file:${path}?mode=rwc`].map((name) =>
      new driver.DatabaseSync(name).location(),
    ),
  ({ driver, path }) => new driver.DatabaseSync(`${path}/missing/x.db`),
  ({ driver, path }) => new driver.DatabaseSync(path, { readOnly: true }),
  ({ driver, path }) => {
    openSample(driver, path).close();
    new driver.DatabaseSync(path, { readOnly: true }).exec('DELETE FROM child');
  },
  ({ driver, path }) => {
    writeFileSync(path, 'not a database'.repeat(20));
    new driver.DatabaseSync(path).exec('SELECT * FROM t');
  },
  ({ driver, path }) => {
    const first = openSample(driver, path);
    first.exec('BEGIN IMMEDIATE');
    new driver.DatabaseSync(path).exec('DELETE FROM child');
  },
  ({ driver, attempt }) => {
    const db = new driver.DatabaseSync(':memory:', { open: false });
    return [
      db.isOpen,
      attempt(() => db.exec('')),
      db.open(),
      attempt(() => db.open()),
      db.close(),
      attempt(() => db.close()),
      db[Symbol.dispose](),
      db.open(),
      db.isOpen,
    ];
  },
  ({ db, attempt }) => {
    db.close();
    return [
      'prepare',
      'exec',
      'function',
      'aggregate',
      'location',
      'createTagStore',
      'serialize',
      'deserialize',
      'setAuthorizer',
      'enableDefensive',
      'loadExtension',
    ].map((method) => attempt(() => db[method]('x')));
  },
  ({ db, attempt }) => {
    db.close();
    return [attempt(() => db.isTransaction), attempt(() => db.limits.length)];
  },
  ({ driver }) =>
    openSample(driver, ':memory:', { enableForeignKeyConstraints: false }).exec('INSERT INTO child VALUES (9, 9)'),
  ({ driver }) =>
    openSample(driver, ':memory:', { enableDoubleQuotedStringLiterals: true }).prepare('SELECT "x" AS x').get(),
  ({ driver }) =>
    openSample(driver, ':memory:', { readBigInts: true, returnArrays: true }).prepare('SELECT * FROM t').all(),
  ({ db, attempt }) => [db.location(), db.location('temp'), db.location('nowhere'), attempt(() => db.location(1))],
  ({ db }) => ({ ...db.limits, length: 0, sqlLength: 0 }),
  ({ db, attempt }) =>
    [5, -1, 0.5, '1', Number.POSITIVE_INFINITY].map((value) =>
      attempt(() => {
        db.limits.column = value;
        return db.limits.column;
      }),
    ),
  ({ driver, attempt }) =>
    [1, { column: 0.5 }, { column: -1 }, { attach: 2 }].map((limits) =>
      attempt(() => new driver.DatabaseSync(':memory:', { limits }).limits.attach),
    ),
  ({ db, attempt }) => [
    attempt(() => db.loadExtension('x')),
    attempt(() => db.enableLoadExtension(true)),
    attempt(() => db.enableLoadExtension(1)),
    db.enableLoadExtension(false),
    attempt(() => db.enableDefensive(1)),
  ],
  ({ db, attempt }) =>
    [true, false].map((active) => {
      db.enableDefensive(active);
      db.exec('PRAGMA writable_schema = ON');
      return attempt(() => db.exec('DELETE FROM sqlite_schema WHERE 0'));
    }),
];

const statements = [
  ({ db, attempt }) => [
    attempt(() => db.exec()),
    attempt(() => db.prepare(1)),
    attempt(() => db.prepare('SELECT 1', 1)),
  ],
  ({ db, attempt }) => FLAGS.slice(5, 9).map((flag) => attempt(() => db.prepare('SELECT 1', { [flag]: 1 }))),
  ({ db }) => db.prepare('SELECT id FROM t', { readBigInts: true, returnArrays: true }).get(),
  ({ db, attempt }) => FAILURES.map((sql) => attempt(() => db.prepare(sql).all())),
  ({ db, attempt }) => FAILURES.map((sql) => attempt(() => db.exec(sql))),
  ({ db }) => [db.exec('BEGIN; SELECT ?; DELETE FROM child'), db.isTransaction],
  ({ db }) => {
    const statement = db.prepare(' SELECT 1 AS x ; SELEC 2');
    return [statement.sourceSQL, statement.all(), Object.keys(statement)];
  },
  ({ db, attempt }) => [attempt(() => db.prepare('').run()), attempt(() => db.prepare('-- nothing').all())],
  ({ db }) => db.prepare('SELECT * FROM t').all(),
  ({ db }) => [db.prepare('SELECT * FROM t').get(), db.prepare('SELECT * FROM t WHERE 0').get()],
  ({ db }) => db.prepare('SELECT 1 AS a, 2 AS a, 3 AS __proto__').get(),
  ({ db }) => [
    db.prepare('DELETE FROM child').get(),
    db.prepare('DELETE FROM child').all(),
    [...db.prepare('DELETE FROM child').iterate()],
  ],
  ({ db }) =>
    [
      "INSERT INTO t (name) VALUES ('d'), ('e')",
      'SELECT 1',
      'CREATE TABLE u (x)',
      'INSERT INTO u VALUES (1) RETURNING x',
    ].map((sql) => db.prepare(sql).run()),
  ({ db }) => db.prepare("INSERT INTO t VALUES (9007199254740993, 'z', 0, 0)").run(),
  ({ db }) => db.prepare("INSERT INTO t VALUES (9007199254740993, 'z', 0, 0)", { readBigInts: true }).run(),
  ({ db }) => db.prepare('SELECT 9007199254740992').get(),
  ({ db }) => db.prepare('SELECT name AS n, score + 1, rowid FROM t').columns(),
  ({ db, attempt }) =>
    SETTERS.flatMap((setter) => [
      attempt(() => db.prepare('SELECT 1')[setter](1)),
      db.prepare('SELECT 1')[setter](true),
    ]),
  ({ db }) => {
    const statement = db.prepare('SELECT id, score FROM t');
    statement.setReadBigInts(true);
    const first = statement.get();
    statement.setReturnArrays(true);
    return [first, statement.all(), [...statement.iterate()]];
  },
  ({ db }) => {
    const statement = db.prepare('SELECT * FROM child');
    db.exec('ALTER TABLE child ADD z DEFAULT 1');
    return statement.all();
  },
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT 1');
    db.close();
    db.open();
    return [
      ...['run', 'get', 'all', 'iterate', 'columns', ...SETTERS].map((method) => attempt(() => statement[method]())),
      attempt(() => statement.sourceSQL),
      attempt(() => statement.expandedSQL),
    ];
  },
];

const parameters = [
  ({ db, attempt }) =>
    INPUTS.map((input) =>
      attempt(() => db.prepare('SELECT ?1, typeof(?2) AS type, ?2 AS value', { readBigInts: true }).get(0, input)),
    ),
  ({ db }) => db.prepare('SELECT ? AS a, ? AS b, :c AS c').get(1),
  ({ db }) => db.prepare('SELECT ?').get(1, 2),
  ({ db }) => db.prepare('SELECT ?2 AS a, ?1 AS b').get(1, 2),
  ({ db }) => db.prepare('SELECT :a AS a, ? AS b, $c AS c, @d AS d').get({ ':a': 1, c: 3, '@d': 4 }, 2),
  ({ db }) => db.prepare('SELECT :a AS a').get(1),
  ({ db }) => db.prepare('SELECT :a AS a').get({ a: undefined }),
  ({ db }) => db.prepare('SELECT ? AS a').get([1]),
  ({ db }) => db.prepare('SELECT ? AS a').get(new Date(0)),
  ({ db }) => db.prepare('SELECT :a AS a').get({ a: 1, b: 2 }),
  ({ db }) => db.prepare('SELECT :a AS a', { allowUnknownNamedParameters: true }).get({ a: 1, b: 2 }),
  ({ db }) => db.prepare('SELECT :a AS a', { allowBareNamedParameters: false }).get({ a: 1 }),
  ({ db }) => db.prepare('SELECT :a, $a').get({ a: 1 }),
  ({ db }) => {
    const statement = db.prepare('SELECT ?, :a, ?, ?, ?');
    const before = statement.expandedSQL;
    statement.get({ a: "it's" }, 1, 2n, Buffer.from([171]));
    return [before, statement.expandedSQL];
  },
];

const iterators = [
  ({ db }) => {
    const rows = db.prepare('SELECT id FROM t WHERE id < 3').iterate();
    return [rows.next(), rows.next(), rows.next(), rows.next(), rows[Symbol.iterator]() === rows];
  },
  ({ db }) => {
    const rows = db.prepare('SELECT id FROM t').iterate();
    return [rows.next(), rows.return(), rows.next()];
  },
  ({ db, attempt }) => {
    const statement = db.prepare('SELECT id FROM t');
    const rows = statement.iterate();
    return [rows.next(), statement.get(), attempt(() => rows.next())];
  },
  ({ db }) => {
    const rows = db.prepare('SELECT id FROM t').iterate();
    rows.next();
    db.close();
    rows.next();
  },
  ({ db }) => {
    for (const { id } of db.prepare('SELECT id FROM t').iterate())
      db.prepare('INSERT INTO child VALUES (?, 0)').run(id);
    return db.prepare('SELECT count(*) FROM child').get();
  },
];

const functions = [
  ({ db, attempt }) =>
    [[1, () => 1], ['f'], ['f', 1, () => 1], ['f', {}, 1]].map((args) => attempt(() => db.function(...args))),
  ({ db, attempt }) => FUNCTION_FLAGS.map((flag) => attempt(() => db.function('f', { [flag]: 1 }, () => 1))),
  ({ db, attempt }) =>
    INPUTS.map((input) => {
      db.function('f', () => input);
      return attempt(() => db.prepare('SELECT f() AS value, typeof(f()) AS type', { readBigInts: true }).get());
    }),
  ({ db }) =>
    [false, true].map((useBigIntArguments) => {
      let seen;
      db.function('f', { varargs: true, useBigIntArguments }, (...args) => {
        seen = args;
      });
      db.exec("SELECT f(1, 1.0, 'a', x'01', NULL)");
      return seen;
    }),
  ({ db }) => {
    db.function('f', (x) => x);
    db.exec('SELECT f(9007199254740993)');
  },
  ({ db }) => {
    db.function('f', (x) => x);
    db.exec('SELECT f(1, 2)');
  },
  ({ db }) => {
    db.function('f', () => {
      throw new RangeError('mine');
    });
    db.exec('SELECT f()');
  },
  ({ db }) => {
    db.function('f', () => db.prepare('SELECT count(*) AS n FROM t').get().n);
    return db.prepare('SELECT f()').get();
  },
  ({ db, attempt }) =>
    [false, true].map((deterministic) => {
      db.function('f', { deterministic }, (x) => x);
      return attempt(() => db.exec('CREATE INDEX i ON t (f(name))'));
    }),
  ({ db }) => {
    db.function('f', { directOnly: true }, () => 1);
    db.exec('CREATE VIEW v AS SELECT f(); SELECT * FROM v');
  },
  ({ db, attempt }) =>
    [
      { step: sum.step },
      { start: 0 },
      { ...sum, inverse: 1 },
      { ...sum, varargs: 1 },
      { ...sum, directOnly: 1 },
      { ...sum, useBigIntArguments: 1 },
    ].map((options) => attempt(() => db.aggregate('f', options))),
  ({ db }) => {
    db.aggregate('f', sum);
    return db.prepare('SELECT f(id), f(id) FILTER (WHERE 0), typeof(f(id)) FROM t').get();
  },
  ({ db }) => {
    db.aggregate('f', { start: () => [], step: (list, x) => [...list, x], result: (list) => list.join() });
    return db.prepare('SELECT f(name) FROM t GROUP BY id > 1').all();
  },
  ({ db }) => {
    db.aggregate('f', { start: 0, step: (_total, _x) => {} });
    return db.prepare('SELECT f(id) FROM t').all();
  },
  ({ db }) => {
    db.aggregate('f', { ...sum, inverse: (total, x) => total - x });
    return db.prepare('SELECT f(id) OVER (ROWS 1 PRECEDING) AS s FROM t').all();
  },
  ({ db }) => {
    db.aggregate('f', sum);
    db.exec('SELECT f(id) OVER () FROM t');
  },
  ({ db }) => db.setAuthorizer(1),
  ({ db }) => {
    const seen = [];
    db.setAuthorizer((...args) => {
      seen.push(args);
      return 0;
    });
    db.exec('SELECT name FROM t');
    return seen;
  },
  ({ db, attempt }) =>
    [1, 2, 3, 'x'].map((verdict) => {
      db.setAuthorizer((action) => (action === 20 ? verdict : 0));
      return attempt(() => db.prepare('SELECT name FROM t').get());
    }),
  ({ db }) => {
    db.setAuthorizer(() => 1);
    db.setAuthorizer(null);
    return db.prepare('SELECT 1').get();
  },
];

const tagStores = [
  ({ db }) => {
    const sql = db.createTagStore();
    return [
      sql.run`INSERT INTO t (name) VALUES (${'d'})`,
      sql.get`SELECT id FROM t WHERE name = ${'d'}`,
      sql.all`SELECT ${1} AS a, ${'b'} AS b`,
      [...sql.iterate`SELECT 1`],
      sql.size,
      sql.capacity,
      sql.db === db,
      sql.clear(),
      sql.size,
    ];
  },
  ({ db }) => {
    const sql = db.createTagStore(2);
    return [sql.get`SELECT 1`, sql.get`SELECT 2`, sql.get`SELECT 3`, sql.size];
  },
  ({ db }) => db.createTagStore().get('SELECT 1'),
  ({ db }) => db.createTagStore().get`SELECT ${{ a: 1 }}`,
  ({ db }) => db.createTagStore().get`SELECT * FROM nowhere`,
  ({ db }) => {
    const sql = db.createTagStore();
    db.close();
    return sql.get`SELECT 1`;
  },
];

const copies = [
  ({ db, attempt }) => [db.serialize().length, db.serialize().constructor.name, attempt(() => db.serialize(1))],
  ({ driver, db }) => {
    const copy = new driver.DatabaseSync(':memory:');
    copy.function('f', () => 7);
    copy.deserialize(db.serialize());
    return copy.prepare('SELECT count(*), f() FROM t').get();
  },
  ({ db, attempt }) =>
    [['x'], [new Uint8Array(0)], [db.serialize(), 1], [db.serialize(), { dbName: 1 }]].map((args) =>
      attempt(() => db.deserialize(...args)),
    ),
  ({ db }) => {
    const statement = db.prepare('SELECT 1');
    db.deserialize(db.serialize());
    statement.get();
  },
  ({ db }) => {
    db.exec("ATTACH ':memory:' AS other");
    db.deserialize(db.serialize(), { dbName: 'other' });
    return db.prepare('SELECT count(*) FROM other.t').get();
  },
  async ({ driver, db, path }) => [
    await driver.backup(db, path),
    new driver.DatabaseSync(path).prepare('SELECT count(*) FROM t').get(),
  ],
  async ({ driver, db, path }) => {
    const seen = [];
    await driver.backup(db, pathToFileURL(path), { rate: 1, progress: (progress) => seen.push(progress) });
    return seen;
  },
  ({ driver, db, path }) =>
    driver.backup(db, path, {
      rate: 1,
      progress() {
        throw new RangeError('mine');
      },
    }),
  ({ driver, db, path, attempt }) =>
    [
      [],
      [db],
      [db, path, 1],
      [db, path, { rate: 'x' }],
      [db, path, { source: 1 }],
      [db, path, { target: 1 }],
      [db, path, { progress: 1 }],
    ].map((args) => attempt(() => driver.backup(...args))),
  ({ driver, db, path }) => driver.backup(db, path, { source: 'nowhere' }),
  ({ driver, db, path }) => driver.backup(db, path, { target: 'nowhere' }),
  ({ driver, db, path }) => driver.backup(db, `${path}/missing/x.db`),
  ({ driver, db, path, attempt }) => {
    db.close();
    return attempt(() => driver.backup(db, path));
  },
];

export const calls = [...opening, ...statements, ...parameters, ...iterators, ...functions, ...tagStores, ...copies];
