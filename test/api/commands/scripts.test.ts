// Plays each case in scripts/ here and in real SQLite.
import { expect, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { answerOf, readCases } from '../../support/answers.ts';
import { Oracle } from '../../support/oracle.ts';

const FINAL_STATE = [
  'SELECT type, name, tbl_name, sql FROM sqlite_schema',
  'SELECT type, name, tbl_name, sql FROM sqlite_temp_schema',
  'PRAGMA integrity_check',
];

for (const { file, title, statements } of readCases(new URL('scripts/', import.meta.url))) {
  test(`${file}: ${title}`, () => {
    using db = Connection.openInMemory({ foreignKeys: false });
    const oracle = new Oracle();
    for (const sql of [...statements, ...FINAL_STATE]) expect(answerOf(db, sql), sql).toEqual(oracle.answer(sql));
    const ourFile = new Oracle(db.serialize());
    expect(ourFile.answer('PRAGMA integrity_check')).toEqual(oracle.answer('PRAGMA main.integrity_check'));
    for (const each of [oracle, ourFile]) each.close();
  });
}
