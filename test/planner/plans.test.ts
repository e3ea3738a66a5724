// Golden plans. Each file in plans/ is named after a pass, and holds queries whose plan that pass changes.
// After a deliberate change: npx vitest run test/planner/plans.test.ts --update
import { expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { PASS_NAMES } from '../../src/planner/optimize/passes.ts';
import { answerOf } from '../support/answers.ts';

const SETUP = `
  CREATE TABLE city(id INTEGER PRIMARY KEY, name TEXT, zone INT);
  CREATE TABLE person(id INTEGER PRIMARY KEY, name TEXT, city INT, age INT);
  CREATE TABLE visit(person INT, city INT, day INT);
  CREATE INDEX city_name ON city(name);
  CREATE INDEX person_city ON person(city);
  CREATE INDEX person_age ON person(age, name);
  CREATE INDEX person_young ON person(name) WHERE age < 12;
  INSERT INTO city SELECT value, 'city ' || value, value % 7 FROM generate_series(1, 200);
  INSERT INTO person SELECT value, 'person ' || value, value % 200 + 1, value % 90 FROM generate_series(1, 3000);
  INSERT INTO visit SELECT value * 7 % 3000 + 1, value % 200 + 1, value % 365 FROM generate_series(1, 2000);
  CREATE VIEW resident AS SELECT person.id, person.name, city.name AS town FROM person JOIN city ON city.id = city;
  ANALYZE;`;

const QUERIES = {
  flattenSubqueries: [
    'SELECT town FROM resident WHERE id = 5',
    'SELECT day, p.name FROM visit LEFT JOIN (SELECT * FROM person WHERE age > 3) p ON p.id = person WHERE day = 1',
  ],
  foldConstants: ['SELECT name FROM person WHERE age < 3 * 4 ORDER BY name LIMIT 1'],
  factorDisjunctions: ['SELECT day FROM visit, person WHERE (id = person AND day = 1) OR (id = person AND age > 88)'],
  filterBeforeGrouping: ['SELECT city, sum(age) FROM person GROUP BY city HAVING city = 5'],
  simplifyOuterJoins: ['SELECT city.name FROM city LEFT JOIN person ON city.id = city WHERE person.id = 7'],
  pushDownFilters: [
    'SELECT * FROM (SELECT city, avg(age) FROM person GROUP BY city) WHERE city = 5',
    'SELECT * FROM (SELECT id, name FROM person UNION ALL SELECT id, name FROM city) WHERE id = 5',
    'SELECT * FROM (SELECT id, city, rank() OVER (PARTITION BY city ORDER BY id) FROM person) WHERE city = 5',
  ],
  pruneColumns: ['SELECT age FROM (SELECT age, city FROM person WHERE age = 5 LIMIT 3)'],
  orderJoins: ['SELECT city.name FROM city, person WHERE city.id = city AND person.id = 7'],
  useIndexes: [
    "SELECT city FROM person WHERE age = 5 AND name > 'person 2'",
    'SELECT name FROM person WHERE city IN (1, 2) OR id = 9',
    "SELECT id FROM city WHERE name GLOB 'city 1*'",
    'SELECT 7 IN (SELECT city FROM person), 7 IN (SELECT id FROM city)',
  ],
  hashJoins: ['SELECT count(*) FROM city LEFT JOIN visit ON visit.city = city.id'],
  decorrelate: ['SELECT (SELECT max(day) FROM visit WHERE visit.city = city.id) FROM city'],
  avoidSorts: [
    'SELECT * FROM person ORDER BY age DESC, name DESC LIMIT 3',
    'SELECT city, count(*) FROM person GROUP BY 1',
  ],
};

const db = Connection.openInMemory();
db.executeBatch(SETUP);

function planAndAnswer(sql, disabled) {
  const engine = Connection.engineOf(db);
  engine.settings.disabledPasses = new Set(disabled);
  engine.expirePrograms();
  const depths = new Map([[0, 0]]);
  const lines = db
    .prepare(`EXPLAIN QUERY PLAN ${sql}`)
    .all()
    .map(({ id, parent, detail }) => {
      depths.set(id, depths.get(parent) + 1);
      return '  '.repeat(depths.get(id)) + detail;
    });
  return { plan: lines.join('\n'), rows: answerOf(db, sql).rows.sort() };
}

test.each(PASS_NAMES)('%s changes the plan, and not the answer', async (pass) => {
  const cases = QUERIES[pass].map((sql) => {
    const [before, after] = [planAndAnswer(sql, [pass]), planAndAnswer(sql, [])];
    expect(after.plan, sql).not.toBe(before.plan);
    expect(after.rows, sql).toEqual(before.rows);
    return `${sql}\nwithout the pass:\n${before.plan}\nwith it:\n${after.plan}\n`;
  });
  const file = pass.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  await expect(cases.join('\n')).toMatchFileSnapshot(`plans/${file}.txt`);
});
