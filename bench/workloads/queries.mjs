// A workload's `setUp(db)` gives `run`, which is timed and returns the answer. It may also give `before`, which puts
// things back before each run, and `answer`, for work whose result is in the database.
import { CUSTOMERS, emailOf, ORDERS, seededRandom } from '../dataset.mjs';
import { WASM } from '../engines.mjs';

function query(kind, name, sql, define = () => {}) {
  return {
    kind,
    name,
    setUp(db) {
      define(db);
      const statement = db.prepare(sql);
      return { run: () => statement.all([]) };
    },
  };
}

/** Runs one statement `count` times with random parameters, adding up a number from each result. */
function repeated(name, count, sql, parameters, read) {
  const random = seededRandom(4);
  const calls = Array.from({ length: count }, () => parameters(random));
  return {
    kind: 'reads',
    name,
    setUp(db) {
      const statement = db.prepare(sql);
      return { run: () => calls.reduce((sum, params) => sum + read(statement, params), 0) };
    },
  };
}

const MANY_ROWS = 'SELECT id, code, status, quantity, amount FROM orders WHERE id <= 50000';

export const READS = [
  repeated(
    'one row by rowid',
    10_000,
    'SELECT * FROM orders WHERE id = ?',
    (random) => [1 + random(ORDERS)],
    (statement, params) => statement.get(params).quantity,
  ),
  repeated(
    'one row by text index',
    10_000,
    'SELECT * FROM customers WHERE email = ?',
    (random) => [emailOf(1 + random(CUSTOMERS))],
    (statement, params) => statement.get(params).id,
  ),
  repeated(
    '100-row range',
    300,
    'SELECT * FROM orders WHERE id BETWEEN ? AND ?',
    (random) => [1 + random(ORDERS - 100)].flatMap((first) => [first, first + 99]),
    (statement, params) => statement.all(params)[99].quantity,
  ),
  query('reads', '50,000 rows by all', MANY_ROWS),
  {
    kind: 'reads',
    name: '50,000 rows by iterator',
    setUp(db) {
      const statement = db.prepare(MANY_ROWS);
      const types = { id: 'int', code: 'text', status: 'text', quantity: 'int', amount: 'float64' };
      return {
        run() {
          let sum = 0;
          for (const row of statement.iterate([], types)) sum += row.amount + row.code.length;
          return sum;
        },
      };
    },
  },
];

export const ANALYSIS = Object.entries({
  'filter and sum': "SELECT count(*) AS n, sum(amount) AS total FROM orders WHERE quantity > 5 AND status <> 'new'",
  'GROUP BY, few groups': 'SELECT status, count(*) AS n, avg(amount) AS mean FROM orders GROUP BY status',
  'GROUP BY, many groups': 'SELECT customer_id, count(*) AS n, sum(amount) AS total FROM orders GROUP BY customer_id',
  'join with an index': `SELECT count(*) AS n, sum(amount) AS total FROM orders JOIN customers c ON c.id = customer_id
    WHERE city <> 'Oslo'`,
  'join without an index': `SELECT count(*) AS n, sum(amount) AS total FROM orders JOIN customers ON account = customer_id
    WHERE city <> 'Oslo'`,
  'full sort': 'SELECT id, code FROM orders ORDER BY amount, code',
  'top 10': 'SELECT * FROM orders ORDER BY amount DESC, id LIMIT 10',
  DISTINCT: 'SELECT DISTINCT note FROM orders',
  window: `SELECT max(running) AS most, sum(place) AS places FROM (
    SELECT sum(quantity) OVER w AS running, rank() OVER w AS place FROM orders
    WINDOW w AS (PARTITION BY customer_id ORDER BY id))`,
  'recursive CTE': `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
    SELECT sum(i % 7) AS total FROM n`,
  LIKE: "SELECT count(*) AS n FROM orders WHERE note LIKE '%maple%o%'",
  'JSON extraction': "SELECT sum(body ->> '$.score') AS total FROM events WHERE body ->> '$.user.city' = 'Lima'",
}).map(([name, sql]) => query('analysis', name, sql));

const defineSums = (db) => db.defineSums();

export const CALLBACKS = [
  query('callbacks', 'scalar callback', 'SELECT total(halve(amount)) AS total FROM orders', (db) => db.defineHalve()),
  query('callbacks', 'aggregate callback', 'SELECT my_sum(quantity) AS total FROM orders', defineSums),
  {
    ...query(
      'callbacks',
      'window callback',
      `SELECT max(recent) AS most FROM (
        SELECT moving_sum(quantity) OVER (ORDER BY id ROWS 9 PRECEDING) AS recent FROM orders)`,
      defineSums,
    ),
    unsupportedBy: WASM,
  },
];
