import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { complete } from '../../../src/api/cli/interactive/completion.ts';
import { displayWidth, wrap } from '../../../src/api/cli/output/display-text.ts';
import { Connection } from '../../../src/index.ts';
import { CLI, workspace } from './slight.ts';

/** The `script` of util-linux gives a command a pseudo-terminal. */
const hasTerminal = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');

function openTerminal(settings = {}) {
  const { folder, read } = workspace();
  const env = {
    ...process.env,
    TERM: 'xterm',
    NO_COLOR: '1',
    SLIGHT_HISTORY: 'history',
    NODE: process.execPath,
    CLI,
    ...settings,
  };
  const child = spawn('script', ['-qec', 'stty cols 40; exec "$NODE" "$CLI"', '/dev/null'], { cwd: folder, env });
  const closed = once(child, 'close');
  onTestFinished(() => void child.kill('SIGKILL'));
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text.replaceAll('\r', '');
  });
  /** Types, waits for the text, and returns what has been shown since the last call. */
  async function type(keys, awaited = 'slight> ') {
    child.stdin.write(keys);
    await vi.waitFor(() => expect(screen).toContain(awaited), { timeout: 60_000, interval: 10 });
    const shown = screen;
    screen = '';
    return shown;
  }
  return { type, read, closed };
}

describe.skipIf(!hasTerminal)('at a terminal', () => {
  test('Ctrl-C stops a query, or drops a line, and keeps the data', async () => {
    const { type, read, closed } = openTerminal();
    await type('');
    await type('CREATE TABLE t\r', '...> ');
    await type('AS SELECT 42 AS answer;\r');
    await type('.mode list\r');
    const endless =
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT 'run' || 'ning' UNION ALL SELECT i FROM n WHERE i < 0;";
    await type(`${endless}\r`, 'running');
    expect(await type('\x03')).toContain('Runtime error: interrupted');
    await type("DELETE FROM t WHERE 'unfinished\r", '...> ');
    await type('\x03');
    await type('SELECT ans\t', 'answer');
    expect(await type(' FROM t;\r', '\n42\n')).not.toContain('error');
    await type('\x04', '');
    expect(await closed).toEqual([0, null]);
    expect(read('history')).toMatch(/^CREATE TABLE t AS SELECT 42 AS answer;\n\.mode list\n/);
  });

  test('a box fits the width, aligns wide characters and shows control characters', async () => {
    const { type } = openTerminal();
    await type('');
    const sql =
      "SELECT '漢字' AS a, 7 AS n, char(27) || '[2J and a long text that has to wrap' AS b UNION ALL SELECT NULL, 10, x'00';";
    expect(await type(`${sql}\r`, '┘')).toContain(`
┌──────┬────┬──────────────────────────┐
│  a   │ n  │            b             │
├──────┼────┼──────────────────────────┤
│ 漢字 │  7 │ ␛[2J and a long text     │
│      │    │ that has to wrap         │
├──────┼────┼──────────────────────────┤
│ NULL │ 10 │ x'00'                    │
└──────┴────┴──────────────────────────┘`);
  });

  test('there is colour unless NO_COLOR is set', async () => {
    const { type } = openTerminal({ NO_COLOR: '' });
    await type('');
    expect(await type('SELECT 1 AS a;\r', '┘')).toContain('\x1b[1ma\x1b[0m');
  });
});

test.each([
  ['sel|', ['select']],
  ['SELECT * FROM |', ['"order items"', 'Track']],
  ['SELECT * FROM tr|', ['Track']],
  ['SELECT * FROM "ord|', ['"order items"']],
  ['SELECT t.| FROM Track AS t', ['Name', 'Price']],
  ['SELECT PRI| FROM track', ['PRIMARY', 'Price']],
  ['SELECT qua|', ['quantity']],
  ['.he|', ['.headers', '.help']],
  ['.mode j|', ['json']],
  ['.schema T|', ['Track']],
  ['.import --sk|', ['--skip']],
  ['.read pack|', ['package-lock.json', 'package.json']],
])('Tab at %j offers %j', (text, candidates) => {
  const db = Connection.openInMemory();
  db.executeBatch('CREATE TABLE Track(Name, Price); CREATE TABLE "order items"(quantity)');
  expect(complete(db, text.split('|')[0], text.replace('|', ''))[0]).toEqual(candidates);
});

test('wrapping never splits a character or passes the width', () => {
  const text = '👨‍👩‍👧漢e\u0301'.repeat(200);
  const lines = wrap(text, 9);
  expect(lines.join('')).toBe(text);
  expect(lines.filter((line) => displayWidth(line) > 9 || !/^(?:👨‍👩‍👧|漢|e\u0301)+$/u.test(line))).toEqual([]);
});
