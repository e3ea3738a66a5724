import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { TIERS } from '../support/answers.ts';
import { expectSameAsSqlite } from './same-as-sqlite.ts';

const count = (n) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${n})`;
const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));

const VALUES = [
  ...['NULL', '0', '1', '-1', '127', '-128', '32767', '-32769', '8388608', '2147483647', '-2147483648', '4294967296'],
  ...[
    '9007199254740991',
    '9007199254740993',
    '-9223372036854775808',
    '0.5',
    '-0.5',
    '2.0',
    '1e-20',
    '1e300',
    '5e-324',
    '-3e-308',
  ],
  ...["''", "'1'", "'1.0'", "'a'", "'é'", "'😀'", 'char(65535)', "x''", "x'31'"],
];

test('the fast paths of operators give what the rules do', () => {
  const operators = ['+', '-', '*', '/', '%', '=', '<>', '<', '>=', 'IS', 'AND', 'OR'];
  expectSameAsSqlite([
    'CREATE TABLE t(b, n NUMERIC, s TEXT, r REAL)',
    `INSERT INTO t VALUES ${VALUES.map((value) => `(${times(4, () => value)})`)}`,
    'SELECT * FROM t',
    `SELECT ${operators.map((operator) => `x.b ${operator} y.b`)} FROM t x CROSS JOIN t y`,
    ...['1', '0.5', "'1'", "'a'", 'y.b', 'y.n'].flatMap((right) =>
      ['b', 'n', 's', 'r'].map((left) => {
        const tests = ['=', '<', '>='].map((operator) => `x.${left} ${operator} ${right}`);
        return `SELECT ${tests}, ${tests.map((each) => `iif(${each}, 'y', 'n')`)} FROM t x CROSS JOIN t y`;
      }),
    ),
  ]);
});

test('text that is compared on its page compares as a string does', () => {
  const texts = ["''", "'a'", "'ab'", "'é'", "'aé'", "'😀'", 'char(65535)', '1', 'NULL'];
  expectSameAsSqlite([
    'CREATE TABLE t(b, s TEXT)',
    `INSERT INTO t VALUES ${[...VALUES, ...texts].map((value) => `(${value}, ${value})`)}`,
    ...texts.map((text) => `SELECT b = ${text}, b IS NULL, s < ${text}, ${text} <= s, s IS s FROM t`),
    'CREATE TABLE pairs AS SELECT x.s AS p, y.s AS q FROM t x CROSS JOIN t y',
    'SELECT p < q, p = q FROM pairs',
    ...texts.map((text) => `SELECT rowid FROM t WHERE s >= ${text} AND s <> b`),
  ]);
});

test('a column that repeats its texts reads back each one', () => {
  const db = Connection.openInMemory({ compile: 'always' });
  const texts = times(14, (length) =>
    times(length + 1, (i) => 'x'.repeat(length).split('').toSpliced(i, 1, 'é').join('')),
  ).flat();
  const rows = [...times(2000, (i) => texts[i % texts.length]), ...times(5000, (i) => `${i}`), ...texts];
  db.execute('CREATE TABLE t AS SELECT value FROM json_each(?)', [JSON.stringify(rows)]);
  expect(
    db
      .prepare('SELECT value FROM t')
      .all()
      .map((row) => row.value),
  ).toEqual(rows);
});

test('records of unusual shapes are decoded', () => {
  expectSameAsSqlite([
    'CREATE TABLE t(a, b)',
    `INSERT INTO t VALUES ${[0, 57, 58, 5000, 8185, 8186, 70_000].map((size) => `(printf('%.*c', ${size}, 'x'), ${size})`)}`,
    "ALTER TABLE t ADD COLUMN c DEFAULT 'old'",
    "INSERT INTO t VALUES (1, 2, 'new')",
    'SELECT length(a), b FROM t',
    'SELECT b, c FROM t',
    `CREATE TABLE wide(${times(200, (i) => `c${i}`)})`,
    `INSERT INTO wide VALUES (${times(200, (i) => i * 1000)})`,
    'SELECT c1, c3 FROM wide',
    'SELECT c1, c199 FROM wide',
  ]);
});

test('programs too long for one function run on both tiers', () => {
  expectSameAsSqlite([
    `SELECT sum(column1), count(*) FROM (VALUES ${times(3000, (i) => `(${i} + abs(0))`)})`,
    `${count(20)} SELECT CASE i * 37 ${times(700, (i) => `WHEN ${i} THEN i + ${i}`).join(' ')} END FROM n`,
    `${count(3)} ${times(120, (i) => `SELECT i + ${i} FROM n WHERE i > ${i % 3}`).join(' UNION ALL ')}`,
  ]);
});

test('a long first run moves to the compiled tier without starting again', () => {
  const db = Connection.openInMemory();
  let calls = 0;
  db.createScalarFunction('tick', {}, () => ++calls);
  const statement = db.prepare(`${count(100_000)} SELECT sum(tick()) FROM n`);
  expect(statement.oneRow().get(0)).toBe(5_000_050_000);
  expect([calls, statement.status.tier]).toEqual([100_000, 'compiled']);
});

test.each([
  'SELECT a, count(*), max(s) FROM t GROUP BY a',
  'SELECT id / 7, sum(a) FROM t WHERE s <> x GROUP BY id LIMIT 3 OFFSET 50000',
  'SELECT count(*), total(u.a) FROM t LEFT JOIN t u ON u.id = t.id * 2 AND u.s > t.s',
  'SELECT count(*) FROM t WHERE a IN (SELECT a FROM t WHERE id < 9) AND EXISTS (SELECT 1 FROM t u WHERE u.id > t.id)',
  'SELECT id, s FROM t WHERE a + id % 5000 = 1',
])('%s is the same when its loops are compiled part-way', (sql) => {
  const [interpreted, mixed] = ['never', 'auto'].map((compile) => {
    const db = Connection.openInMemory({ compile });
    db.executeBatch(`CREATE TABLE t(id INTEGER PRIMARY KEY, a, s TEXT, x TEXT);
      INSERT INTO t SELECT value, value % 13, 's' || (value % 101), 's7' FROM generate_series(1, 70000)`);
    const statement = db.prepare(sql);
    return { rows: [...statement.query()].map((row) => row.toArray()), tier: statement.status.tier };
  });
  expect(mixed).toEqual({ rows: interpreted.rows, tier: 'compiled' });
});

test('a long loop grows hot over statements that are planned anew, and a short or different one does not', () => {
  const db = Connection.openInMemory();
  db.executeBatch('CREATE TABLE t AS SELECT value AS a, 0 AS b FROM generate_series(1, 40000)');
  let serial = 0;
  const tierOf = (sql) => {
    const statement = db.prepare(`/* not in the cache: ${serial++} */ ${sql}`);
    statement.execute();
    return statement.status.tier;
  };
  const long = times(8, () => tierOf('UPDATE t SET b = b + 1 WHERE a > 10'));
  expect([long[0], long[7]]).toEqual(['interpreted', 'compiled']);
  expect(tierOf('UPDATE t SET b = b + 2 WHERE a > 10')).toBe('interpreted');
  expect(times(70, () => tierOf('UPDATE t SET b = b + 1 WHERE rowid <= 3000'))).not.toContain('compiled');
  expect(db.prepare('SELECT sum(b) AS n FROM t').first()).toEqual({ n: 39_990 * 10 + 70 * 3000 });
});

test('a short statement is compiled once it has run often', () => {
  const statement = Connection.openInMemory().prepare('SELECT ? + 1 AS next');
  expect([statement.first([1]), statement.status.tier]).toEqual([{ next: 2 }, 'interpreted']);
  for (let i = 0; i < 5000; i++) statement.first([i]);
  expect([statement.first([1]), statement.status.tier]).toEqual([{ next: 2 }, 'compiled']);
});

test.each(TIERS)('names and texts stay data with compile: %s', (compile) => {
  const names = ['__proto__', 'constructor', '"]);throw 1//', '\u2028', '\\'];
  const columns = names.map((name) => `'${name}' AS "${name.replaceAll('"', '""')}"`);
  const [row] = Connection.openInMemory({ compile }).prepare(`SELECT ${columns}`).all();
  expect(Object.entries(row)).toEqual(names.map((name) => [name, name]));
  expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
});

test('both tiers count alike', () => {
  const [interpreted, compiled] = TIERS.map((compile) => {
    const db = Connection.openInMemory({ compile });
    db.executeBatch(`CREATE TABLE t AS ${count(50)} SELECT i FROM n`);
    const statement = db.prepare('SELECT i FROM t ORDER BY -i');
    statement.all();
    return statement.status;
  });
  expect(interpreted).toMatchObject({ fullScanSteps: 49, sorts: 1, tier: 'interpreted' });
  expect(compiled).toEqual({ ...interpreted, tier: 'compiled' });
});

test('where the host forbids compiling, everything is interpreted', () => {
  const script = `import { Connection } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url))};
    const statement = Connection.openInMemory({ compile: 'always' }).prepare('${count(50_000)} SELECT count(*) AS n FROM n');
    console.log(statement.first().n + ' ' + statement.status.tier);`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module'];
  expect(execFileSync(process.execPath, [...flags, '-e', script], { encoding: 'utf8' })).toBe('50000 interpreted\n');
});
