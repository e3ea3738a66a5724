// Properties that need no oracle.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PASS_NAMES } from '../../src/planner/optimize/passes.ts';
import { check } from './check.ts';
import { either, rootScope } from './grammar/fragment.ts';
import { JOINS, NESTED, ONE_TABLE } from './grammar/queries.ts';
import { plainSchema } from './grammar/schemas.ts';
import { allOf, SCRIPTS } from './scripts.ts';
import { expectSameAnswers, runOnUs } from './transcript.ts';

describe.each(SCRIPTS)('%s', (_, scripts) => {
  it('give the same answers on both tiers', () => {
    check(scripts, 30, (script) => {
      const statements = allOf(script);
      expectSameAnswers(
        statements,
        runOnUs(statements, { compile: 'always' }),
        runOnUs(statements, { compile: 'never' }),
      );
    });
  });
});

describe.each(SCRIPTS.slice(0, -1))('%s', (_, scripts) => {
  it('give the same answers with and without indexes', () => {
    check(scripts, 30, (script) => {
      const unindexed = { ...script, tuning: script.tuning.map(() => 'PRAGMA foreign_keys = ON') };
      expectSameAnswers(allOf(script), runOnUs(allOf(script)), runOnUs(allOf(unindexed)));
    });
  });

  it('give the same answers with optimiser passes turned off', () => {
    check(fc.tuple(scripts, fc.subarray([...PASS_NAMES], { minLength: 1 })), 30, ([script, disabledPasses]) => {
      const statements = allOf(script);
      expectSameAnswers(statements, runOnUs(statements, { disabledPasses }), runOnUs(statements));
    });
  });
});

it('splits the rows of any FROM clause among p, NOT p and p IS NULL', () => {
  const clauses = either(...[ONE_TABLE, JOINS, NESTED].map(({ from, condition }) => fc.tuple(from, condition)));
  check(fc.tuple(clauses, plainSchema), 300, ([[from, condition], { tables, setup, indexes }]) => {
    const { text, scope } = from(rootScope(tables));
    const all = `SELECT ${scope.columns} FROM ${text}`;
    const p = `(${condition(scope)})`;
    const script = [
      ...setup,
      ...indexes,
      all,
      ...[p, `NOT ${p}`, `${p} IS NULL`].map((test) => `${all} WHERE ${test}`),
    ];
    const [whole, ...parts] = runOnUs(script)
      .slice(-4)
      .map((answer) => answer.split('\t').filter(Boolean));
    expect(parts.flat().sort(), script.join(';\n')).toEqual(whole);
  });
});
