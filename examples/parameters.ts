// Positional and named parameters.
import { Connection } from 'slight-ts';

using db = Connection.openInMemory();
db.execute('CREATE TABLE user (id INTEGER PRIMARY KEY, name TEXT NOT NULL, joined TEXT)');

db.execute('INSERT INTO user (name) VALUES (?)', ['Alice']);
db.execute('INSERT INTO user (name, joined) VALUES (:name, :joined)', {
  name: 'Bob',
  joined: new Date('2024-05-01T09:30Z'),
});

const insert = db.prepare('INSERT INTO user (name) VALUES (?1)');
console.log('Carol has id', insert.insert(['Carol']));

console.log(db.prepare('SELECT name, joined FROM user WHERE id = $id').first({ id: 2 }));
