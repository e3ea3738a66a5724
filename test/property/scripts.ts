// Whole scripts: a schema with its rows, and statements to run on it.
import fc from 'fast-check';
import { either, type Rule, rootScope, several } from './grammar/fragment.ts';
import {
  bareColumns,
  JOINS,
  NESTED,
  namedJoin,
  ONE_TABLE,
  recursiveQuery,
  withCommonTable,
} from './grammar/queries.ts';
import { constrainedSchema, plainSchema, type Schema } from './grammar/schemas.ts';
import { orderedWrite, plannedWrite, trigger } from './grammar/writes.ts';
import { IN_ORDER } from './transcript.ts';

export interface Script {
  setup: string[];
  /** Statements that change plans and no answer. */
  tuning: string[];
  statements: string[];
}

export const allOf = ({ setup, tuning, statements }: Script): string[] => [...setup, ...tuning, ...statements];

function queryScript(query: Rule, suffix = ''): fc.Arbitrary<Script> {
  return fc
    .tuple(several(query, 1, 8), plainSchema, fc.boolean())
    .map(([queries, { tables, setup, indexes }, analyzes]) => ({
      setup,
      tuning: analyzes ? [...indexes, 'ANALYZE'] : indexes,
      statements: queries.map((fragment) => fragment(rootScope(tables)) + suffix),
    }));
}

function contentsOf({ tables }: Schema): string[] {
  return [
    ...tables.map(({ name }) => `SELECT * FROM ${name}`),
    'SELECT changes(), total_changes()',
    'PRAGMA integrity_check',
  ];
}

const plannedWrites: fc.Arbitrary<Script> = fc
  .tuple(several(plannedWrite, 1, 4), plainSchema)
  .map(([writes, schema]) => ({
    setup: schema.setup.map((sql) => sql.replace('UNIQUE (b, c)', 'UNIQUE (b, a)')),
    tuning: schema.indexes,
    statements: writes.flatMap((write) => [write(rootScope(schema.tables)), ...contentsOf(schema)]),
  }));

/** Its indexes are part of the setup, as a covering index would change the order of a scan. */
const orderedWrites: fc.Arbitrary<Script> = fc
  .tuple(several(orderedWrite, 1, 10), several(trigger, 0, 3), constrainedSchema, fc.constantFrom('ON', 'ON', 'OFF'))
  .map(([writes, triggers, schema, foreignKeys]) => {
    const scope = rootScope(schema.tables);
    return {
      setup: [
        'PRAGMA foreign_keys = OFF',
        ...schema.setup,
        ...schema.indexes,
        `PRAGMA foreign_keys = ${foreignKeys}`,
        'CREATE TABLE log(x, y)',
        ...triggers.map((create, i) => create(scope, `r${i}`)),
      ],
      tuning: [],
      statements: [...writes.map((write) => write(scope)), ...contentsOf(schema), 'SELECT * FROM log'],
    };
  });

export const SCRIPTS: [string, fc.Arbitrary<Script>][] = [
  ['expressions', queryScript(ONE_TABLE.plain)],
  ['joins', queryScript(either([2, JOINS.plain], namedJoin))],
  ['subqueries', queryScript(either([6, NESTED.query], [2, withCommonTable], recursiveQuery))],
  ['sorts', queryScript(either(ONE_TABLE.ordered, JOINS.ordered), IN_ORDER)],
  ['aggregates', queryScript(either([2, ONE_TABLE.grouped], [2, JOINS.grouped], bareColumns))],
  ['windows', queryScript(either([3, ONE_TABLE.windowed], JOINS.windowed))],
  ['compounds', queryScript(either(ONE_TABLE.compound, JOINS.compound))],
  ['planned writes', plannedWrites],
  ['writes under constraints and triggers', orderedWrites],
];
