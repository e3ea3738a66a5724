import fc from 'fast-check';
import { it } from 'vitest';
import { BUILTIN_MODULES } from '../../../src/vm/vtab/builtins.ts';
import { check } from '../../property/check.ts';
import { environment, expectSameAsSql } from '../functions/differential.ts';
import { document, path } from '../functions/json-samples.ts';

function scan(name, args) {
  const table = BUILTIN_MODULES.get(name).connect([], { schema: 'main', name });
  const constraints = [8, 9].map((column) => ({ column, operator: '=', usable: true }));
  const cursor = table.plan({ constraints, orderBy: [] }).open(args, environment);
  const values = [];
  while (cursor.next()) values.push(cursor.rowid(), ...Array.from({ length: 8 }, (_, i) => cursor.column(i)));
  return values;
}

it.each(['json_each', 'json_tree', 'jsonb_each', 'jsonb_tree'])('%s gives the rows that SQLite gives', (name) => {
  check(fc.tuple(document, path), 400, (args) =>
    expectSameAsSql(`SELECT rowid, * FROM ${name}(?, ?)`, args, () => scan(name, args)),
  );
});
