import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SqliteError } from '../../src/error.ts';
import { KEYWORDS } from '../../src/parser/keywords.ts';
import { parseStatement } from '../../src/parser/parse.ts';
import { Oracle, sqlite3 } from '../support/oracle.ts';
import { SAMPLES } from './samples.ts';

// The oracle logs each statement that fails as it runs.
sqlite3.config.warn = () => {};
const oracle = new Oracle();
oracle.exec('CREATE TABLE t (a UNIQUE, b, c); CREATE TABLE u (a, b, c)');

function theirError(sql) {
  try {
    oracle.db.prepare(sql).finalize();
  } catch (error) {
    return error.message.replace(/^\w+: sqlite3 result code \d+: /, '');
  }
}

function ourError(sql) {
  try {
    parseStatement(sql);
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    return error.message;
  }
}

/** SQLite checks names while it parses, so a fault of that kind can hide a syntax error. */
function expectSameVerdict(sql) {
  const theirs = theirError(sql);
  const ours = ourError(sql);
  if (theirs === undefined || /: syntax error|^unrecognized token|^incomplete input/.test(theirs)) {
    expect(ours, sql).toBe(theirs);
  }
}

test.each(SAMPLES)('accepts %s', (sql) => {
  expect(ourError(sql)).toBeUndefined();
  expectSameVerdict(sql);
});

test.each([
  'SELECT 1 +',
  "SELECT 'open",
  'SELECT [open',
  'SELECT 1 /*',
  "SELECT x'1'",
  'SELECT 12abc',
  'SELECT 1e',
  'SELECT 0x',
  'SELECT 1__0',
  'SELECT 1_.5',
  'SELECT $',
  'SELECT $a(b c)',
  'SELECT #1',
  'SELECT ?0',
  'SELECT ?32767',
  'SELECT ?32766, ?',
  'SELECT 1 BETWEEN 2 OR 3 AND 4',
  'SELECT 1 LIKE 2 = 3 ESCAPE 4',
  'SELECT (1, 2) IN ((1, 2), 3)',
  'VALUES (1), (2, 3)',
  'VALUES (1) ORDER BY 1',
  'CREATE VIEW v AS VALUES (1), (2, 3)',
  'SELECT 1 ORDER BY 1 UNION SELECT 2',
  'SELECT 1 LIMIT 1 UNION ALL SELECT 2',
  'SELECT 1 FROM t ON 1',
  'SELECT 1 FROM t USING (a)',
  'SELECT 1 FROM t INNER OUTER JOIN u',
  'SELECT 1 FROM t LEFT "outer" JOIN u',
  'WITH v AS (SELECT 1), V AS (SELECT 2) SELECT 3',
  'WITH v (a DESC) AS (SELECT 1) SELECT 3',
  'SELECT sum(DISTINCT a) OVER () FROM t',
  'SELECT sum(a ORDER BY b) OVER () FROM t',
  'SELECT sum(a) OVER (ROWS 1 FOLLOWING) FROM t',
  'SELECT sum(a) OVER (ROWS UNBOUNDED FOLLOWING) FROM t',
  'UPDATE t SET (a, b) = (1, 2, 3)',
  'CREATE TABLE n (a) WITHOUT oid',
  'CREATE TABLE n (a) loose',
  'CREATE INDEX i ON t (a NULLS LAST)',
  'CREATE TRIGGER r INSERT ON t BEGIN DELETE FROM u LIMIT 1; END',
  'CREATE TRIGGER r INSERT ON t BEGIN INSERT INTO u DEFAULT VALUES; END',
  'CREATE TRIGGER r INSERT ON t BEGIN WITH v AS (SELECT 1) DELETE FROM u; END',
])('refuses %s in the same words', (sql) => {
  expect(ourError(sql)).toBeDefined();
  expect(ourError(sql)).toBe(theirError(sql));
});

