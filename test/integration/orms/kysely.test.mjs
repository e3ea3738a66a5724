import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Kysely, Migrator, SqliteDialect } from 'kysely';
import { jsonArrayFrom } from 'kysely/helpers/sqlite';
import Database from 'slight-ts/better-sqlite3';

const migrations = {
  1: {
    async up({ schema }) {
      await schema
        .createTable('user')
        .addColumn('id', 'integer', (c) => c.primaryKey().autoIncrement())
        .addColumn('nick', 'text', (c) => c.notNull().unique())
        .addColumn('old', 'text')
        .execute();
      await schema
        .createTable('post')
        .addColumn('author', 'integer', (c) => c.references('user.id'))
        .addColumn('title', 'text')
        .execute();
    },
  },
  2: {
    async up({ schema }) {
      await schema.alterTable('user').renameColumn('nick', 'name').execute();
      await schema.alterTable('user').dropColumn('old').execute();
      await schema
        .alterTable('user')
        .addColumn('age', 'integer', (c) => c.defaultTo(0))
        .execute();
    },
  },
};

async function migrated(t) {
  const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(':memory:') }) });
  t.after(() => db.destroy());
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateToLatest();
  assert.ifError(error);
  await db.insertInto('user').values({ name: 'Ada' }).execute();
  return db;
}

test('Kysely migrates and introspects', async (t) => {
  const tables = await (await migrated(t)).introspection.getTables();
  assert.deepEqual(
    tables.map(({ name }) => name),
    ['post', 'user'],
  );
  assert.deepEqual(
    tables[1].columns.map((c) => [c.name, c.dataType, c.isNullable, c.isAutoIncrementing, c.hasDefaultValue]),
    [
      ['id', 'INTEGER', true, true, false],
      ['name', 'TEXT', false, false, false],
      ['age', 'INTEGER', true, false, true],
    ],
  );
});

test('Kysely writes with RETURNING, reads relations and streams', async (t) => {
  const db = await migrated(t);
  assert.deepEqual(await db.insertInto('user').values({ name: 'Bob', age: 7 }).returningAll().execute(), [
    { id: 2, name: 'Bob', age: 7 },
  ]);
  const { insertId, numInsertedOrUpdatedRows } = await db
    .insertInto('post')
    .values({ author: 2, title: 'Notes' })
    .executeTakeFirst();
  assert.deepEqual([insertId, numInsertedOrUpdatedRows], [1n, 1n]);
  const query = db
    .selectFrom('user')
    .select((eb) => jsonArrayFrom(eb.selectFrom('post').select('title').whereRef('author', '=', 'user.id')).as('posts'))
    .orderBy('id');
  const posts = [];
  for await (const row of query.stream()) posts.push(JSON.parse(row.posts));
  assert.deepEqual(posts, [[], [{ title: 'Notes' }]]);
});

test('Kysely nests transactions and reports constraints', async (t) => {
  const db = await migrated(t);
  const tx = await db.startTransaction().execute();
  await tx.insertInto('user').values({ name: 'Bob' }).execute();
  const inner = await tx.savepoint('inner').execute();
  await inner.insertInto('user').values({ name: 'Cy' }).execute();
  await assert.rejects(inner.insertInto('post').values({ author: 9 }).execute(), {
    code: 'SQLITE_CONSTRAINT_FOREIGNKEY',
  });
  await inner.rollbackToSavepoint('inner').execute();
  await tx.commit().execute();
  assert.deepEqual(await db.selectFrom('user').select('name').orderBy('id').execute(), [
    { name: 'Ada' },
    { name: 'Bob' },
  ]);
});
