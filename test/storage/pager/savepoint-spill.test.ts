import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { scratchFolder } from '../../support/scratch.ts';

test('ROLLBACK TO restores pages that have spilled to the file', () => {
  const path = join(scratchFolder(), 'a.db');
  using db = Connection.open(path);
  db.executeBatch(`
    PRAGMA cache_size = 8;
    CREATE TABLE image(n, bytes);
    BEGIN;
    INSERT INTO image SELECT value, randomblob(2500) FROM generate_series(1, 400)`);
  const before = db.prepare('SELECT * FROM image').all();
  db.executeBatch('SAVEPOINT edit; UPDATE image SET bytes = randomblob(7000); DELETE FROM image WHERE n % 3');
  expect(statSync(path).size).toBeGreaterThan(400 * 2500);
  db.executeBatch('ROLLBACK TO edit; COMMIT');
  expect(db.prepare('SELECT * FROM image').all()).toEqual(before);
  expect(db.pragmaValue('integrity_check')).toBe('ok');
});
