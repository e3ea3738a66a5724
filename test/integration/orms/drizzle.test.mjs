import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database, { Connection } from 'better-sqlite3';
import { eq, relations, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { migrate } from 'drizzle-orm/better-sqlite3/migrator';
import { blob, integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { askNative, scratchFolder } from '../support/places.mjs';

const user = sqliteTable('user', {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull().unique(),
  isAdmin: integer('is_admin', { mode: 'boolean' }).notNull().default(false),
  settings: text({ mode: 'json' }),
  photo: blob({ mode: 'buffer' }),
});
const post = sqliteTable('post', {
  id: integer().primaryKey(),
  author: integer().references(() => user.id),
  title: text(),
});
const schema = {
  user,
  post,
  userRelations: relations(user, ({ many }) => ({ posts: many(post) })),
  postRelations: relations(post, ({ one }) => ({ user: one(user, { fields: [post.author], references: [user.id] }) })),
};

// In the form that drizzle-kit writes: the second rebuilds a table to change a constraint.
const MIGRATIONS = [
  [
    'CREATE TABLE `user` (`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL, `nick` text NOT NULL, `old` text);',
    'CREATE TABLE `post` (`id` integer PRIMARY KEY NOT NULL, `author` integer, `title` text);',
    "INSERT INTO `user` (`nick`) VALUES ('Ada');",
    "INSERT INTO `post` VALUES (1, 1, 'Notes');",
  ],
  [
    'ALTER TABLE `user` RENAME COLUMN "nick" TO "name";',
    'ALTER TABLE `user` DROP COLUMN `old`;',
    'ALTER TABLE `user` ADD `is_admin` integer DEFAULT false NOT NULL;',
    'ALTER TABLE `user` ADD `settings` text;',
    'ALTER TABLE `user` ADD `photo` blob;',
    'CREATE UNIQUE INDEX `user_name_unique` ON `user` (`name`);',
    'CREATE TABLE `__new_post` (`id` integer PRIMARY KEY NOT NULL, `author` integer, `title` text, FOREIGN KEY (`author`) REFERENCES `user`(`id`) ON UPDATE no action ON DELETE cascade);',
    'INSERT INTO `__new_post`("id", "author", "title") SELECT "id", "author", "title" FROM `post`;',
    'DROP TABLE `post`;',
    'ALTER TABLE `__new_post` RENAME TO `post`;',
  ],
];

function migrated(t) {
  const folder = scratchFolder(t);
  mkdirSync(join(folder, 'meta'));
  const entries = MIGRATIONS.map((statements, idx) => {
    writeFileSync(join(folder, `${idx}.sql`), statements.join('--> statement-breakpoint\n'));
    return { idx, when: idx + 1, tag: String(idx), breakpoints: true };
  });
  writeFileSync(join(folder, 'meta/_journal.json'), JSON.stringify({ entries }));
  const db = drizzle(join(folder, 'test.db'), { schema });
  for (let i = 0; i < 2; i++) migrate(db, { migrationsFolder: folder });
  return db;
}

test('the ORMs get slight-ts when they ask for better-sqlite3', () => {
  assert.equal(typeof Connection.openInMemory, 'function');
});

test('Drizzle migrates, and the result can be introspected', (t) => {
  const db = migrated(t);
  assert.ok(db.$client instanceof Database);
  const columns = db.values(
    sql`SELECT m.name, p.name FROM sqlite_master AS m JOIN pragma_table_xinfo(m.name) AS p WHERE m.type = 'table' AND m.name = 'user'`,
  );
  assert.deepEqual(
    columns.map(([, name]) => name),
    ['id', 'name', 'is_admin', 'settings', 'photo'],
  );
  assert.deepEqual(
    db.values(sql`SELECT m.name, f."table", f.on_delete FROM sqlite_master m, pragma_foreign_key_list(m.name) f`),
    [['post', 'user', 'CASCADE']],
  );
  assert.deepEqual(askNative(db.$client.name, 'PRAGMA integrity_check'), ['ok']);
});

test('Drizzle writes with RETURNING and reads relations', (t) => {
  const db = migrated(t);
  const bob = { name: 'Bob', isAdmin: true, settings: { dark: true }, photo: Buffer.from('hi') };
  assert.deepEqual(db.insert(user).values(bob).returning().get(), { id: 2, ...bob });
  const upsert = db
    .insert(user)
    .values({ name: 'Ada' })
    .onConflictDoUpdate({ target: user.name, set: { isAdmin: true } });
  assert.deepEqual(upsert.returning({ id: user.id }).all(), [{ id: 1 }]);
  const users = db.query.user
    .findMany({
      columns: { name: true },
      with: { posts: { columns: { title: true }, with: { user: { columns: { isAdmin: true } } } } },
    })
    .prepare();
  db.run(sql`ALTER TABLE post ADD body`);
  assert.deepEqual(users.all(), [
    { name: 'Ada', posts: [{ title: 'Notes', user: { isAdmin: true } }] },
    { name: 'Bob', posts: [] },
  ]);
  assert.equal(db.delete(user).where(eq(user.id, 1)).run().changes, 1);
  assert.deepEqual(db.select().from(post).all(), []);
});

test('Drizzle nests transactions and reports constraints', (t) => {
  const db = migrated(t);
  db.transaction((tx) => {
    tx.insert(user).values({ name: 'Bob' }).run();
    const clash = (inner) => ['Cy', 'Ada'].map((name) => inner.insert(user).values({ name }).run());
    assert.throws(() => tx.transaction(clash), {
      code: 'SQLITE_CONSTRAINT_UNIQUE',
      message: 'UNIQUE constraint failed: user.name',
    });
  });
  assert.deepEqual(db.select({ name: user.name }).from(user).orderBy(user.id).values(), [['Ada'], ['Bob']]);
  assert.throws(() => db.insert(post).values({ author: 9 }).run(), Database.SqliteError);
});
