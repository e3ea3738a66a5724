import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NATIVE_DRIVER, NODES, run } from '../support/places.mjs';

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

test('sessions and changesets say that they are not supported', async () => {
  const db = new (await import('slight-ts/node-sqlite')).DatabaseSync(':memory:');
  for (const method of ['createSession', 'applyChangeset']) assert.throws(() => db[method](), /not supported/);
});
