// Compiled, never run: the types that `require` gives.
import slight = require('slight-ts');
import Database = require('slight-ts/better-sqlite3');
import sqlite = require('slight-ts/node-sqlite');

const connection: slight.Connection = slight.Connection.openInMemory();
export const count: number = connection.oneRow('', [], slight.t.int);

const db: Database.Database = new Database('', { readonly: true });
export const aliased: slight.Database = new slight('');
export const name: string | undefined = db.prepare<[number], { name: string }>('').get(1)?.name;
export const length: number = db.transaction((text: string) => text.length).immediate('');
// @ts-expect-error the parameters are typed
db.prepare<{ id: number }>('').run({ id: '' });

export const changes: number | bigint = new sqlite.DatabaseSync('').prepare('').run({ a: 1 }, 2).changes;
