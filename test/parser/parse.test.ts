import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS, MAX_NESTING } from '../../src/limits.ts';
import { endOfStatement, isBlank } from '../../src/parser/complete.ts';
import { parseStatement, parseStoredStatement } from '../../src/parser/parse.ts';
import { walkSelect, walkWrite } from '../../src/parser/syntax/walk.ts';

const tree = (sql) => parseStatement(sql).statement;
const expression = (text) => tree(`SELECT ${text}`).cores[0].columns[0].expression;

function failure(sql, offset = 0, limits = {}) {
  try {
    parseStatement(sql, offset, { ...DEFAULT_LIMITS, ...limits });
  } catch (error) {
    return error;
  }
}

describe('scripts', () => {
  test('are read one statement at a time, with spans that count from each', () => {
    const script = "SELECT 1; ;\n -- note\n DELETE FROM t; 'never lexed";
    const second = parseStatement(script, parseStatement(script).end);
    expect(second.sql).toBe(' ;\n -- note\n DELETE FROM t;');
    expect(second.sql.slice(second.statement.start, second.statement.end)).toBe('DELETE FROM t');
    expect(script.slice(second.end)).toBe(" 'never lexed");
  });

  test.each(['', ' ;; ', '-- note', '/* open', '\ufeff'])('%j holds no statement', (script) => {
    expect(parseStatement(script)).toBeUndefined();
  });

  test('an error names its own statement, line and column', () => {
    const error = failure('SELECT 1; SELECT a,\n  FROM t; SELECT 2', 9);
    expect(error).toMatchObject({ sql: ' SELECT a,\n  FROM t;', position: { line: 2, column: 3 } });
  });

  test.each([
    ['SELECT 1; SELECT 2', 'SELECT 1;'],
    ["SELECT ';' -- ;\n /* ; */", undefined],
    ['not even SQL; x', 'not even SQL;'],
    ['CREATE TRIGGER r INSERT ON t BEGIN SELECT CASE WHEN 1 THEN 2 END;', undefined],
    ['EXPLAIN CREATE TEMP TRIGGER r BEGIN SELECT 1; END; x', 'EXPLAIN CREATE TEMP TRIGGER r BEGIN SELECT 1; END;'],
  ])('the end of %j is found without the grammar', (script, statement) => {
    expect(endOfStatement(script)).toBe(statement?.length);
  });

  test('an open comment is not blank', () => {
    expect([' -- x', '/* x */', '/* x', ';'].map(isBlank)).toEqual([true, true, false, false]);
  });
});

test.each([
  ['SELCT 1', 'did you mean "SELECT"?'],
  ['SELECT * FROM t WEHRE a = 1', 'did you mean "WHERE"?'],
  ['SELECT * FORM t', 'did you mean "FROM"?'],
  ['SELECT\u00a01', 'there is a no-break space here, which SQL counts as a letter'],
  ['SELECT a, FROM t', 'remove the comma before it'],
  ['CREATE TABLE order (a)', 'order is a keyword: to use it as a name, write "order"'],
  ["SELECT 'a", 'this quote is never closed'],
  ["SELECT 'a\0'", 'SQL cannot hold a NUL: bind the text, or use char(0)'],
])('%j gets a hint', (sql, hint) => {
  expect(failure(sql).hint).toBe(hint);
});

