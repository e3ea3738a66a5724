// Compiled, never run: each line pins a type that users see.
import { Connection, type FromSql, type Infer, json, type PlainRow, type Row, real, type SqlValue, t } from 'slight-ts';
import * as v from 'valibot';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...same: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const db = Connection.openInMemory();
const statement = db.prepare('');
const user = { id: t.int, name: t.optional(t.text), joined: t.date };
type User = { id: number; name: string | null; joined: Date };

// Shapes give their types with no cast.
is<User[]>()(db.query('').as(user).toArray());
is<User>()({} as Infer<typeof user>);
is<[bigint, boolean, Uint8Array]>()(db.oneRow('', [], [t.int64, t.bool, t.blob]));
is<string>()(statement.oneRow([], t.text));
is<{ a: number }>()(db.oneRow('', [], z.object({ a: z.string().transform(Number) })));
is<{ a: string }>()(statement.oneRow({}, v.object({ a: v.string() })));
is<{ tags: string[]; rest: unknown }>()(db.oneRow('', [], { tags: t.json(z.array(z.string())), rest: t.json() }));
is<URL>()(db.oneRow('').get(0, {} as FromSql<URL>));
// @ts-expect-error `is` can fail
is<string>()(statement.oneRow([], t.int));

is<Row>()(db.oneRow(''));
is<SqlValue>()(db.oneRow('').get('name'));
is<number>()(db.oneRow('', [], (row) => row.length));
is<string[]>()([
  ...db
    .query('')
    .as(user)
    .map(({ id }) => id.toFixed()),
]);
is<PlainRow[]>()(statement.all());
is<User | undefined>()(statement.first<User>());
is<number>()(db.withTransaction(() => 1));
// @ts-expect-error a shape reads rows, not what they were mapped to
db.query('').map(String).as(user);
// @ts-expect-error a shape holds readers
db.query('').as({ id: Number });

// Parameters are a list of values or an object of names, however that is typed.
interface Named {
  id: number;
}
statement.execute({} as Named);
statement.execute({ id: 1, ':name': 'Ada' });
statement.execute({} as Record<string, unknown>);
statement.execute([
  1,
  1n,
  '',
  true,
  null,
  new Date(),
  new ArrayBuffer(0),
  new Float32Array(),
  real(1),
  json({}),
] as const);
// @ts-expect-error undefined is not a value
statement.execute([undefined]);
// @ts-expect-error nor is a plain object
statement.execute([{ id: 1 }]);
// @ts-expect-error a lone value is not a list
statement.execute(1);
// @ts-expect-error nor are bytes
statement.execute(new Uint8Array());
// @ts-expect-error nor is a Date
statement.execute(new Date());
// @ts-expect-error a Map is not an object of names
statement.execute(new Map());

// Callbacks are synchronous, and an aggregate's state is inferred.
db.createAggregateFunction(
  '',
  {},
  { init: () => [0], step: (_, state) => is<number[]>()(state), finalize: (state) => state.length },
);
db.setTrace((event) => event.type === 'profile' && is<number>()(event.durationNs));
// @ts-expect-error a promise is not a value
db.createScalarFunction('', {}, async () => 1);
// @ts-expect-error there is no such option
Connection.open('', { readonly: true });
// @ts-expect-error there is no such limit
db.limit('rows');
// @ts-expect-error the engine is not public
Connection.engineOf(db);
