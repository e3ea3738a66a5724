// Expressions that cannot fail, since which rows an expression is tried on depends on the plan.
import { choice, either, list, maybe, pick, type Rule, sql, words } from './fragment.ts';

/** Few enough that values often meet, with several that are equal under only some affinities or collations. */
export const literal: Rule = either(
  [6, words('0', '1', '2', '3', '-1')],
  [2, words('NULL')],
  [2, words('0.0', '1.0', '2.0', '0.5', '-1.5')],
  [2, words("'1'", "'2'", "'1.0'", "' 1'", "'01'", "'1x'")],
  [3, words("'a'", "'A'", "'a '", "'b'", "'B'", "'ab'", "''", "'é'")],
  words("x''", "x'31'", "x'61'"),
  words(
    '9223372036854775807',
    '-9223372036854775808',
    '9007199254740993',
    '9007199254740992.0',
    '9223372036854775808',
    '1e999',
  ),
);

export const column: Rule = choice.map(
  (n) =>
    ({ columns, outer }) =>
      columns.length + outer.length > 0 ? pick(columns.length > 0 ? columns : outer, n) : '1',
);
export const outerColumn: Rule = choice.map(
  (n) =>
    ({ columns, outer }) =>
      pick(outer.length > 0 ? outer : [...columns, '1'], n),
);
export const collation: Rule = words('BINARY', 'NOCASE', 'RTRIM');
export const comparison: Rule = words('=', '=', '=', '<', '<=', '>', '>=', '<>', 'IS', 'IS NOT');

const atom = either([5, column], [3, literal], outerColumn);
const not = maybe(words('NOT '));

/** The shapes that a planner turns into lookups. */
const simpleCondition: Rule = either(
  [5, sql`${column} ${comparison} ${atom}`],
  sql`${atom} ${comparison} ${column}`,
  sql`${column} ${comparison} ${atom} COLLATE ${collation}`,
  sql`${column} IS ${not}NULL`,
  sql`${column} ${not}BETWEEN ${atom} AND ${atom}`,
  [2, sql`${column} ${not}IN (${list(atom, 1, 4)})`],
  sql`${column} ${not}${words("LIKE 'a%'", "LIKE '1%'", "LIKE '_'", "GLOB 'a*'", "GLOB '[1-2]*'", "LIKE 'A'")}`,
  sql`(${column}, ${column}) ${comparison} (${atom}, ${atom})`,
);

export interface Expressions {
  value: Rule;
  condition: Rule;
}

export const LEAVES: Expressions = { value: atom, condition: simpleCondition };

/** Expressions one level deeper than those given. */
export function deepen({ value, condition }: Expressions): Expressions {
  return {
    value: either(
      [10, value],
      [3, sql`(${value} ${words('+', '-', '*', '/', '%', '||', '&', '|', '<<', '>>')} ${value})`],
      sql`(${words('-', '+', '~')} ${value})`,
      sql`CAST(${value} AS ${words('INTEGER', 'REAL', 'TEXT', 'NUMERIC', 'BLOB')})`,
      sql`(${value} COLLATE ${collation})`,
      sql`${words('typeof', 'length', 'upper', 'quote', 'round', 'sign', 'likely', 'hex', 'trim')}(${value})`,
      sql`${words('coalesce', 'ifnull', 'nullif', 'min', 'max', 'instr')}(${value}, ${value})`,
      sql`CASE WHEN ${condition} THEN ${value}${maybe(sql` ELSE ${value}`)} END`,
      sql`CASE ${value} WHEN ${value} THEN ${value} ELSE ${value} END`,
      sql`(${condition})`,
    ),
    condition: either(
      [8, condition],
      [3, sql`(${condition} AND ${condition})`],
      [3, sql`(${condition} OR ${condition})`],
      sql`NOT (${condition})`,
      // SQLite's parser turns this into TRUE or FALSE, and the + keeps an IS before it from becoming IS TRUE.
      sql`+(${value} ${not}IN ())`,
      [2, sql`${value} ${comparison} ${value}`],
      sql`${value} ${not}IN (${list(value, 1, 3)})`,
      sql`${value} ${not}BETWEEN ${value} AND ${value}`,
      sql`(${condition}) IS ${not}${words('TRUE', 'FALSE', 'NULL')}`,
      sql`(${value})`,
    ),
  };
}

/** With no subqueries. */
export const SHALLOW: Expressions = deepen(LEAVES);
export const DEEP: Expressions = deepen(deepen(SHALLOW));
