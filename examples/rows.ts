// Reading rows: by `get`, through a function, by a shape, and one at a time.
import { Connection, t } from 'slight-ts';

using db = Connection.openInMemory();
db.executeBatch(`
  CREATE TABLE user (id INTEGER PRIMARY KEY, name TEXT NOT NULL, age INTEGER);
  INSERT INTO user (name, age) VALUES ('Alice', 30), ('Bob', NULL);
`);
const everyone = db.prepare('SELECT id, name, age FROM user ORDER BY id');

for (const row of everyone.query()) console.log(row.get(0), row.get('name', t.text));

const shouts = everyone.query().map((row) => row.get('name', t.text).toUpperCase());
console.log(shouts.toArray());

// Each user has the type { name: string; age: number | null }.
for (const user of everyone.query().as({ name: t.text, age: t.optional(t.int) })) console.log(user);

console.log(db.oneRow('SELECT count(*) FROM user', [], t.int), 'users');
