// Queries whose answer does not depend on the plan. Each has the two columns x and y.
//
// Three rules keep them so. Where SQL picks one of several equal values (1 and 1.0, or 'a' and 'A' under NOCASE),
// only a form that they share is shown. Wherever order matters, ties are broken on the exact values. And sums
// are of small numbers, which add up exactly in any order.
import fc from 'fast-check';
import { column, comparison, DEEP, deepen, type Expressions, outerColumn, SHALLOW } from './expressions.ts';
import {
  choice,
  either,
  type Fragment,
  list,
  maybe,
  pick,
  type Rule,
  type Scope,
  several,
  sql,
  words,
} from './fragment.ts';

/** Marks where a LIMIT could go, which a test can use to keep SQLite from flattening a subquery. */
export const LIMIT_PLACE = ' /**/';
const subquery = (text: string) => (/LIMIT -?\d( OFFSET \d)?$/.test(text) ? `(${text})` : `(${text}${LIMIT_PLACE})`);

const shared = (value: string) =>
  `(CASE typeof(${value}) WHEN 'text' THEN lower(rtrim(${value})) WHEN 'blob' THEN hex(${value}) ELSE ${value} + 0.0 END)`;
const exactly = (values: string[]) => values.map((value) => `quote(${value}) COLLATE BINARY`).join(', ');
const sharedForm = (rule: Rule): Rule => rule.map((fragment) => (scope) => shared(fragment(scope)));

const direction = sql`${maybe(words(' DESC'))}${maybe(words(' NULLS FIRST', ' NULLS LAST'), 4)}`;
const limit = sql` LIMIT ${words('3', '1', '0', '-1', '5')}${maybe(words(' OFFSET 1', ' OFFSET 2'), 3)}`;
const tieBreaker: Rule = fc.constant(({ columns }) => exactly(columns));
/** A constant would be read as the number of a result column. */
const sortKey = either(
  [4, column],
  sql`(${column} ${words('+', '||', '%', '<')} ${SHALLOW.value})`,
  sql`${column} COLLATE ${words('NOCASE', 'BINARY')}`,
);
const orderTerms = list(sql`${sortKey}${direction}`, 1, 2);

/** An aggregate of only outer columns would belong to the outer query. */
const local = (rule: Rule): Rule => rule.map((fragment) => (scope) => fragment({ ...scope, outer: [] }));
const smallNumber = sql`CAST(${SHALLOW.value} AS INTEGER) % 100${maybe(words(' / 4.0'), 3)}`;
const filter = maybe(sql` FILTER (WHERE ${SHALLOW.condition})`, 5);

/** `over` follows the call. */
function aggregateCall(over: Rule, distinct: Rule): Rule {
  return either(
    sql`count(*)${filter}${over}`,
    sql`count(${distinct}${SHALLOW.value})${filter}${over}`,
    [2, sql`${words('sum', 'sum', 'total', 'avg')}(${distinct}${smallNumber})${filter}${over}`],
    [2, sharedForm(sql`${words('min', 'max')}(${either([3, column], SHALLOW.value)})${filter}${over}`)],
  );
}

const aggregate = local(
  either(
    [6, aggregateCall(words(''), maybe(words('DISTINCT '), 4))],
    sql`group_concat(quote(${SHALLOW.value}) ORDER BY ${orderTerms}, ${tieBreaker})${filter}`,
  ),
);

const frameBounds = words(
  'BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW',
  'BETWEEN 1 PRECEDING AND 1 FOLLOWING',
  'BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING',
  'BETWEEN 2 PRECEDING AND 1 PRECEDING',
  'BETWEEN 1 FOLLOWING AND 3 FOLLOWING',
  'BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING',
  'BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING',
  'BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING',
  'BETWEEN 0 PRECEDING AND 0 FOLLOWING',
  'CURRENT ROW',
);
const frame = (units: Rule) =>
  sql` ${units} ${frameBounds}${maybe(words(' EXCLUDE CURRENT ROW', ' EXCLUDE GROUP', ' EXCLUDE TIES'), 4)}`;
