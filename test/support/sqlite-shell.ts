// The native `sqlite3` shell, for what the WebAssembly oracle cannot do: real files, fcntl locks and WAL mode.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

export const hasShell = spawnSync('sqlite3', ['--version']).status === 0;

export function shell(path: string, ...commands: string[]): string {
  return execFileSync('sqlite3', ['-batch', '-bail', path, ...commands], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  }).trim();
}

/** A shell that stays open, with its locks, until it is closed or killed. */
export function openShell(path: string) {
  const child = spawn('sqlite3', ['-batch', path], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    async run(sql: string): Promise<string> {
      child.stdin.write(`${sql};\nSELECT '<done>';\n`);
      let output = '';
      while (!output.endsWith('<done>\n')) output += (await once(child.stdout, 'data'))[0];
      return output.slice(0, -'<done>\n'.length).trim();
    },
    async close() {
      child.stdin.end();
      await exited;
    },
    async kill() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}
