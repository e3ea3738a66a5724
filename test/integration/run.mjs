// Packs the package, installs it beside the ORMs and runtimes, and runs the tests whose paths match any argument.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { HERE, npm, ROOT, TARBALL } from './support/places.mjs';

// The real better-sqlite3 takes minutes to compile, so the benchmark's copy is used.
for (const folder of ['.', 'bench', 'test/integration']) {
  execFileSync(process.execPath, ['scripts/ensure-installed.mjs', folder], { cwd: ROOT, stdio: 'inherit' });
}

const packed = npm(ROOT, 'pack', '--silent', '--pack-destination', HERE).trim().split('\n').at(-1);
renameSync(join(HERE, packed), TARBALL);
// The second copy is what an alias in package.json installs, which is how the ORMs get it.
for (const name of ['slight-ts', 'better-sqlite3']) {
  const folder = join(HERE, 'node_modules', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  execFileSync('tar', ['-xzf', TARBALL, '--strip-components=1', '-C', folder]);
}

const pattern = new RegExp(process.argv.slice(2).join('|'));
const tests = ['.', 'differential', 'orms', 'runtimes']
  .flatMap((folder) => readdirSync(join(HERE, folder)).map((file) => join(folder, file)))
  .filter((path) => path.endsWith('.test.mjs') && pattern.test(path));
if (tests.length === 0) throw new Error(`no test matches ${pattern}`);
process.exitCode =
  spawnSync(process.execPath, ['--test', '--test-reporter=spec', ...tests], { cwd: HERE, stdio: 'inherit' }).status ??
  1;