const partition = maybe(sql`PARTITION BY ${list(sortKey, 1, 2)} `);
const overPeers = (tail: Rule) => sql` OVER (${partition}ORDER BY ${sortKey}${direction}${tail})`;
const overRows = (tail: Rule) => sql` OVER (${partition}ORDER BY ${orderTerms}, ${tieBreaker}${tail})`;
const rowsFrame = maybe(frame(words('ROWS', 'ROWS', 'GROUPS')));

/** Rows that tie get the same answer. */
const peerWindow = local(
  either(
    sql`${words('rank', 'dense_rank', 'percent_rank', 'cume_dist')}()${overPeers(words(''))}`,
    aggregateCall(sql` OVER (${partition})`, words('')),
    [3, aggregateCall(overPeers(maybe(frame(words('RANGE', 'GROUPS')))), words(''))],
  ),
);
/** A query has at most one of these, because identical rows may be numbered differently by two. */
const rowWindow = local(
  either(
    sql`${words('row_number()', 'ntile(3)')}${overRows(words(''))}`,
    sql`${words('lag', 'lead')}(${SHALLOW.value}${maybe(sql`, ${words('0', '2')}, ${column}`)})${overRows(words(''))}`,
    sql`${either(sql`${words('first_value', 'last_value')}(${column})`, sql`nth_value(${column}, 2)`, sql`group_concat(quote(${column}))`)}${overRows(rowsFrame)}`,
    sql`${words('count', 'sum')}(${smallNumber})${filter}${overRows(rowsFrame)}`,
  ),
);

/** A table or subquery under an alias, with its columns. */
type Source = (scope: Scope, alias: string) => { text: string; columns: string[] };

const tableSource: fc.Arbitrary<Source> = choice.map((n) => (scope, alias) => {
  const { name, columns } = pick(scope.tables, n);
  return { text: `${name} AS ${alias}`, columns: columns.map((name) => `${alias}.${name}`) };
});

function querySource(query: Rule): fc.Arbitrary<Source> {
  return query.map((fragment) => (scope, alias) => ({
    text: `${subquery(fragment({ ...scope, columns: [], prefix: `${alias}_` }))} AS ${alias}`,
    columns: [`${alias}.x`, `${alias}.y`],
  }));
}

const joinOperator = words(
  'JOIN',
  'JOIN',
  'JOIN',
  'LEFT JOIN',
  'LEFT JOIN',
  'LEFT JOIN',
  'CROSS JOIN',
  'RIGHT JOIN',
  'FULL JOIN',
);

/** A FROM clause, and the scope that it makes. */
export type From = (scope: Scope) => { text: string; scope: Scope };

function fromOf(source: fc.Arbitrary<Source>, { condition }: Expressions, maxJoins: number): fc.Arbitrary<From> {
  const link = fc.tuple(choice, comparison, choice, fc.nat(3));
  const join = fc.tuple(joinOperator, source, link, either([2, SHALLOW.condition], condition));
  return fc.tuple(source, several(join, 0, maxJoins)).map(([first, joins]) => (around) => {
    const empty = { ...around, columns: [], outer: [...around.outer, ...around.columns], prefix: `${around.prefix}_` };
    let { text, columns } = first(empty, `${around.prefix}0`);
    for (const [i, [operator, next, [left, compare, right, form], extra]] of joins.entries()) {
      const joined = next(empty, `${around.prefix}${i + 1}`);
      const linked = `${pick(columns, left)} ${compare(empty)} ${pick(joined.columns, right)}`;
      columns = [...columns, ...joined.columns];
      const other = extra({ ...empty, columns });
      text += ` ${operator(empty)} ${joined.text} ON ${[linked, linked, `${linked} AND ${other}`, other][form]}`;
    }
    return { text, scope: { ...empty, columns } };
  });
}

