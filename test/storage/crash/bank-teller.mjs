// Moves money for ever, and writes the number of each transfer to its log once COMMIT has returned.
import { openSync, writeSync } from 'node:fs';
import { Connection } from '../../../dist/index.js';

const [path, logPath, journalMode] = process.argv.slice(2);
const log = openSync(logPath, 'a');
const db = Connection.open(path, { busyTimeout: 60_000 });
db.executeBatch(`PRAGMA cache_size = 10; PRAGMA journal_mode = ${journalMode}`);
const total = db.prepare('SELECT sum(balance) FROM account');
const pay = db.prepare('UPDATE account SET balance = balance + ? WHERE id = ?');
const below = (limit) => Math.floor(Math.random() * limit);
const expected = total.oneRow().get(0);

for (let first = true; ; first = false) {
  db.execute('BEGIN IMMEDIATE');
  // Now and then a transaction is large enough to spill.
  for (let count = below(8) === 0 ? 40 : 1; count > 0; count--) {
    const amount = below(100);
    pay.execute([-amount, 1 + below(200)]);
    pay.execute([amount, 1 + below(200)]);
  }
  const transfer = db.prepare('INSERT INTO transfer (teller) VALUES (?)').insert([process.pid]);
  db.execute('COMMIT');
  writeSync(log, `${transfer}|${process.pid}\n`);
  if (total.oneRow().get(0) !== expected) throw new Error('the total has changed');
  if (first) writeSync(1, 'working\n');
}
