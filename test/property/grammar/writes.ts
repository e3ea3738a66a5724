// INSERT, UPDATE, DELETE, transactions and triggers.
//
// Under constraints and triggers, the outcome depends on the order in which rows are visited, and so on the plan.
// There a WHERE clause is hidden from the planner, which leaves only the table's own order.
import fc from 'fast-check';
import { column, LEAVES, literal, SHALLOW } from './expressions.ts';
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
  type Table,
  words,
} from './fragment.ts';
import { NESTED, ONE_TABLE } from './queries.ts';

type WriteScope = Scope & { target: Table };

const ofTarget = (read: (table: Table, n: number) => string): Rule =>
  choice.map((n) => (scope) => read((scope as WriteScope).target, n));
const target = ofTarget(({ name }) => name);
const conflictTarget = ofTarget(({ keys }, n) => (keys.length > 0 ? `(${pick(keys, n)})` : ''));

/** Picks the table that the statement changes. */
function onSomeTable(rule: Rule): Rule {
  return fc.tuple(choice, rule).map(([n, fragment]) => (scope) => {
    const table = pick(scope.tables, n);
    const columns = table.columns.map((name) => `${table.name}.${name}`);
    return fragment({ ...scope, target: table, columns } as WriteScope);
  });
}

function within(rule: Rule, change: (scope: WriteScope) => Partial<Scope>): Rule {
  return rule.map((fragment) => (scope) => fragment({ ...scope, ...change(scope as WriteScope) }));
}

/**
 * Small, because the rowid after the largest is chosen at random. None causes a datatype mismatch, after which
 * SQLite may keep part of the statement's work, and we never do.
 */
const id = words('0', '1', '2', '3', '4', '7', '9', "'2'", '3.0');
const newId = either([8, id], words('NULL'));
const orConflict = maybe(sql` OR ${words('IGNORE', 'REPLACE', 'REPLACE', 'FAIL', 'ABORT', 'ROLLBACK')}`);
const assignments = (value: Rule) =>
  list(
    either([5, sql`${words('a', 'b', 'c')} = ${value}`], sql`id = ${either(id, words('id + 1', 'id - 1', '5 - id'))}`),
    1,
    2,
  );
const returning = maybe(
  within(sql` RETURNING ${either(words('*'), sql`${column}, ${SHALLOW.condition}`)}`, ({ target }) => ({
    columns: target.columns,
  })),
  4,
);
/** It names every column, so that no index covers the scan. */
const tableOrder = sql` WHERE coalesce(${either(words('1'), [3, SHALLOW.condition])}, 0, id, a, b, c)`;
const newValue = either(
  [3, literal],
  within(SHALLOW.value, () => ({ columns: [] })),
);

const upsert = within(
  sql` ON CONFLICT${conflictTarget} DO ${either(words('NOTHING'), [3, sql`UPDATE SET ${assignments(SHALLOW.value)}${maybe(sql` WHERE ${LEAVES.condition}`, 3)}`])}`,
  ({ columns, target }) => ({ columns: [...columns, ...target.writable.map((name) => `excluded.${name}`)] }),
);
const newRows = either(
  [4, sql`(id, a, b, c) VALUES ${list(sql`(${newId}, ${list(newValue, 3, 3)})`, 1, 3)}`],
  sql`(id, ${words('a', 'b', 'c')}) VALUES (${newId}, ${newValue})`,
  within(
    sql`(a, b) SELECT * FROM (${ONE_TABLE.plain}) WHERE true ORDER BY quote(x) COLLATE BINARY, quote(y) COLLATE BINARY LIMIT 3`,
    () => ({ columns: [], outer: [] }),
  ),
);

function writeOf(tail: Rule): Rule {
  return onSomeTable(
    either(
      [3, sql`INSERT${orConflict} INTO ${target}${newRows}${maybe(upsert, 3)}${tail}`],
      [3, sql`UPDATE${orConflict} ${target} SET ${assignments(SHALLOW.value)}${tableOrder}${tail}`],
      sql`DELETE FROM ${target}${tableOrder}${tail}`,
    ),
  );
}

const control = words(
  'SAVEPOINT p',
  'SAVEPOINT q',
  'RELEASE p',
  'ROLLBACK TO p',
  'ROLLBACK TO q',
  'BEGIN',
  'COMMIT',
  'ROLLBACK',
);

export const orderedWrite: Rule = either([5, writeOf(returning)], control);

/** For tables with no constraint on column c and no triggers, where the plan is free. */
export const plannedWrite: Rule = onSomeTable(
  either(sql`DELETE FROM ${target} WHERE ${either([2, SHALLOW.condition], NESTED.condition)}${returning}`, [
    2,
    sql`UPDATE ${target} SET c = ${SHALLOW.value} WHERE ${either([2, SHALLOW.condition], NESTED.condition)}${returning}`,
  ]),
);

const triggerStep = either(
  [3, sql`INSERT INTO log VALUES (${column}, ${SHALLOW.value})`],
  [3, within(writeOf(words('')), ({ columns }) => ({ outer: columns }))],
  sql`SELECT RAISE(${words('IGNORE', "ABORT, 'no'", "FAIL, 'no'", "ROLLBACK, 'no'")}) WHERE ${LEAVES.condition}`,
);

const EVENTS = [
  ['INSERT', ['new']],
  ['UPDATE', ['new', 'old']],
  ['UPDATE OF a, id', ['new', 'old']],
  ['DELETE', ['old']],
] as const;

/** A BEFORE trigger that changes rows leaves the outcome undefined, so those only log or raise. */
export const trigger: fc.Arbitrary<(scope: Scope, name: string) => string> = fc
  .tuple(
    choice,
    fc.constantFrom('AFTER', 'AFTER', 'BEFORE'),
    fc.constantFrom(...EVENTS),
    maybe(sql` WHEN ${LEAVES.condition}`, 3),
    several(triggerStep, 1, 2),
  )
  .map(
    ([n, time, [event, rows], when, steps]: [number, string, (typeof EVENTS)[number], Fragment, Fragment[]]) =>
      (around, name) => {
        const table = pick(around.tables, n);
        const scope = { ...around, columns: rows.flatMap((row) => table.writable.map((name) => `${row}.${name}`)) };
        const body = steps
          .map((step) => step(scope))
          .filter((text) => time === 'AFTER' || /^(SELECT|INSERT INTO log)/.test(text));
        return `CREATE TRIGGER ${name} ${time} ${event} ON ${table.name}${when(scope)} BEGIN ${body.join('; ') || 'SELECT 1'}; END`;
      },
  );
