import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { scratchFolder } from '../../support/scratch.ts';

const fill = (table, letter) =>
  `INSERT INTO ${table} SELECT printf('%.3000c', '${letter}') || value FROM generate_series(1, 100)`;

/** A file with a hundred rows in `kept`, and about as many free pages. */
function openWithFreePages(settings) {
  const path = join(scratchFolder(), 'a.db');
  const db = Connection.open(path);
  db.executeBatch(`${settings}; CREATE TABLE kept(a); CREATE TABLE added(a);
    ${fill('kept', 'k')}; ${fill('added', 'x')}; DELETE FROM added`);
  return { db, path };
}

const stateOf = (db) => [
  db.pragmaValue('integrity_check'),
  db.pragmaValue('freelist_count'),
  db.prepare('SELECT * FROM kept UNION ALL SELECT * FROM added').all(),
];

test('pages that were free before a transaction stay out of its journal', () => {
  const { db, path } = openWithFreePages('PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 0');
  db.executeBatch(`PRAGMA journal_size_limit = -1; ${fill('added', 'y')}`);
  expect(db.pragmaValue('freelist_count')).toBe(0);
  expect(statSync(`${path}-journal`).size).toBeLessThan(5 * 4096);
  db.close();
});

describe.each([
  'PRAGMA cache_size = 1000',
  'PRAGMA cache_size = 10',
  'PRAGMA cache_size = 10; PRAGMA journal_mode = MEMORY',
  'PRAGMA cache_size = 10; PRAGMA auto_vacuum = INCREMENTAL',
])('with %s', (settings) => {
  const reuse = `DELETE FROM kept; ${fill('added', 'y')}; ${fill('added', 'z')}; PRAGMA incremental_vacuum`;

  test.each([
    `BEGIN; ${reuse}; ROLLBACK`,
    `BEGIN; SAVEPOINT s; ${reuse}; ROLLBACK TO s; COMMIT`,
    `BEGIN; SAVEPOINT s; ${reuse}; ROLLBACK TO s; ${reuse}; ROLLBACK`,
  ])('a rollback brings back pages that were freed and reused (%#)', (script) => {
    const { db, path } = openWithFreePages(settings);
    const before = stateOf(db);
    db.executeBatch(script);
    expect(stateOf(db)).toEqual(before);
    db.close();
    using reopened = Connection.open(path);
    expect(stateOf(reopened)).toEqual(before);
  });

  test('a savepoint brings back a page that was reused before it', () => {
    const { db } = openWithFreePages(settings);
    db.executeBatch(`BEGIN; ${fill('added', 'y')}; SAVEPOINT s`);
    const before = stateOf(db);
    db.executeBatch(`DELETE FROM added; ${fill('kept', 'z')}; ROLLBACK TO s; COMMIT`);
    expect(stateOf(db)).toEqual(before);
    db.close();
  });
});

test('with secure_delete, a rollback leaves nothing in the free pages', () => {
  const { db, path } = openWithFreePages('PRAGMA cache_size = 10; PRAGMA secure_delete = ON');
  db.executeBatch(`BEGIN; ${fill('added', 'y')}; ROLLBACK`);
  db.close();
  expect(readFileSync(path).includes('yyyy')).toBe(false);
});
