import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { CLI, workspace } from './slight.ts';

const success = (stdout) => ({ stdout, stderr: '', status: 0 });

describe('arguments', () => {
  test('run in turn against a file, with flags anywhere', () => {
    const { run } = workspace();
    expect(run(['a.db', 'CREATE TABLE t(a, b); INSERT INTO t VALUES (1, NULL)', '.tables'])).toEqual(success('t\n'));
    const flags = ['-cmd', '.print hi', '--header', '-separator', ';', '-nullvalue', '-'];
    expect(run(['a.db', 'SELECT * FROM t', ...flags])).toEqual(success('hi\na;b\n1;-\n'));
    expect(run(['-readonly', 'a.db', 'DELETE FROM t']).stderr).toContain('attempt to write a readonly database');
  });

  test('stop at an error, which is shown with its place and a hint', () => {
    expect(workspace().run([':memory:', 'CREATE TABLE t(name)', "SELECT '漢', nmae FROM t", 'SELECT 1'])).toEqual({
      stdout: '',
      stderr: `Parse error: no such column: nmae
  SELECT '漢', nmae FROM t
               ^--- error here
  hint: did you mean "name"?
`,
      status: 1,
    });
  });

  test.each([
    [['-jsno'], 'unknown option -jsno: did you mean "-json"?'],
    [['-cmd'], '-cmd needs a value'],
    [['SELECT 1'], 'the first argument names the database'],
    [['no/such/folder.db', 'SELECT 1'], 'unable to open database file'],
  ])('%j are refused', (args, message) => {
    expect(workspace().run(args)).toEqual({ stdout: '', stderr: expect.stringContaining(message), status: 1 });
  });

  test('--help, --version and --tour', () => {
    const { run } = workspace();
    expect(run(['--help'])).toEqual(success(expect.stringContaining('Usage: slight')));
    expect(run(['--version'])).toEqual(success(expect.stringMatching(/^3\.53\.\d+ \(slight-ts \d/)));
    expect(run(['--tour'])).toEqual(success(expect.stringContaining('│ Jupiter │ 4     │ 1610        │')));
  });
});

describe('a piped script', () => {
  const script = "SELECT 1;\n\n-- a note\nSELECT\n nope;\nSELECT abs(-9223372036854775808);\n.tabels\nSELECT 'a;\n.b'";

  test('goes on after errors, naming their lines', () => {
    const { stdout, stderr, status } = workspace().run([], script);
    expect([stdout, status]).toEqual(['1\na;\n.b\n', 1]);
    expect(stderr.match(/^\w.*/gm)).toEqual([
      'Parse error near line 4: no such column: nope',
      'Runtime error near line 6: integer overflow',
      'Error near line 7: unknown command .tabels: did you mean ".tables"?',
    ]);
  });

  test('stops at the first with -bail', () => {
    expect(workspace().run(['-bail'], script)).toMatchObject({ stdout: '1\n', status: 1 });
  });

  test('may hold triggers and comments', () => {
    const sql = `/* one;\n.two */\n# three\nCREATE TABLE t(a); ; CREATE TRIGGER r AFTER INSERT ON t BEGIN\nUPDATE t SET a = 2;\nEND; -- x\n.print ok\nINSERT INTO t VALUES (1); /* y */ SELECT a FROM t;\n.exit 3\nSELECT 4;`;
    expect(workspace().run([], sql)).toEqual({ stdout: 'ok\n2\n', stderr: '', status: 3 });
  });

  test('reads the same in UTF-16 with CRLF, piped or through .read', () => {
    const saved = Buffer.from("\ufeff.headers on\r\nSELECT hex('é\r\nx') AS h;\r\n", 'utf16le');
    const { run } = workspace({ 's.sql': saved });
    expect(run([], saved)).toEqual(success('h\nC3A90A78\n'));
    expect(run([':memory:', '.read s.sql'])).toEqual(success('h\nC3A90A78\n'));
  });

  test('is told when its transaction was never committed', () => {
    expect(workspace().run([], 'BEGIN; CREATE TABLE t(a);').stderr).toBe(
      'Note: the open transaction was rolled back\n',
    );
  });

  test('is answered line by line, and ends quietly when the reader goes', async () => {
    const child = spawn(process.execPath, [CLI]);
    let stderr = '';
    child.stderr.on('data', (data) => {
      stderr += data;
    });
    child.stdin.write('SELECT 7;\n');
    expect(String(await once(child.stdout, 'data'))).toBe('7\n');
    child.stdout.destroy();
    child.stdin.end('WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;\n');
    expect([await once(child, 'close'), stderr]).toEqual([[0, null], '']);
  });
});

describe('dot-commands', () => {
  test('.output and .once send results to files', () => {
    const { run, read } = workspace();
    const script = '.once a.txt\nSELECT 1;\nSELECT 2;\n.output "b c.txt"\nSELECT 3;\n.print 4\n.output\nSELECT 5;';
    expect(run([], script)).toEqual(success('2\n5\n'));
    expect([read('a.txt'), read('b c.txt')]).toEqual(['1\n', '3\n4\n']);
  });

  test('.backup makes a copy that .open reads', () => {
    const script =
      'CREATE TABLE t AS SELECT 7;\n.backup b.db\nDROP TABLE t;\n.open --readonly b.db\nSELECT * FROM t;\n.databases';
    expect(workspace().run([], script)).toEqual(success(expect.stringMatching(/^7\nmain: .*b\.db r\/o\n$/)));
  });

  test('a mistake is explained and loses nothing', () => {
    const { run } = workspace({ 'loop.sql': '.read loop.sql' });
    const mistakes = [
      ['.output a.db', 'is a database, which output would destroy'],
      ['.backup a.db', 'is open in this shell'],
      ['.output |sort', 'runs no other programs'],
      ['.open no/such/folder.db', 'unable to open database file'],
      ['.read missing.sql', 'cannot open "missing.sql": no such file or folder'],
      ['.read loop.sql', 'does one read itself?'],
      ['.mode fancy', 'unknown mode "fancy"'],
      ['.headers', 'usage: .headers on|off'],
      ['.timer maybe', 'expected on or off'],
      ['.dump --wrong', '.dump has no option --wrong'],
      ['.dump nothing', 'nothing in the database matches'],
      ['.o', '.o could be .once or .open or .output'],
      ['.print "open', 'never closed'],
    ];
    const { stdout, stderr } = run(
      ['a.db'],
      `CREATE TABLE t AS SELECT 7;\n${mistakes.map(([line]) => line).join('\n')}\nSELECT * FROM t;`,
    );
    expect(stdout).toBe('7\n');
    expect(stderr.match(/^Error.*/gm)).toEqual(mistakes.map(([, message]) => expect.stringContaining(message)));
  });

  test('.eqp, .changes and .timer add to a result', () => {
    const script = 'CREATE TABLE t(a);\n.eqp on\n.changes on\n.timer on\nSELECT total(a) FROM t;';
    const expected =
      /^QUERY PLAN\n`--SCAN t\n0\.0\nchanges: 0 {3}total_changes: 0\nRun Time: real \d+\.\d{3} user .*\n$/;
    expect(workspace().run([], script)).toEqual(success(expect.stringMatching(expected)));
  });
});
