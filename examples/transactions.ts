// Transactions roll back unless they are committed. Savepoints nest inside them.
import { Connection, t } from 'slight-ts';

using db = Connection.openInMemory();
db.execute('CREATE TABLE note (text TEXT)');
const add = db.prepare('INSERT INTO note VALUES (?)');
const notes = (): string[] => db.query('SELECT text FROM note').as(t.text).toArray();

{
  using tx = db.transaction();
  tx.conn.execute("INSERT INTO note VALUES ('never committed')");
}
console.log('after the scope:', notes());

{
  using tx = db.transaction();
  add.execute(['first']);
  using savepoint = tx.savepoint();
  add.execute(['a mistake']);
  savepoint.rollback();
  add.execute(['second try']);
  savepoint.commit();
  tx.commit();
}
console.log('after the commit:', notes());
