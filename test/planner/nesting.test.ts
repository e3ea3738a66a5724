// Queries as deep and as wide as the limits allow.
import { describe, expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { answerOf, TIERS } from '../support/answers.ts';

const nest = (depth, inner, wrap) => Array.from({ length: depth }).reduce(wrap, inner);
const list = (length, item) => Array.from({ length }, (_, i) => item(i));

const CASES = {
  'subqueries in FROM': [nest(199, 'SELECT a FROM t', (sql) => `SELECT a FROM (${sql}) LIMIT 5`), ['1', '2']],
  'grouped subqueries in FROM': [
    nest(190, 'SELECT a FROM t', (sql) => `SELECT max(a) + 1 a FROM (${sql}) GROUP BY a`),
    ['191', '192'],
  ],
  'correlated subqueries': [
    `SELECT ${nest(95, 'o.a', (sql) => `(SELECT ${sql} + 1 FROM t LIMIT 1)`)} FROM t o`,
    ['96', '97'],
  ],
  'a chain of common tables': [
    `WITH c0 AS (SELECT a FROM t), ${list(150, (i) => `c${i + 1} AS (SELECT p.a + 1 a FROM c${i} p JOIN c${i} q USING (a))`)} SELECT a FROM c150`,
    ['151', '152'],
  ],
  'a join of 64 tables': [
    `SELECT t0.a FROM t t0 ${list(63, (i) => `LEFT JOIN t t${i + 1} ON t${i + 1}.a = t${i}.a`).join(' ')}`,
    ['1', '2'],
  ],
  'an inner join of 64 tables': [
    `SELECT sum(t0.a) FROM ${list(64, (i) => `t t${(i * 27) % 64}`)} WHERE ${list(63, (i) => `t${i + 1}.a = t${i}.a`).join(' AND ')}`,
    ['3'],
  ],
  'a compound of 500 arms': [
    `SELECT 1${list(499, (i) => ` ${['UNION ALL', 'UNION', 'INTERSECT'][i % 3]} SELECT 1`).join('')}`,
    ['1', '1'],
  ],
  'a sum of 1000 terms': [`SELECT ${list(999, () => 'a').join(' + ')} FROM t`, ['999', '1998']],
  'an OR of 990 terms': [`SELECT a FROM t WHERE ${list(990, (i) => `a = ${i + 2}`).join(' OR ')}`, ['2']],
};

describe.each(TIERS)('compile: %s', (compile) => {
  test.each(Object.entries(CASES))('%s', (_, [sql, rows]) => {
    using db = Connection.openInMemory({ compile });
    db.executeBatch('CREATE TABLE t(a); INSERT INTO t VALUES (1), (2)');
    expect(answerOf(db, sql)).toMatchObject({ rows });
  });
});
