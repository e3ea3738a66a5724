// Where things are, and how to run them.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = fileURLToPath(new URL('..', import.meta.url));
export const ROOT = join(HERE, '../..');
export const TARBALL = join(HERE, 'slight-ts.tgz');
export const PACKAGE = join(HERE, 'node_modules/slight-ts');
export const NATIVE_DRIVER = join(ROOT, 'bench/node_modules/better-sqlite3');

export const NODES = {
  [`Node ${Number.parseInt(process.versions.node, 10)}, the host`]: process.execPath,
  'Node 22': join(HERE, 'node_modules/node22/bin/node'),
  'Node 24': join(HERE, 'node_modules/node24/bin/node'),
};

/** Gives what the program printed, and throws if it fails. */
export function run(program, args, cwd = HERE) {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

export function npm(cwd, ...args) {
  return run('npm', [...args, '--no-audit', '--no-fund'], cwd);
}

/** An empty folder outside the checkout, which is removed after the test. */
export function scratchFolder(test) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'slight-integration-')));
  test.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Asks real SQLite about a file, or about the bytes of one. */
export function askNative(source, sql) {
  const db = new (createRequire(import.meta.url)(NATIVE_DRIVER))(source);
  try {
    return db.prepare(sql).pluck().all();
  } finally {
    db.close();
  }
}