describe('keywords', () => {
  test('are the same', () => {
    expect(KEYWORDS.filter((word) => sqlite3.capi.sqlite3_keyword_check(word, word.length))).toEqual(KEYWORDS);
    expect(KEYWORDS).toHaveLength(sqlite3.capi.sqlite3_keyword_count());
  });

  test.each([
    'SELECT _',
    'SELECT _ (1)',
    'SELECT _.a',
    'SELECT _.* FROM t',
    'SELECT 1 _',
    'SELECT (1) _',
    'SELECT 1 AS _',
    'SELECT 1 COLLATE _',
    'SELECT 1 FROM _',
    'SELECT 1 FROM t _',
    'SELECT count(*) OVER _',
    'SELECT count(*) OVER (_)',
    'SELECT 1 WINDOW _ AS ()',
    'CREATE TABLE _ (a)',
    'CREATE TABLE n (_)',
    'CREATE TABLE n (a _)',
    'CREATE TABLE n (a DEFAULT _)',
    'PRAGMA x = _',
  ])('are names in the same places: %s', (template) => {
    for (const word of KEYWORDS) expectSameVerdict(template.replace('_', word));
  });
});

describe('mutated statements', () => {
  const words = (sql) => sql.replace(/[(),;]/g, ' $& ').split(/ +/);
  const word = fc.constantFrom(...SAMPLES.flatMap(words));
  const mutated = (piece, split, glue) =>
    fc
      .tuple(fc.constantFrom(...SAMPLES), fc.nat(), fc.nat(2), fc.array(piece, { maxLength: 2 }))
      .map(([sql, at, cut, added]) => {
        const pieces = split(sql);
        pieces.splice(1 + (at % pieces.length), cut, ...added);
        return pieces.join(glue);
      });
  // The oracle is built without ORDER BY and LIMIT on UPDATE and DELETE.
  const comparable = (sql) => !/(UPDATE|DELETE).*(ORDER|LIMIT)/.test(sql);

  test('get the same syntax errors when words change', () => {
    fc.assert(fc.property(mutated(word, words, ' ').filter(comparable), expectSameVerdict), { seed: 1, numRuns: 6000 });
  });

  test('get the same syntax errors when characters change', () => {
    const character = fc.constantFrom(...'\'"`[]()?:@$#.-+*/<>=!|;,xXe01 \n\\^{é');
    const statements = mutated(character, (sql) => [...sql], '').filter(comparable);
    fc.assert(fc.property(statements, expectSameVerdict), { seed: 2, numRuns: 6000 });
  });
});

describe('precedence', () => {
  const not = (node) => (node.negated ? 'NOT' : '');
  function bracket(node) {
    if (node.kind === 'number') return node.text;
    if (node.kind === 'null') return 'NULL';
    if (node.kind === 'unary') return `(${node.operator} ${bracket(node.operand)})`;
    if (node.kind === 'binary') return `(${bracket(node.left)} ${node.operator} ${bracket(node.right)})`;
    const rest = {
      nullTest: () => `IS ${not(node)} NULL`,
      between: () => `${not(node)} BETWEEN ${bracket(node.low)} AND ${bracket(node.high)}`,
      like: () => `${not(node)} LIKE ${bracket(node.pattern)} ${node.escape ? `ESCAPE ${bracket(node.escape)}` : ''}`,
      inList: () => `${not(node)} IN (${node.list.map(bracket)})`,
      collate: () => `COLLATE ${node.collation.text}`,
    };
    return `(${bracket(node.operand)} ${rest[node.kind]()})`;
  }

  const term = fc
    .tuple(fc.constantFrom('', '', '', '-', '~', 'NOT'), fc.constantFrom(0, 1, 2, 3, 7))
    .map((parts) => parts.join(' '));
  const infix = fc.constantFrom(
    ...'OR,AND,AND,=,<>,<,>=,&,|,<<,+,-,*,/,%,||,IS,IS NOT,IS DISTINCT FROM,LIKE,NOT LIKE,ESCAPE,BETWEEN,NOT BETWEEN'.split(
      ',',
    ),
  );
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(infix, term).map((parts) => parts.join(' ')) },
    fc.constantFrom('ISNULL', 'NOT NULL', 'IN (0, 1)', 'NOT IN (2)', 'COLLATE nocase', 'IS NULL'),
  );

  test('a run of operators means what its fully bracketed tree does', () => {
    const property = fc.property(term, fc.array(step, { minLength: 2, maxLength: 6 }), (first, steps) => {
      const sql = `SELECT ${first} ${steps.join(' ')} AS x`;
      expectSameVerdict(sql);
      if (ourError(sql)) return;
      const tree = parseStatement(sql).statement.cores[0].columns[0].expression;
      expect(oracle.answer(`SELECT ${bracket(tree)} AS x`)).toEqual(oracle.answer(sql));
    });
    fc.assert(property, { seed: 3, numRuns: 3000 });
  });
});
