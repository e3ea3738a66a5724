// A table-valued function from a generator, joined to a stored table.
import { Connection } from 'slight-ts';

using db = Connection.openInMemory();
db.executeBatch(`
  CREATE TABLE line (text TEXT);
  INSERT INTO line VALUES ('to be or not'), ('to be');
`);

db.createModule('words', {
  columns: ['word'],
  parameters: ['sentence'],
  *rows(sentence) {
    for (const word of String(sentence).split(' ')) yield [word];
  },
});

const repeated = db.prepare('SELECT word, count(*) AS times FROM line, words(text) GROUP BY word HAVING times > 1');
console.log(repeated.all());
