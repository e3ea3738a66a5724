import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import knex from 'knex';
import { askNative, scratchFolder } from '../support/places.mjs';

// Knex makes the second's changes by parsing the text in sqlite_master and rebuilding the tables.
const migrations = {
  async first(db) {
    await db.schema.createTable('user', (table) => [
      table.increments(),
      table.string('nick').unique(),
      table.string('old'),
      table.integer('age'),
    ]);
    await db.schema.createTable('post', (table) => [
      table.increments(),
      table.integer('author'),
      table.string('title').index(),
    ]);
    await db('user').insert({ nick: 'Ada', age: 36 });
  },
  async second(db) {
    await db.schema.alterTable('user', (table) => table.renameColumn('nick', 'name'));
    await db.schema.alterTable('user', (table) => table.dropColumn('old'));
    await db.schema.alterTable('user', (table) => table.integer('age').notNullable().defaultTo(0).alter());
    await db.schema.alterTable('post', (table) => table.foreign('author').references('user.id').onDelete('CASCADE'));
  },
};

async function migrated(t) {
  const db = knex({
    client: 'better-sqlite3',
    connection: { filename: join(scratchFolder(t), 'test.db') },
    useNullAsDefault: true,
  });
  t.after(() => db.destroy());
  const migrationSource = {
    getMigrations: async () => Object.keys(migrations),
    getMigrationName: (name) => name,
    getMigration: async (name) => ({ up: migrations[name], async down() {} }),
  };
  await db.migrate.latest({ migrationSource });
  return db;
}

test('Knex migrates and introspects', async (t) => {
  const db = await migrated(t);
  const columns = await db('user').columnInfo();
  assert.deepEqual(Object.keys(columns), ['id', 'name', 'age']);
  assert.deepEqual(columns.age, { type: 'integer', maxLength: null, nullable: false, defaultValue: "'0'" });
  assert.deepEqual([await db.schema.hasTable('post'), await db.schema.hasColumn('user', 'old')], [true, false]);
  assert.deepEqual(askNative(db.client.config.connection.filename, 'PRAGMA integrity_check'), ['ok']);
});

test('Knex writes with RETURNING and joins', async (t) => {
  const db = await migrated(t);
  assert.deepEqual(
    await db('user')
      .insert([
        { name: 'Ada', age: 37 },
        { name: 'Bob', age: 7 },
      ])
      .onConflict('name')
      .merge()
      .returning(['name', 'age']),
    [
      { name: 'Ada', age: 37 },
      { name: 'Bob', age: 7 },
    ],
  );
  assert.deepEqual(await db('post').insert({ author: 1, title: 'Notes' }), [1]);
  assert.deepEqual(
    await db('user').leftJoin('post', 'author', 'user.id').select('name').count({ posts: 'post.id' }).groupBy('name'),
    [
      { name: 'Ada', posts: 1 },
      { name: 'Bob', posts: 0 },
    ],
  );
  assert.equal(await db('user').where({ id: 1 }).delete(), 1);
  assert.deepEqual(await db('post'), []);
});

test('Knex nests transactions and reports constraints', async (t) => {
  const db = await migrated(t);
  await db.transaction(async (tx) => {
    await tx('user').insert({ name: 'Bob' });
    const clash = tx.transaction(async (inner) => [
      await inner('user').insert({ name: 'Cy' }),
      await inner('user').insert({ name: 'Ada' }),
    ]);
    await assert.rejects(clash, { code: 'SQLITE_CONSTRAINT_UNIQUE', message: /UNIQUE constraint failed: user.name$/ });
  });
  assert.deepEqual(await db('user').orderBy('id').pluck('name'), ['Ada', 'Bob']);
});
