// Plays each script here and in real SQLite. Rows must come in the same order too, as users lean on it.
import { describe, expect, test } from 'vitest';
import { Connection } from '../../src/index.ts';
import { answerOf, readCases, TIERS } from '../support/answers.ts';
import { Oracle } from '../support/oracle.ts';

describe.each(TIERS)('compile: %s', (compile) => {
  test.each(readCases(new URL('scripts/', import.meta.url)))('$file: $title', ({ statements }) => {
    using db = Connection.openInMemory({ compile });
    const oracle = new Oracle();
    for (const sql of statements) expect(answerOf(db, sql), sql).toEqual(oracle.answer(sql));
    oracle.close();
  });
});
