// `npm start`: installs and builds what is missing, then runs the shell, or its tour where there are no arguments.
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
for (const step of [['scripts/ensure-installed.mjs'], ['scripts/build.mjs', '--quick']]) {
  execFileSync(process.execPath, step, { cwd: root, stdio: ['ignore', 2, 2] });
}

// Ctrl-C is the shell's to handle.
process.on('SIGINT', () => {});
const args = process.argv.length > 2 ? process.argv.slice(2) : ['--tour'];
const shell = spawnSync(process.execPath, [`${root}dist/cli.js`, ...args], {
  cwd: process.env.INIT_CWD,
  stdio: 'inherit',
});
process.exitCode = shell.status ?? 1;
