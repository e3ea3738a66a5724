import { chooseMode } from './commands/settings.ts';
import type { Shell } from './shell.ts';
import { runArgument } from './start.ts';

const DATA = `
CREATE TABLE planets (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, radius_km INTEGER);
CREATE TABLE moons (name TEXT PRIMARY KEY, planet_id INTEGER REFERENCES planets, radius_km INTEGER, found INTEGER);
CREATE INDEX moons_by_planet ON moons (planet_id);
INSERT INTO planets VALUES (3, 'Earth', 6371), (4, 'Mars', 3390), (5, 'Jupiter', 69911), (6, 'Saturn', 58232);
INSERT INTO moons VALUES
  ('Moon', 3, 1737, NULL), ('Phobos', 4, 11, 1877), ('Deimos', 4, 6, 1877), ('Io', 5, 1822, 1610),
  ('Europa', 5, 1561, 1610), ('Ganymede', 5, 2634, 1610), ('Callisto', 5, 2410, 1610),
  ('Titan', 6, 2575, 1655), ('Rhea', 6, 764, 1672), ('Enceladus', 6, 252, 1789);`;

const STEPS = [
  [
    'Join and group',
    `SELECT p.name AS planet, count(*) AS moons, min(m.found) AS first_found
FROM planets p JOIN moons m ON m.planet_id = p.id
GROUP BY p.id ORDER BY moons DESC;`,
  ],
  [
    'Rank with a window function',
    `SELECT name, radius_km, rank() OVER (ORDER BY radius_km DESC) AS rank
FROM moons ORDER BY rank LIMIT 3;`,
  ],
  ['Build JSON', 'SELECT json_group_object(name, radius_km) AS martian FROM moons WHERE planet_id = 4;'],
  [
    'Change your mind in a transaction',
    `BEGIN;
DELETE FROM moons WHERE radius_km < 100 RETURNING name AS deleted;
ROLLBACK;
SELECT count(*) AS moons FROM moons;`,
  ],
  [
    'See how a query will run',
    `EXPLAIN QUERY PLAN
SELECT m.name FROM planets p JOIN moons m ON m.planet_id = p.id WHERE p.name = 'Saturn';`,
  ],
];

export function runTour(shell: Shell): void {
  const { out } = shell;
  if (!shell.isModeChosen) chooseMode(shell, 'box');
  runArgument(shell, DATA, 'argument');
  out.line('slight-ts is SQLite, rewritten in TypeScript. Here it is on two tables in memory: planets and moons.');
  for (const [i, [title, sql]] of STEPS.entries()) {
    out.line(`\n${out.paint('bold', `${i + 1}. ${title}`)}\n\n${out.paint('cyan', sql)}\n`);
    runArgument(shell, sql, 'argument');
  }
  out.line(`
Now try your own data:

  npm start -- my.db "SELECT name FROM sqlite_schema"   one query
  npm start -- my.db ".import people.csv people"        load a CSV file
  npm start -- my.db                                    the interactive shell

Once the package is installed, the command is slight.`);
}