function select(from: fc.Arbitrary<From>, results: Rule, tail: Rule): Rule {
  return fc.tuple(from, results, tail).map(([source, head, rest]) => (around) => {
    const { text, scope } = source(around);
    return `SELECT ${head(scope)} FROM ${text}${rest(scope)}`;
  });
}

const inSharedForm = (rule: Rule): Rule =>
  rule.map((query) => (scope) => `SELECT ${shared('x')} AS x, ${shared('y')} AS y FROM ${subquery(query(scope))}`);

export interface Level extends Expressions {
  from: fc.Arbitrary<From>;
  /** Its rows come in a defined order. */
  ordered: Rule;
  plain: Rule;
  grouped: Rule;
  windowed: Rule;
  compound: Rule;
  query: Rule;
}

function levelOf(source: fc.Arbitrary<Source>, expressions: Expressions, maxJoins: number): Level {
  const { value, condition } = expressions;
  const from = fromOf(source, expressions, maxJoins);
  const where = either([2, words('')], [3, sql` WHERE ${condition}`], sql` WHERE ${condition} AND ${condition}`);
  const result = either([2, column], value);
  const pair = sql`${result} AS x, ${result} AS y`;
  const plain = select(from, pair, where);
  const ordered = select(from, pair, sql`${where} ORDER BY ${orderTerms}, ${tieBreaker}${maybe(limit)}`);
  const having = maybe(sql` HAVING ${aggregate} ${comparison} ${words('1', '2')}`, 4);
  const grouped = either(
    select(from, sql`${aggregate} AS x, ${aggregate} AS y`, where),
    [
      2,
      fc.tuple(from, local(sortKey), aggregate, where, sql`${maybe(sql`, ${local(sortKey)}`, 3)}${having}`).map(
        ([source, key, total, filter, rest]): Fragment =>
          (around) => {
            const { text, scope } = source(around);
            return `SELECT ${shared(key(scope))} AS x, ${total(scope)} AS y FROM ${text}${filter(scope)} GROUP BY ${key(scope)}${rest(scope)}`;
          },
      ),
    ],
    inSharedForm(select(from, sql`DISTINCT ${pair}`, where)),
  );
  const windowed = select(
    from,
    sql`${either([3, column], peerWindow)} AS x, ${either(peerWindow, rowWindow)} AS y`,
    where,
  );
  // Where the arms of a compound differ in affinity or collation, SQLite leaves open which one a column takes.
  const arm = (collate: string) =>
    select(from, sql`+${result} COLLATE ${words(collate)} AS x, +${result} COLLATE BINARY AS y`, where);
  const compound = either(
    list(arm('BINARY'), 2, 3, ' UNION ALL '),
    ...['BINARY', 'NOCASE'].map((collate) =>
      inSharedForm(
        sql`${arm(collate)}${list(sql` ${words('UNION', 'INTERSECT', 'EXCEPT', 'UNION ALL')} ${arm(collate)}`, 1, 2, '')}`,
      ),
    ),
  );
  const query = either([4, plain], ordered, [2, grouped], windowed, compound);
  return { value, condition, from, plain, ordered, grouped, windowed, compound, query };
}

/** Expressions that hold subqueries of the level given. */
function withSubqueries(inner: Level): Expressions {
  const correlated = either(
    [3, sql` WHERE ${column} ${comparison} ${outerColumn}${maybe(sql` AND ${inner.condition}`)}`],
    maybe(sql` WHERE ${inner.condition}`),
  );
  const not = maybe(words('NOT '));
  const scalar = either(
    sql`(${select(inner.from, aggregate, correlated)})`,
    sql`(${select(inner.from, column, sql`${correlated} ORDER BY ${local(orderTerms)}, ${tieBreaker} LIMIT 1`)})`,
  );
  return deepen({
    value: either([3, SHALLOW.value], scalar),
    condition: either(
      [3, SHALLOW.condition],
      [2, sql`${not}EXISTS (${either([3, select(inner.from, words('1'), correlated)], inner.query)})`],
      [2, sql`${SHALLOW.value} ${not}IN (${select(inner.from, either([3, column], inner.value), correlated)})`],
      sql`(${column}, ${SHALLOW.value}) ${not}IN (${either([3, inner.plain], inner.grouped)})`,
      sql`${column} ${comparison} ${scalar}`,
    ),
  });
}

