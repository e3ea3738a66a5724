// Plays each script in scripts/ here and in real SQLite. A case is a title, then one statement a line, then a blank line.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { Oracle } from '../../support/oracle.ts';
import { answer } from './answer.ts';

const folder = new URL('scripts/', import.meta.url);
const FINAL_STATE = [
  'SELECT type, name, tbl_name, sql FROM sqlite_schema',
  'SELECT type, name, tbl_name, sql FROM sqlite_temp_schema',
  'PRAGMA integrity_check',
];

describe.each(readdirSync(folder))('%s', (file) => {
  const cases = readFileSync(new URL(file, folder), 'utf8').trim().split('\n\n');
  for (const [title, ...statements] of cases.map((text) => text.split('\n'))) {
    test(title.replace('-- ', ''), () => {
      using db = Connection.openInMemory({ foreignKeys: false });
      const oracle = new Oracle();
      for (const sql of [...statements, ...FINAL_STATE]) expect(answer(db, sql), sql).toEqual(oracle.answer(sql));
      const ourFile = new Oracle(db.serialize());
      expect(ourFile.answer('PRAGMA integrity_check')).toEqual(oracle.answer('PRAGMA main.integrity_check'));
      for (const each of [oracle, ourFile]) each.close();
    });
  }
});
