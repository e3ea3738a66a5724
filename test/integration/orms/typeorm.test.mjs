import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { DataSource, EntitySchema, QueryFailedError, TableColumn } from 'typeorm';
import { askNative, scratchFolder } from '../support/places.mjs';

const id = { type: Number, primary: true, generated: true };
const User = new EntitySchema({
  name: 'user',
  columns: {
    id,
    name: { type: String, unique: true },
    age: { type: Number, default: 0 },
    joined: { type: Date, createDate: true },
  },
  relations: { posts: { type: 'one-to-many', target: 'post', inverseSide: 'author', cascade: true } },
  checks: [{ expression: 'age >= 0' }],
});
const Post = new EntitySchema({
  name: 'post',
  columns: { id, title: { type: String } },
  relations: { author: { type: 'many-to-one', target: 'user', onDelete: 'CASCADE' } },
  indices: [{ columns: ['title'] }],
});

class Widen1700000000000 {
  async up(runner) {
    await runner.addColumn('user', new TableColumn({ name: 'nick', type: 'text', isNullable: true }));
    await runner.renameColumn('user', 'nick', 'alias');
  }
}

async function synchronized(t) {
  const database = join(scratchFolder(t), 'test.db');
  const source = new DataSource({
    type: 'better-sqlite3',
    database,
    enableWAL: true,
    entities: [User, Post],
    migrations: [Widen1700000000000],
    synchronize: true,
  });
  await source.initialize();
  t.after(() => source.destroy());
  await source.manager.save(User, { name: 'Ada', posts: [{ title: 'Notes' }, { title: 'Letters' }] });
  return source;
}

test('TypeORM reads back the schema that it made, and migrates it under its cached statements', async (t) => {
  const source = await synchronized(t);
  const pending = async () => (await source.driver.createSchemaBuilder().log()).upQueries;
  assert.deepEqual(await pending(), []);
  await source.query('SELECT * FROM user');
  await source.runMigrations();
  assert.deepEqual(Object.keys((await source.query('SELECT * FROM user'))[0]), [
    'id',
    'name',
    'age',
    'joined',
    'alias',
  ]);
  const table = await source.createQueryRunner().getTable('post');
  assert.deepEqual(
    [table.foreignKeys[0].referencedTableName, table.foreignKeys[0].onDelete, table.indices[0].columnNames],
    ['user', 'CASCADE', ['title']],
  );
  assert.notDeepEqual(await pending(), []);
  await source.synchronize();
  assert.deepEqual([await pending(), await source.manager.count(Post)], [[], 2]);
  assert.deepEqual(askNative(source.options.database, 'PRAGMA integrity_check'), ['ok']);
});

test('TypeORM saves and loads relations, and writes with RETURNING', async (t) => {
  const { manager } = await synchronized(t);
  const [ada] = await manager.find(User, { relations: { posts: true }, take: 1 });
  assert.deepEqual(
    [ada.age, ada.joined instanceof Date, ada.posts.map(({ title }) => title).sort()],
    [0, true, ['Letters', 'Notes']],
  );
  assert.deepEqual(await manager.query('UPDATE user SET age = age + ? RETURNING age', [36]), [{ age: 36 }]);
  assert.deepEqual([(await manager.delete(User, ada.id)).affected, await manager.count(Post)], [1, 0]);
});

test('TypeORM nests transactions and reports constraints', async (t) => {
  const source = await synchronized(t);
  await source.transaction(async (outer) => {
    await outer.insert(User, { name: 'Bob' });
    const failing = outer.transaction(async (inner) => [
      await inner.insert(User, { name: 'Cy' }),
      await inner.insert(User, { name: 'Di', age: -1 }),
    ]);
    await assert.rejects(
      failing,
      (error) => error instanceof QueryFailedError && error.driverError.code === 'SQLITE_CONSTRAINT_CHECK',
    );
  });
  assert.deepEqual(
    (await source.manager.find(User, { order: { id: 'ASC' } })).map(({ name }) => name),
    ['Ada', 'Bob'],
  );
});
