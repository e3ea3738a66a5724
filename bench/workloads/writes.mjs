// Each run starts from a fresh table, and its time includes the commit.
import { insertAll, inTransaction, ORDER_COLUMNS, orderRows, seededRandom } from '../dataset.mjs';
import { allRows } from '../engines.mjs';

const ROWS = 50_000;
const rows = [...orderRows(ROWS)];
const random = seededRandom(5);
const ids = Array.from({ length: 20_000 }, () => 1 + random(ROWS));

const FILL = `INSERT INTO work SELECT * FROM orders WHERE id <= ${ROWS};`;
const CODE_INDEX = 'CREATE UNIQUE INDEX work_code ON work(code);';
const CUSTOMER_INDEX = 'CREATE INDEX work_customer ON work(customer_id);';

function write(name, preparation, run) {
  return {
    kind: 'writes',
    name,
    setUp: (db) => ({
      before: () => db.exec(`DROP TABLE IF EXISTS work; CREATE TABLE work(${ORDER_COLUMNS}); ${preparation}`),
      run: () => run(db),
      answer: () => [
        allRows(db, 'SELECT count(*) AS n, total(id * quantity) AS a, total(amount) AS b, max(code) AS c FROM work'),
        allRows(db, "SELECT id FROM work WHERE code BETWEEN '4' AND '41' ORDER BY code"),
      ],
    }),
  };
}

function runEach(db, sql, calls) {
  const statement = db.prepare(sql);
  for (const params of calls) statement.run(params);
  statement.free();
}

const batch = (sql, calls) => (db) => inTransaction(db, () => runEach(db, sql, calls));
const INSERT = 'INSERT INTO work VALUES (?, ?, ?, ?, ?, ?, ?)';

export const WRITES = [
  write('bulk insert', '', (db) => insertAll(db, 'work', rows)),
  write('bulk insert, two indexes', CODE_INDEX + CUSTOMER_INDEX, (db) => insertAll(db, 'work', rows)),
  write(
    'update by rowid',
    FILL,
    batch(
      'UPDATE work SET quantity = quantity + 1, status = ? WHERE id = ?',
      ids.map((id) => ['shipped', id]),
    ),
  ),
  write('update by scan', FILL, (db) => db.exec('UPDATE work SET amount = amount * 1.1 WHERE quantity > 10')),
  write(
    'delete by rowid',
    FILL + CUSTOMER_INDEX,
    batch(
      'DELETE FROM work WHERE id = ?',
      ids.map((id) => [id]),
    ),
  ),
  write('delete by scan', FILL + CUSTOMER_INDEX, (db) => db.exec('DELETE FROM work WHERE quantity > 10')),
  write(
    'upsert',
    CODE_INDEX,
    batch(
      `${INSERT} ON CONFLICT (code) DO UPDATE SET quantity = quantity + excluded.quantity`,
      ids.map((id) => [null, ...rows[id % 10_000].slice(1)]),
    ),
  ),
  write('one commit per row', '', (db) => runEach(db, INSERT, rows.slice(0, 200))),
  write('CREATE INDEX', FILL, (db) => db.exec(CODE_INDEX + CUSTOMER_INDEX)),
];
