// Tables large enough to be sampled and hashed, which the small ones of the other property tests never are.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { answerOf } from '../support/answers.ts';
import { Oracle } from '../support/oracle.ts';
import { check } from './check.ts';

const fill = (table, rows, step) => `
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${rows})
  INSERT INTO ${table} SELECT i, nullif(i * ${step} % 1300, 7), i / 2, iif(i % 9, i % 11, NULL), iif(i % 2, 'k', 'K') || (i * 3 % 900) FROM n;`;

const SETUP = `
  CREATE TABLE p(id INTEGER PRIMARY KEY, a INT, b REAL, c, s TEXT COLLATE NOCASE);
  CREATE TABLE q(id INT, a TEXT, b INT, c INT, s TEXT, PRIMARY KEY (id DESC)) WITHOUT ROWID;
  CREATE TABLE r(id INT, a, b NUMERIC, c REAL, s TEXT);
  CREATE INDEX p_a ON p(a, c);
  CREATE INDEX p_s ON p(s);
  CREATE INDEX q_b ON q(b DESC);
  CREATE INDEX r_id ON r(id);
  ${fill('p', 2500, 7)} ${fill('q', 1500, 11)} ${fill('r', 2000, 13)}`;

const table = fc.constantFrom('p', 'q', 'r', '(SELECT * FROM r WHERE c < 9 LIMIT 5000)');
const keys = fc.constantFrom(
  ['id', 'id'],
  ['id', 'a'],
  ['a', 'id'],
  ['a', 'a'],
  ['b', 'a'],
  ['id', 'b'],
  ['b', 'b'],
  ['s', 's'],
);
const filter = fc.constantFrom(
  '1',
  '@.c = 3',
  '@.a BETWEEN 100 AND 900',
  '@.b < 40',
  "@.s LIKE 'k1%'",
  '@.c IN (1, 2) AND @.id > 700',
  '(@.c IS NULL OR @.a < 50)',
  '(@.c = 1 AND t0.c = 2 OR @.c = 2 AND t0.b > 99)',
  '@.c = t0.c',
  '@.a IN (SELECT b FROM q)',
  'EXISTS (SELECT 1 FROM q WHERE q.b = @.b AND q.c > 5)',
);
const join = fc.tuple(fc.constantFrom('JOIN', 'JOIN', 'JOIN', 'LEFT JOIN'), table, keys, fc.nat(), filter);

const query = fc
  .tuple(table, filter, fc.array(join, { minLength: 1, maxLength: 3 }), filter)
  .map(([first, where, joins, last]) => {
    const links = joins.map(
      ([operator, name, [left, right], partner, condition], i) =>
        `${operator} ${name} t${i + 1} ON t${partner % (i + 1)}.${left} = t${i + 1}.${right} AND ${condition.replaceAll('@', `t${i + 1}`)}`,
    );
    const end = `t${joins.length}`;
    return `SELECT t0.c, count(*), sum(t0.id * ${end}.id), max(${end}.b) FROM ${first} t0 ${links.join(' ')}
    WHERE ${where.replaceAll('@', 't0')} AND ${last.replaceAll('@', end)} GROUP BY 1`;
  });

test('joins of large tables answer as in SQLite', () => {
  using db = Connection.openInMemory();
  const oracle = new Oracle();
  db.executeBatch(SETUP);
  oracle.exec(SETUP);
  check(query, 40, (sql) => {
    expect(answerOf(db, sql)).toEqual(oracle.answer(sql));
  });
  oracle.close();
});
