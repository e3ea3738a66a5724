import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'slight-ts/better-sqlite3';
import { DatabaseSync } from 'slight-ts/node-sqlite';
import { askNative, NATIVE_DRIVER, NODES, run, scratchFolder } from '../support/places.mjs';

function record(node, calls, module) {
  return JSON.parse(run(node, ['differential/record.mjs', `differential/${calls}`, module]));
}

const PAIRS = [
  ['better-sqlite3-calls.mjs', process.execPath, NATIVE_DRIVER, 'slight-ts/better-sqlite3'],
  ['node-sqlite-calls.mjs', NODES['Node 24'], 'node:sqlite', 'slight-ts/node-sqlite'],
];

for (const [calls, node, real, ours] of PAIRS) {
  test(`${ours} gives what the real driver gives`, async (t) => {
    const expected = record(node, calls, real);
    const actual = record(process.execPath, calls, ours);
    for (const [i, { call, outcome }] of expected.entries()) {
      await t.test(call.slice(0, 150), () => assert.equal(actual[i].outcome, outcome));
    }
  });
}

test('a statement of the node:sqlite adapter can be closed, as in later releases of Node', () => {
  const statement = new DatabaseSync(':memory:').prepare('SELECT 1');
  statement.close();
  for (const method of ['get', 'close']) assert.throws(() => statement[method](), { code: 'ERR_INVALID_STATE' });
});

test("a backup waits for the connection's own transaction", async (t) => {
  const path = join(scratchFolder(t), 'copy.db');
  const db = new Database(':memory:').exec('BEGIN; CREATE TABLE t AS SELECT 1');
  setTimeout(() => db.exec('INSERT INTO t VALUES (2); COMMIT'), 20);
  await db.backup(path);
  assert.deepEqual(askNative(path, 'SELECT * FROM t'), [1, 2]);
});

test('sessions and changesets say that they are not supported', () => {
  const db = new DatabaseSync(':memory:');
  for (const method of ['createSession', 'applyChangeset']) assert.throws(() => db[method](), /not supported/);
});
