import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../../support/scratch.ts';

/** The built command: `npm test` builds it first. */
export const CLI = fileURLToPath(new URL('../../../dist/cli.js', import.meta.url));

/** A scratch folder that holds the given files, and in which the command runs. */
export function workspace(files = {}) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const spawn = (command, args, input) => {
    const { stdout, stderr, status } = spawnSync(command, args, { cwd: folder, input, encoding: 'utf8' });
    return { stdout, stderr, status };
  };
  return {
    folder,
    run: (args, input = '') => spawn(process.execPath, [CLI, ...args], input),
    native: (args, input = '') => spawn('sqlite3', args, input),
    read: (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined),
  };
}
