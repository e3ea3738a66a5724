// Running a script on an engine, and comparing what two engines make of it.
import { expect } from 'vitest';
import { Connection } from '../../src/index.ts';
import { answerOf } from '../support/answers.ts';
import { Oracle } from '../support/oracle.ts';

/** Rows are compared in any order unless the statement ends with this comment. */
export const IN_ORDER = ' -- in order';

const SETTINGS = ['PRAGMA foreign_keys = ON', 'PRAGMA recursive_triggers = OFF'];

function record(script: string[], answer): string[] {
  for (const setting of SETTINGS) answer(setting);
  return script.map((sql) => {
    const { rows, error, code } = answer(sql);
    if (error !== undefined) return `${code}: ${error}`;
    return (sql.endsWith(IN_ORDER) ? rows : rows.sort()).join('\t');
  });
}

export function runOnSqlite(script: string[]): string[] {
  const oracle = new Oracle();
  try {
    return record(script, (sql) => oracle.answer(sql));
  } finally {
    oracle.close();
  }
}

export function runOnUs(script: string[], { compile = 'auto', disabledPasses = [] } = {}): string[] {
  using db = Connection.openInMemory({ compile });
  Connection.engineOf(db).settings.disabledPasses = new Set(disabledPasses);
  return record(script, (sql) => answerOf(db, sql));
}

/** Fails at the first statement with two answers, and shows the script up to it. */
export function expectSameAnswers(script: string[], actual: string[], expected: string[]): void {
  const at = actual.findIndex((answer, i) => answer !== expected[i]);
  if (at >= 0)
    expect.fail(`\n${script.slice(0, at + 1).join(';\n')}\n  gave     ${actual[at]}\n  expected ${expected[at]}\n`);
}
