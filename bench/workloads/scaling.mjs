// Work whose time should grow in step with the number of rows. Each step follows from the one before.
import { insertAll, ORDER_COLUMNS, orderRows } from '../dataset.mjs';
import { allRows } from '../engines.mjs';

/** With `noteRepeats`, rows are wider. */
export function sizedSteps(rowCount, noteRepeats = 1) {
  function* rows() {
    for (const row of orderRows(rowCount)) yield row.with(6, row[6].repeat(noteRepeats));
  }
  const query = (name, sql) => ({ name, setUp: (db) => ({ run: () => allRows(db, sql) }) });
  return [
    {
      name: 'load',
      setUp: (db) => ({
        before: () => db.exec(`DROP TABLE IF EXISTS sized; CREATE TABLE sized(${ORDER_COLUMNS})`),
        run: () => insertAll(db, 'sized', rows()),
        answer: () => allRows(db, 'SELECT count(*) AS n FROM sized'),
      }),
    },
    query('scan', 'SELECT total(amount) AS total, max(note) AS note FROM sized WHERE quantity > 5'),
    query('sort', `SELECT id, note FROM sized ORDER BY code LIMIT -1 OFFSET ${rowCount - 1}`),
    query(
      'group',
      'SELECT count(*) AS n, max(m) AS m FROM (SELECT max(note) AS m FROM sized GROUP BY substr(code, 1, 6))',
    ),
    {
      name: 'index',
      setUp: (db) => ({
        before: () => db.exec('DROP INDEX IF EXISTS sized_code'),
        run: () => db.exec('CREATE INDEX sized_code ON sized(code, note)'),
        answer: () => allRows(db, 'SELECT max(code) AS code FROM sized'),
      }),
    },
  ];
}
