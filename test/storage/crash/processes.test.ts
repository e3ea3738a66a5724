// These tests run the built package in other processes and threads. KILLS=200 gives the full-size run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../../src/index.ts';
import { NodeVfs } from '../../../src/storage/vfs/node/node-vfs.ts';
import { Lock } from '../../../src/storage/vfs/vfs.ts';
import { Oracle } from '../../support/oracle.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { Random } from './random.ts';

const KILLS = Number(process.env.KILLS ?? 8);
const TELLER = fileURLToPath(new URL('bank-teller.mjs', import.meta.url));
const IMPORT = `const { Connection } = await import(${JSON.stringify(new URL('../../../dist/index.js', import.meta.url).href)});`;

function start(...args) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  const spoke = Promise.race([once(child.stdout, 'data').then(String), exited.then(() => setTimeout(100, 'exited'))]);
  return { child, exited, spoke };
}

function createBank(): string {
  const path = join(scratchFolder(), 'bank.db');
  using db = Connection.open(path);
  db.executeBatch(`CREATE TABLE account (id INTEGER PRIMARY KEY, balance, notes);
    CREATE INDEX by_balance ON account (balance);
    CREATE TABLE transfer (id INTEGER PRIMARY KEY, teller);
    INSERT INTO account SELECT value, 1000, zeroblob(900) FROM generate_series(1, 200)`);
  return path;
}

test(`four processes keep their money and their commits through ${KILLS} kills`, async () => {
  const path = createBank();
  const log = `${path}.log`;
  const random = new Random(1);
  const hire = () => start(TELLER, path, log, random.pick(['delete', 'delete', 'truncate', 'persist']));
  const tellers = [hire(), hire(), hire(), hire()];
  for (let kills = 0; kills < KILLS + tellers.length; kills++) {
    const turn = kills % tellers.length;
    const { child, exited } = tellers[turn];
    // Each must get a commit in beside the three others, so nobody is starved or locked out.
    for (const { spoke } of tellers) expect(await spoke).toBe('working\n');
    await setTimeout(random.below(40));
    child.kill('SIGKILL');
    expect(await exited).toEqual([null, 'SIGKILL']);
    if (kills < KILLS) tellers[turn] = hire();
  }
  {
    using db = Connection.open(path, { busyTimeout: 0 });
    db.execute('UPDATE account SET balance = balance');
  }
  const oracle = new Oracle(readFileSync(path));
  expect(oracle.rows('PRAGMA integrity_check')).toEqual(["'ok'"]);
  expect(oracle.rows('SELECT sum(balance) FROM account')).toEqual(['200000']);
  const stored = new Set(oracle.rows('SELECT * FROM transfer'));
  const acknowledged = readFileSync(log, 'utf8').trim().split('\n');
  expect(acknowledged.filter((line) => !stored.has(line))).toEqual([]);
  expect(readdirSync(join(path, '..')).sort()).toEqual(['bank.db', 'bank.db.log']);
  if (process.env.KILLS) console.log(`${acknowledged.length} acknowledged commits`);
}, 1_800_000);

const HOLD_LOCK = `${IMPORT}
  const db = Connection.open(path);
  db.executeBatch('PRAGMA cache_size = 10; BEGIN; UPDATE account SET balance = 0');`;

test('a stopped process keeps its lock, and a killed one does not', async () => {
  const path = createBank();
  const script = `const path = process.argv[1]; ${HOLD_LOCK} console.log('locked'); setInterval(() => db, 1000);`;
  const { child, exited, spoke } = start('--input-type=module', '-e', script, path);
  expect(await spoke).toBe('locked\n');
  child.kill('SIGSTOP');
  using db = Connection.open(path, { busyTimeout: 100 });
  const sum = () => db.oneRow('SELECT sum(balance) FROM account').get(0);
  expect(sum).toThrow(expect.objectContaining({ code: 'SQLITE_BUSY', hint: expect.stringContaining(`${child.pid}`) }));
  child.kill('SIGKILL');
  await exited;
  expect(sum()).toBe(200000);
});

test.runIf(process.platform === 'linux')('a worker thread keeps its lock until it is terminated', async () => {
  const path = createBank();
  const script = `const { parentPort, workerData: path } = require('node:worker_threads');
    (async () => { ${HOLD_LOCK} parentPort.postMessage('locked'); setInterval(() => db, 1000); })();`;
  const worker = new Worker(script, { eval: true, workerData: path });
  await once(worker, 'message');
  using db = Connection.open(path, { busyTimeout: 20 });
  expect(() => db.execute('DELETE FROM transfer')).toThrow('database is locked');
  await worker.terminate();
  db.setBusyTimeout(5000);
  expect(db.oneRow('SELECT sum(balance) FROM account').get(0)).toBe(200000);
});

test.skipIf(process.platform === 'win32')(
  'a file in a read-only folder can be read, and a write says why it fails',
  async () => {
    const path = createBank();
    const folder = join(path, '..');
    chmodSync(path, 0o666);
    chmodSync(folder, 0o555);
    // Permissions do not bind root, so the child becomes `nobody`.
    const script = `${IMPORT}
    if (process.getuid() === 0) process.setuid(65534);
    const db = Connection.open(process.argv[1]);
    const sum = db.oneRow('SELECT sum(balance) FROM account').get(0);
    try { db.execute('DELETE FROM account'); } catch (error) { console.log(String(sum), error.code); }`;
    const said = await start('--input-type=module', '-e', script, path).spoke;
    chmodSync(folder, 0o755);
    expect(said).toBe('200000 SQLITE_READONLY_DIRECTORY\n');
  },
);

test('a process that is killed while it waits loses its place at once', async () => {
  const path = createBank();
  using db = Connection.open(path, { busyTimeout: 0 });
  db.execute('BEGIN IMMEDIATE');
  const script = `${IMPORT}
    const db = Connection.open(process.argv[1]);
    db.setBusyHandler((attempts) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return attempts < 30 || process.kill(process.pid, 'SIGKILL');
    });
    db.execute('BEGIN IMMEDIATE');`;
  expect(await start('--input-type=module', '-e', script, path).exited).toEqual([null, 'SIGKILL']);
  db.execute('ROLLBACK');
  expect(db.execute('UPDATE account SET balance = balance')).toBe(200);
});

test("a dead writer's journal is not taken for that of the next writer", async () => {
  const path = createBank();
  const script = `const path = process.argv[1]; ${HOLD_LOCK} process.kill(process.pid, 'SIGKILL');`;
  expect(await start('--input-type=module', '-e', script, path).exited).toEqual([null, 'SIGKILL']);
  // The next writer has its lock, but has not yet played the journal back.
  const next = new NodeVfs().openDatabase(path, { readOnly: false, create: false });
  expect(next.tryLock(Lock.Reserved)).toBe(true);
  using db = Connection.open(path, { busyTimeout: 0 });
  const sum = () => db.oneRow('SELECT sum(balance) FROM account').get(0);
  expect(sum).toThrow(expect.objectContaining({ code: 'SQLITE_BUSY' }));
  next.close();
  expect(sum()).toBe(200000);
});
