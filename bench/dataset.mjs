// The seeded data that the workloads run on: a shop's customers and orders, and some JSON events.

export const ORDERS = 100_000;
export const CUSTOMERS = 10_000;
const EVENTS = 20_000;

const WORDS = 'amber brisk cedar delta ember fjord grove haven ivory jolly kiosk lunar maple noble ocean piano'.split(
  ' ',
);
const CITIES = 'Lisbon Oslo Kraków Nairobi Lima Osaka Zürich Austin Perth Dublin Quito Hanoi'.split(' ');
const STATUSES = ['new', 'paid', 'packed', 'shipped', 'returned'];

export const ORDER_COLUMNS = `id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL, code TEXT NOT NULL, status TEXT,
  quantity INTEGER, amount REAL, note TEXT`;

/** Gives whole numbers from 0 up to a limit, the same ones for the same seed. */
export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

export function emailOf(id) {
  return `${WORDS[id % WORDS.length]}.${(id * 7919) % 100_003}@example.com`;
}

/** Rows for ORDER_COLUMNS. Their codes are distinct, and in no order. */
export function* orderRows(count) {
  const random = seededRandom(1);
  const pick = (list) => list[random(list.length)];
  for (let id = 1; id <= count; id++) {
    const code = (Math.imul(id, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0');
    const note = `${pick(WORDS)} ${pick(WORDS)} ${pick(WORDS)}`;
    yield [id, 1 + random(CUSTOMERS), code, pick(STATUSES), 1 + random(20), random(100_000) / 100, note];
  }
}

export function* customerRows(count) {
  const random = seededRandom(2);
  for (let id = 1; id <= count; id++) {
    yield [id, `${WORDS[random(16)]} ${WORDS[random(16)]}`, emailOf(id), CITIES[random(CITIES.length)], id];
  }
}

function* eventRows(count) {
  const random = seededRandom(3);
  for (let id = 1; id <= count; id++) {
    const user = { id: random(CUSTOMERS), city: CITIES[random(CITIES.length)] };
    yield [id, JSON.stringify({ kind: STATUSES[random(5)], tags: [WORDS[random(16)]], user, score: random(100) })];
  }
}

export function inTransaction(db, work) {
  db.exec('BEGIN');
  work();
  db.exec('COMMIT');
}

export function insertAll(db, table, rows) {
  let insert;
  inTransaction(db, () => {
    for (const row of rows) {
      insert ??= db.prepare(`INSERT INTO ${table} VALUES (${row.map(() => '?')})`);
      insert.run(row);
    }
  });
  insert?.free();
}

export function loadDataset(db) {
  db.exec(`CREATE TABLE customers(id INTEGER PRIMARY KEY, name TEXT, email TEXT UNIQUE, city TEXT, account INTEGER);
    CREATE TABLE orders(${ORDER_COLUMNS});
    CREATE TABLE events(id INTEGER PRIMARY KEY, body TEXT)`);
  insertAll(db, 'customers', customerRows(CUSTOMERS));
  insertAll(db, 'orders', orderRows(ORDERS));
  insertAll(db, 'events', eventRows(EVENTS));
}
