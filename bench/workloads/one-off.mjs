// Work that is done once, where the cost is in reading and planning the SQL.
import { CUSTOMERS, customerRows, ORDER_COLUMNS, orderRows } from '../dataset.mjs';
import { allRows } from '../engines.mjs';

const SCRIPT_BYTES = 600_000;

const STATEMENTS = [
  (id, tag) => `SELECT name, email AS ${tag} FROM customers WHERE id = ${id}`,
  (id, tag) => `SELECT ${tag}.code, c.city FROM orders ${tag} JOIN customers c ON c.id = customer_id
    WHERE ${tag}.id = ${id}`,
  (id, tag) => `SELECT status, count(*) AS ${tag} FROM orders WHERE id BETWEEN ${id} AND ${id + 5}
    GROUP BY status ORDER BY 2 DESC, 1 LIMIT 3`,
];

/** As a dump has it: one INSERT for each row, in one transaction. */
function buildScript() {
  const literal = (value) => (typeof value === 'string' ? `'${value}'` : value);
  const insert = (table, row) => `INSERT INTO ${table} VALUES(${row.map(literal)});\n`;
  let script = `BEGIN;
    CREATE TABLE people(id INTEGER PRIMARY KEY, name TEXT, email TEXT UNIQUE, city TEXT, account INTEGER);
    CREATE TABLE sales(${ORDER_COLUMNS});\n`;
  for (const row of customerRows(1000)) script += insert('people', row);
  for (const row of orderRows(SCRIPT_BYTES)) {
    if (script.length >= SCRIPT_BYTES) break;
    script += insert('sales', row);
  }
  return `${script}CREATE INDEX sales_customer ON sales(customer_id); COMMIT;`;
}

function newStatements(name, tagOf) {
  return {
    kind: 'one-off',
    name,
    setUp(db) {
      let serial = 0;
      return {
        run() {
          let rowCount = 0;
          for (let i = 0; i < 900; i++, serial++) {
            rowCount += allRows(db, STATEMENTS[i % 3](1 + ((serial * 37) % CUSTOMERS), tagOf(serial))).length;
          }
          return rowCount;
        },
      };
    },
  };
}

export const ONE_OFF = [
  // A new name in each text defeats any cache, even one that ignores literals.
  newStatements('statement never seen before', (serial) => `t${serial}`),
  newStatements('statement with new literals', () => 't'),
  {
    kind: 'one-off',
    name: '600 KB script',
    setUp(db) {
      const script = buildScript();
      return {
        before: () => db.exec('DROP TABLE IF EXISTS people; DROP TABLE IF EXISTS sales'),
        run: () => db.exec(script),
        answer: () => allRows(db, 'SELECT count(*) AS n, total(amount) AS total, max(note) AS note FROM sales'),
      };
    },
  },
];
