import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';

test.each([
  ['LIKE', 'NOCASE', ['ab%', 'A%', '%b', '_b%', '', 'ab', 'a~%', '@%', 'Z%', null, 12]],
  ['GLOB', 'BINARY', ['ab*', 'A*', '*b', '[a]*', '', null]],
])('%s with a parameter finds through an index what a scan finds', (operator, collation, patterns) => {
  using db = Connection.openInMemory();
  db.executeBatch(`
    CREATE TABLE word(w TEXT COLLATE ${collation}, n);
    CREATE INDEX by_w ON word(w);
    INSERT INTO word(w) VALUES ('ab'), ('ABc'), ('ac'), ('b'), (''), (NULL), (x'6162'), ('12'), ('a~'), ('@'), ('zz'), ('[')`);
  const sql = (hint) => `SELECT rowid, n FROM word ${hint} WHERE w ${operator} ? ORDER BY +rowid`;
  expect(JSON.stringify(db.prepare(`EXPLAIN QUERY PLAN ${sql('')}`).all([null]))).toContain('by_w');
  for (const pattern of patterns) {
    expect(db.prepare(sql('')).all([pattern]), String(pattern)).toEqual(db.prepare(sql('NOT INDEXED')).all([pattern]));
  }
});