const innermost = levelOf(tableSource, SHALLOW, 1);

export const ONE_TABLE = levelOf(tableSource, DEEP, 0);
export const JOINS = levelOf(tableSource, SHALLOW, 3);
export const NESTED = levelOf(
  either([3, tableSource], [2, querySource(innermost.query)]),
  withSubqueries(innermost),
  2,
);

/** A common table, read as one more table by the query after it. */
export const withCommonTable: Rule = fc
  .tuple(words('', 'MATERIALIZED ', 'NOT MATERIALIZED '), innermost.query, NESTED.query)
  .map(([hint, definition, query]) => (scope) => {
    const common = { name: 'w', columns: ['x', 'y'], writable: [], keys: [] };
    return `WITH w AS ${hint(scope)}${subquery(definition(scope))} ${query({ ...scope, tables: [common, ...scope.tables] })}`;
  });

const someTable: Rule = choice.map(
  (n) =>
    ({ tables }) =>
      pick(tables, n).name,
);
const withColumns = (rule: Rule, columns: string[]): Rule =>
  rule.map((fragment) => (scope) => fragment({ ...scope, columns }));

/** Joins by USING and NATURAL, whose shared columns are named alone and through each table. */
export const namedJoin: Rule = either(
  withColumns(
    sql`SELECT * FROM ${someTable} p ${joinOperator} ${someTable} q USING (a${maybe(words(', b', ', id'))})${maybe(sql` ${joinOperator} ${someTable} r USING (a)`)}${maybe(sql` WHERE ${SHALLOW.condition}`)}`,
    ['a', 'a', 'p.a', 'q.a', 'p.b', 'q.c'],
  ),
  withColumns(
    sql`SELECT * FROM ${someTable} p NATURAL ${joinOperator} (SELECT ${words('a', 'b AS a', 'a, c AS b')} FROM ${someTable}) q${maybe(sql` WHERE ${SHALLOW.condition}`)}`,
    ['a', 'b', 'q.a', 'p.a', 'id'],
  ),
  withColumns(
    sql`SELECT p.id, q.id, r.id FROM ${someTable} p ${joinOperator} (${someTable} q ${joinOperator} ${someTable} r ON ${withColumns(SHALLOW.condition, ['q.a', 'r.a', 'q.id', 'r.b'])}) ON ${SHALLOW.condition}${maybe(sql` WHERE ${SHALLOW.condition}`)}`,
    ['p.a', 'q.a', 'r.a', 'p.id', 'q.b', 'r.id'],
  ),
);

/** A walk of at most three steps from row to row. */
export const recursiveQuery: Rule = withColumns(
  sql`WITH RECURSIVE w(n, depth) AS (SELECT id, 0 FROM ${someTable} ${words('UNION', 'UNION ALL')} SELECT t.id, depth + 1 FROM w JOIN ${someTable} t ON ${column} = w.n WHERE depth < 3${maybe(sql` AND ${SHALLOW.condition}`)}) SELECT * FROM w${maybe(words(' WHERE depth > 0', ' WHERE n = 1'))}`,
  ['t.a', 't.b', 't.id', 't.c'],
);

/** The other columns come from the row that holds the extreme, which is one row because ids differ. */
export const bareColumns: Rule = withColumns(
  sql`SELECT ${words('min', 'max')}(id), b, ${SHALLOW.value}, count(*) FROM ${someTable}${maybe(sql` WHERE ${SHALLOW.condition}`)}${maybe(sql` GROUP BY ${sortKey}`)}`,
  ['a', 'b', 'c', 'id'],
);
