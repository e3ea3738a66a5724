// slight-ts/opfs in real Chromium, on a page served from this process.
import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { serve } from '../../../scripts/serve.mjs';
import { launchChromium } from '../support/browser.mjs';
import { HERE, PACKAGE, scratchFolder } from '../support/places.mjs';

const folder = scratchFolder({ after });
cpSync(join(PACKAGE, 'dist/browser'), join(folder, 'lib'), { recursive: true });
cpSync(join(HERE, 'runtimes/opfs-worker.mjs'), join(folder, 'worker.js'));
writeFileSync(join(folder, 'index.html'), '<!doctype html><title>OPFS</title>');
const server = await serve(folder);
const browser = await launchChromium();
const context = await browser.newContext();
after(async () => {
  await browser.close();
  await server.close();
});

async function openTab() {
  const page = await context.newPage();
  await page.goto(server.url);
  const call = (...message) =>
    page.evaluate((message) => {
      globalThis.worker ??= new Worker('/worker.js', { type: 'module' });
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data.result);
        worker.onerror = (event) => reject(new Error(event.message));
        worker.postMessage(message);
      });
    }, message);
  const kill = () =>
    page.evaluate(() => {
      worker.terminate();
      globalThis.worker = undefined;
    });
  const run = async (sql) => assert.equal(await call('run', sql), undefined);
  const open = async (folder) => assert.equal(await call('open', { folder, busyTimeout: 60_000 }), undefined);
  return { page, call, kill, run, open };
}

const FILL = 'CREATE TABLE t (n, pad); INSERT INTO t SELECT 1, randomblob(900) FROM generate_series(1, 200)';
const SUM = 'SELECT sum(n) FROM t';

test('data survives a reload, with spills, VACUUM and a commit to two files', async () => {
  const { page, call, run, open } = await openTab();
  await open('reload');
  await run(`PRAGMA cache_size = 10; ${FILL}; VACUUM`);
  await call('copy', 'copy.db');
  await run("ATTACH 'copy.db' AS copy; BEGIN; UPDATE t SET n = 2; UPDATE copy.t SET n = 3; COMMIT");
  await run('BEGIN; UPDATE t SET n = 9');
  await page.reload();
  await open('reload');
  await run("ATTACH './copy.db' AS copy");
  assert.equal(await call('value', SUM), 400);
  assert.equal(await call('value', 'SELECT sum(n) FROM copy.t'), 600);
  assert.equal(await call('value', 'PRAGMA integrity_check'), 'ok');
  await run('DETACH copy');
  assert.deepEqual(await call('list'), ['app.db', 'copy.db']);
  assert.equal(await call('delete', 'copy.db'), true);
  assert.deepEqual(await call('list'), ['app.db']);
});

test('a worker killed at each flush of a commit leaves all of it or none', async () => {
  const { call, kill, run, open } = await openTab();
  await open('kill');
  await run(FILL);
  const sums = [];
  for (let nth = 1; (await call('runUntilFlush', { sql: 'UPDATE t SET n = 2', nth })) === 'stuck'; nth++) {
    await kill();
    await open('kill');
    assert.equal(await call('value', 'PRAGMA integrity_check'), 'ok');
    sums.push(await call('value', SUM));
  }
  // The flushes are of the journal, its seal, the database, and the journal's deletion.
  assert.deepEqual(sums, [200, 200, 200, 400]);
});

test('a second tab gets SQLITE_BUSY, or waits until the first has closed', async () => {
  const [first, second] = [await openTab(), await openTab()];
  await first.open('tabs');
  await first.run(FILL);
  assert.equal(await second.call('open', { folder: 'tabs', busyTimeout: 50 }), 'SQLITE_BUSY');
  const waiting = second.open('tabs');
  await first.run('UPDATE t SET n = 5');
  await first.call('close');
  await waiting;
  assert.equal(await second.call('value', SUM), 1000);
});

test('outside a worker, the error says what is needed', async () => {
  const { page } = await openTab();
  const hint = await page.evaluate(async () => (await import('/lib/opfs.js')).openOpfs().catch((error) => error.hint));
  assert.match(hint, /dedicated worker/);
});
