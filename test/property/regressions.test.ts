// The differences from SQLite that generated scripts have found, shrunk.
import { describe, it } from 'vitest';
import { readCases, TIERS } from '../support/answers.ts';
import { expectSameAnswers, runOnSqlite, runOnUs } from './transcript.ts';

describe.each(TIERS)('with compile: %s', (compile) => {
  it.each(readCases(new URL('.', import.meta.url)))('$title', ({ statements }) => {
    expectSameAnswers(statements, runOnUs(statements, { compile }), runOnSqlite(statements));
  });
});
