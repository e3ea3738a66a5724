import { describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/api/engine/engine.ts';
import { Connection } from '../../src/index.ts';
import { answerOf } from '../support/answers.ts';
import { Oracle } from '../support/oracle.ts';

const SCHEMA = `CREATE TABLE t(id INTEGER PRIMARY KEY, a, n INT, s TEXT COLLATE NOCASE, r REAL);
  CREATE INDEX by_n ON t(n); CREATE INDEX by_s ON t(s); CREATE TABLE u(k UNIQUE, v);
  INSERT INTO t VALUES (1, 1, 1, '1', 1), (2, '2', 2, 'it''s', 2.5), (3, x'00', -3, 'A', 0), (4, NULL, NULL, '', NULL)`;
const WARM_UP = ['11', '12', '13', '14', '15'];
const LITERALS = `1 2 -3 0 -0.0 2.5 1.0 '1' '2' 'a' '' 'it''s' 9223372036854775808 -9223372036854775808 1e0 0x2 NULL
  x'00' id -'3' 1--1\n 1+1 1x 'open`.split(/ +|\n +/);

/** Runs the statement with each literal in place of `$`, and returns how many of them had to be parsed. */
function expectSameAnswers(form, schema = SCHEMA) {
  const [db, oracle] = [Connection.openInMemory(), new Oracle()];
  db.executeBatch(schema);
  oracle.exec(schema);
  const parse = vi.spyOn(Engine.prototype, 'parse');
  const parsed = [...WARM_UP, ...LITERALS].filter((literal) => {
    const sql = form.replaceAll('$', () => literal);
    parse.mockClear();
    expect(answerOf(db, sql), sql).toEqual(oracle.answer(sql));
    return parse.mock.calls.length > 0;
  });
  parse.mockRestore();
  for (const sql of ['SELECT * FROM t', 'SELECT * FROM u']) expect(answerOf(db, sql)).toEqual(oracle.answer(sql));
  return parsed;
}

describe('statements that differ only in their literals', () => {
  test.each([
    'SELECT * FROM t WHERE id = $',
    'SELECT id FROM t WHERE $ < a OR s = $ ORDER BY 1',
    'SELECT id FROM t WHERE n BETWEEN -9 AND $ AND r != $ ORDER BY n',
    'SELECT id FROM t WHERE s IN ($, 1, 2, 3, 4) ORDER BY id',
    'SELECT t.id, x.id FROM t LEFT JOIN t AS x ON x.id = $ ORDER BY 1',
    'SELECT id FROM t ORDER BY id LIMIT 2 OFFSET $',
    'INSERT INTO t(id, a, n, s, r) VALUES ($, $, $, $, $) RETURNING *',
    "INSERT INTO u VALUES ($, 'new') ON CONFLICT DO UPDATE SET v = $",
    'UPDATE t SET s = $, r = $ WHERE id >= $ RETURNING *',
    'DELETE FROM t WHERE a = $',
  ])('share a program, and answer as SQLite does: %s', (form) => {
    const parsed = expectSameAnswers(form);
    expect(['2', '-3', '2.5', "'it''s'"].filter((literal) => parsed.includes(literal))).toEqual([]);
  });

  test.each([
    'SELECT id, $ FROM t WHERE id = 2',
    'SELECT n, -n FROM t WHERE n < 9 ORDER BY $, 1',
    "SELECT id FROM t WHERE s BETWEEN'0'AND$ ORDER BY 1",
    'SELECT id, (SELECT max(id) FROM t WHERE n = $) FROM t WHERE id = 1',
    'SELECT n = $, count(*) FROM t WHERE id > 0 GROUP BY n = $',
  ])('keep a literal that means more than its value: %s', (form) => {
    expect(expectSameAnswers(form)).toContain('2');
  });

  test('are each planned where a partial index may suit some', () => {
    const schema = `${SCHEMA}; CREATE INDEX some ON t(r) WHERE a = 1`;
    expect(expectSameAnswers('SELECT id FROM t WHERE a = $ AND r = 1', schema)).toContain('2');
  });
});

describe('a statement with a shared program', () => {
  function open() {
    const db = Connection.openInMemory();
    db.executeBatch(SCHEMA);
    const select = (id) => db.prepare(`SELECT * FROM t WHERE id >= ${id}`);
    for (const id of WARM_UP) select(id);
    return { db, select };
  }

  test('has its own text and no parameters', () => {
    const statement = open().select(3);
    expect([statement.expandedSql, statement.parameterCount]).toEqual(['SELECT * FROM t WHERE id >= 3', 0]);
    expect(() => statement.all([1])).toThrow('too many parameters');
  });

  test('keeps its literals while others run', () => {
    const { select } = open();
    const [first, second] = [select(2), select(4)];
    const pairs = [...first.query()].map((row) => [row.get(0), second.first().id]);
    expect(pairs.flat()).toEqual([2, 4, 3, 4, 4, 4]);
  });

  test('follows a change of schema', () => {
    const { db, select } = open();
    const statement = select(4);
    db.executeBatch('ALTER TABLE t ADD added DEFAULT 7');
    expect([statement.first().added, select(3).first().added]).toEqual([7, 7]);
  });

  test('is still put to an authorizer', () => {
    const { db, select } = open();
    db.setAuthorizer(() => 'deny');
    expect(() => select(3)).toThrow('not authorized');
  });
});
