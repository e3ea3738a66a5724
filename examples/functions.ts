// Scalar, aggregate and window functions, written in TypeScript.
import { type Aggregate, Connection, t } from 'slight-ts';

using db = Connection.openInMemory();

db.createScalarFunction('halve', { nArg: 1, deterministic: true }, (ctx) => ctx.getDouble(0) / 2);
console.log('halve:', db.oneRow('SELECT halve(10.0)', [], t.float64));

const sum: Aggregate<number> = {
  init: () => 0,
  step: (ctx, total) => total + ctx.getInt(0),
  finalize: (total) => total,
};
db.createAggregateFunction('my_sum', { nArg: 1 }, sum);
console.log('aggregate:', db.oneRow('SELECT my_sum(value) FROM generate_series(1, 3)', [], t.int));

db.createWindowFunction(
  'my_sum',
  { nArg: 1 },
  { ...sum, value: (total) => total, inverse: (ctx, total) => total - ctx.getInt(0) },
);
const moving = db.query(`
  SELECT my_sum(value) OVER (ORDER BY value ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)
  FROM generate_series(1, 5)
`);
console.log('window:', moving.as(t.int).toArray());
