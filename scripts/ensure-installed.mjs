// Installs the dependencies of a package in this repository unless they are already there and current.
// Usage: node scripts/ensure-installed.mjs [folder]
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = join(fileURLToPath(new URL('..', import.meta.url)), process.argv[2] ?? '.');

function packagesIn(lockFile) {
  const path = join(folder, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

// npm writes its record of node_modules last, so an install that was cut short has none.
const installed = packagesIn('node_modules/.package-lock.json');
const isCurrent = ([path, { version, optional, devOptional }]) =>
  path === '' || (path in installed ? installed[path].version === version : optional || devOptional);

if (!Object.entries(packagesIn('package-lock.json')).every(isCurrent)) {
  execFileSync('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
    cwd: folder,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
}