describe('trees', () => {
  test.each([
    ['1_000', { form: 'integer', text: '1000' }],
    ['0xF_F', { form: 'hex', text: '0xFF' }],
    ['.5e-1_0', { form: 'real', text: '.5e-10' }],
    ["'it''s'", { value: "it's" }],
    ["X'00aF'", { value: new Uint8Array([0, 0xaf]) }],
    ['"a""b"', { name: { text: 'a"b', quote: '"' } }],
    ['[a""b]', { name: { text: 'a""b', quote: '[' } }],
    ["'s'.t.`c`", { schema: { text: 's' }, table: { text: 't' }, name: { text: 'c' } }],
    ['true', { kind: 'column', name: { quote: '' } }],
    ['((a))', { kind: 'column', start: 9, end: 10 }],
    ['(a) + (b)', { kind: 'binary', start: 7, end: 16 }],
    ['a IS NOT NULL', { kind: 'nullTest', negated: true }],
    ['a IN ((SELECT 1))', { kind: 'inSelect' }],
    ['a IN s.f(1)', { select: { cores: [{ from: [{ schema: { text: 's' }, args: [{ text: '1' }] }] }] } }],
  ])('%s', (text, expected) => {
    expect(expression(text)).toMatchObject(expected);
  });

  test('parameters are numbered as they appear, and a name keeps its number', () => {
    const { statement, parameters } = parseStatement('SELECT ?, :a, ?5, :a, ?, $__proto__, ?2');
    expect(statement.cores[0].columns.map((column) => column.expression.index)).toEqual([1, 2, 5, 2, 6, 7, 2]);
    expect(parameters).toEqual([undefined, ':a', undefined, undefined, '?5', undefined, '$__proto__']);
  });

  test('a result column keeps its text', () => {
    const { columns } = tree('SELECT ( a+1 ) , b /* c */ FROM t').cores[0];
    expect(columns.map((column) => column.text)).toEqual(['( a+1 )', 'b /* c */']);
  });

  test('brackets in FROM leave a node only around a later or named join', () => {
    const { from } = tree('SELECT 1 FROM (a, b) LEFT RIGHT JOIN (c) d ON 1 CROSS JOIN (e, f)').cores[0];
    expect(from.map((item) => `${item.kind} ${item.join.type}`)).toEqual([
      'table inner',
      'table inner',
      'table full',
      'nested cross',
    ]);
  });

  test('UPDATE and DELETE take ORDER BY and LIMIT', () => {
    expect(tree('DELETE FROM t ORDER BY a LIMIT 1, 2').limit).toMatchObject({
      offset: { text: '1' },
      count: { text: '2' },
    });
    expect(failure('UPDATE t SET a = 1 ORDER BY a').message).toBe('ORDER BY without LIMIT on UPDATE');
  });

  test('constraints span their names and their deferral', () => {
    const sql =
      'CREATE TABLE t (a INT(1), b CONSTRAINT k REFERENCES p DEFERRABLE INITIALLY DEFERRED CHECK ( b ), UNIQUE (a))';
    const { columns, columnsEnd, bodyEnd } = tree(sql);
    const [key, check] = columns[1].constraints;
    expect(sql.slice(key.start, key.end)).toBe('CONSTRAINT k REFERENCES p DEFERRABLE INITIALLY DEFERRED');
    expect([columns[0].type, key.deferred, check.name.text, check.text]).toEqual(['INT(1)', true, 'k', 'b']);
    expect(sql.slice(columnsEnd, bodyEnd)).toBe(', UNIQUE (a)');
  });

  test('GENERATED ALWAYS is no part of a type', () => {
    expect(tree('CREATE TABLE t (a BIG INT GENERATED ALWAYS AS (1))').columns[0].type).toBe('BIG INT');
  });

  test("a module's arguments are their text", () => {
    expect(tree("CREATE VIRTUAL TABLE v USING m(a = 'x,y' ,, f(1, 2); )").args).toEqual(["a = 'x,y'", 'f(1, 2);']);
  });

  test('a stored schema may hold what old releases accepted', () => {
    const sql = 'CREATE TABLE t (a REFERENCES p (b COLLATE nocase DESC))';
    expect(failure(sql).message).toBe('syntax error after column name "b"');
    expect(parseStoredStatement(sql).statement.columns[0].constraints[0].parentColumns[0].text).toBe('b');
  });

  test.each([
    [
      walkSelect,
      'WITH v AS (VALUES (1)) SELECT f(2) FILTER (WHERE 3) OVER (ROWS 4 PRECEDING) FROM g(5) JOIN (SELECT 6) ON 7 LIMIT 8',
    ],
    [walkWrite, 'UPDATE t SET a = CASE 1 WHEN 2 THEN 3 END FROM (SELECT 4) WHERE 5 IN (6, (SELECT 7)) RETURNING 8'],
    [walkWrite, 'INSERT INTO t SELECT 1 BETWEEN 2 AND 3 ON CONFLICT (4) WHERE 5 DO UPDATE SET a = 6 LIKE 7 WHERE 8'],
  ])('a walk meets every expression (%#)', (walk, sql) => {
    const numbers = [];
    walk(tree(sql), { expression: (node) => void (node.kind === 'number' && numbers.push(node.text)) });
    expect(numbers.join('')).toBe('12345678');
  });
});

describe('limits', () => {
  const nest = (open, core, close) => (n) => open.repeat(n) + core + close.repeat(n);
  const select = (make) => (n) => `SELECT ${make(n)}`;
  const many = (item, glue) => (n) => Array(n).fill(item).join(glue);
  const tooDeep = 'Expression tree is too large (maximum depth 1000)';

  test.each([
    ['brackets', select(nest('(', '1', ')')), MAX_NESTING, 'Recursion limit'],
    ['calls', select(nest('f(1 + ', '1', ')')), MAX_NESTING, 'Recursion limit'],
    ['CASE', select(nest('CASE WHEN 1 THEN ', '1', ' END')), MAX_NESTING, 'Recursion limit'],
    ['IN lists', select(nest('1 NOT IN (', '1', ')')), MAX_NESTING, 'Recursion limit'],
    ['subqueries in FROM', nest('SELECT * FROM t JOIN (', 'SELECT 1', ')'), MAX_NESTING, 'Recursion limit'],
    ['common tables', nest('WITH t AS (', 'SELECT 1', ') SELECT 1'), MAX_NESTING, 'Recursion limit'],
    ['subqueries', nest('SELECT 1 FROM t JOIN u ON 1 IN (', 'SELECT 1', ')'), MAX_NESTING / 2, 'Recursion limit'],
    ['sums', select(many('1', '+')), 1000, tooDeep],
    ['prefixes', select(nest('NOT ', '1', '')), 999, tooDeep],
    ['right operands', select(nest('1 = NOT ', '1', '')), 499, tooDeep],
    ['collations', select(nest('', '1', ' COLLATE x')), 999, tooDeep],
    ['compound terms', many('SELECT 1', ' UNION '), 500, 'too many terms in compound SELECT'],
    ['variables', select(many('?', ',')), 32766, 'too many SQL variables'],
    ['arguments', (n) => `SELECT f(${many('1', ',')(n)})`, 1000, 'too many arguments on function f'],
  ])('%s', (_, make, most, message) => {
    expect(failure(make(most))).toBeUndefined();
    expect(failure(make(most + 1)).message).toBe(message);
    expect(failure(make(most * 5 + 20_000)).message).toBe(message);
  });

  test('the length of a statement is counted in bytes', () => {
    expect(failure("SELECT 'éé'", 0, { sqlLength: 13 })).toBeUndefined();
    expect(failure("SELECT 'éé'", 0, { sqlLength: 12 }).code).toBe('SQLITE_TOOBIG');
  });
});
