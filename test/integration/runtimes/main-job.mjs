// The work that every runtime must do: load rows, query them, change them, and fail cleanly.

export const EXPECTED = {
  top: [
    { name: 'café 9', total: 18_000, place: 1 },
    { name: 'café 8', total: 16_000, place: 2 },
  ],
  halved: 2.5,
  big: '9007199254740993',
  error: 'SQLITE_CONSTRAINT_FOREIGNKEY',
  left: 10_000,
  integrity: 'ok',
};

export function mainJob({ Connection, t }, path = ':memory:') {
  const db = Connection.open(path);
  db.executeBatch(`
    CREATE TABLE shop (id INTEGER PRIMARY KEY, name TEXT UNIQUE);
    CREATE TABLE sale (shop INTEGER REFERENCES shop, amount INTEGER);
    CREATE INDEX sale_by_shop ON sale (shop);
    INSERT INTO shop SELECT value, 'café ' || value FROM generate_series(0, 9);
  `);
  const insert = db.prepare('INSERT INTO sale VALUES (?, ?)');
  db.withTransaction(() => {
    for (let i = 0; i < 20_000; i++) insert.execute([i % 10, i % 10]);
  });
  const top = db.prepare(`
    SELECT name, sum(amount) AS total, rank() OVER (ORDER BY sum(amount) DESC) AS place
    FROM shop JOIN sale ON shop = id GROUP BY id ORDER BY place LIMIT 2
  `);
  db.createScalarFunction('halve', { nArg: 1 }, (ctx) => ctx.getDouble(0) / 2);
  const outcome = {
    tier: insert.status.tier,
    top: top.all(),
    halved: db.oneRow('SELECT halve(5)', [], t.float64),
    big: String(db.oneRow('SELECT ? + 1', [2n ** 53n], t.value)),
  };
  try {
    insert.execute([99, 0]);
  } catch (error) {
    outcome.error = error.code;
  }
  db.execute('DELETE FROM sale WHERE shop % 2');
  const tx = db.transaction();
  db.execute('DELETE FROM sale');
  tx[Symbol.dispose]();
  const copy = Connection.deserialize(db.serialize());
  db.close();
  return {
    ...outcome,
    left: copy.oneRow('SELECT count(*) FROM sale', [], t.int),
    integrity: copy.pragmaValue('integrity_check'),
  };
}
