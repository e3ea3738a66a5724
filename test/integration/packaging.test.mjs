import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { publint } from 'publint';
import { EXPECTED } from './runtimes/main-job.mjs';
import { HERE, NODES, npm, PACKAGE, ROOT, run, scratchFolder, TARBALL } from './support/places.mjs';

const manifest = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));

function writePackage(folder, fields, files = {}) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify(fields), ...files }))
    writeFileSync(join(folder, name), text);
}

/** A repository of the checkout as it is now, committed or not. */
function snapshotRepository(folder) {
  const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT).split('\0');
  for (const file of files.filter((name) => name !== '' && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(folder, file));
  const git = (...args) =>
    run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], folder);
  git('init');
  git('add', '.');
  git('commit', '-m', 'Snapshot');
  return `git+${pathToFileURL(folder)}`;
}

test('publint finds no fault', async () => {
  const { messages } = await publint({ pkgDir: PACKAGE, pack: false, level: 'warning' });
  assert.deepEqual(messages, []);
});

test('the types resolve for every way of loading', () => {
  const attw = join(HERE, 'node_modules/@arethetypeswrong/cli/dist/index.js');
  assert.match(run(process.execPath, [attw, TARBALL, '--no-definitely-typed']), /No problems found/);
});

test('it has no dependencies and no install script, and carries the licences of what it bundles', () => {
  assert.deepEqual(
    [manifest.dependencies, ...['preinstall', 'install', 'postinstall'].map((name) => manifest.scripts[name])].filter(
      Boolean,
    ),
    [],
  );
  assert.match(
    readFileSync(join(PACKAGE, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8'),
    /^chevrotain .*Apache License.*^csv-parse /ms,
  );
  assert.ok(existsSync(join(PACKAGE, 'LICENSE')));
});

test('a bundler needs no setting for the browser, and the result is under 250 KB gzipped', (t) => {
  const stdin = { contents: "export * from 'slight-ts';", resolveDir: HERE };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  const size = gzipSync(outputFiles[0].contents).length;
  t.diagnostic(`${size} bytes`);
  assert.ok(size < 250_000);
});

const SHARING = `
  const main = require('slight-ts'), Database = require('slight-ts/better-sqlite3');
  const db = main.Connection.openInMemory();
  db.loadExtension(require('slight-ts/csv').csv);
  const { DatabaseSync } = require('slight-ts/node-sqlite');
  const answers = [Database, DatabaseSync, main].map((Driver) => new Driver(':memory:').prepare('SELECT 1 AS n').get().n);
  import('slight-ts').then(({ Connection }) => console.log(JSON.stringify([answers, Database.SqliteError.prototype instanceof main.SqliteError, Connection === main.Connection])));
`;

for (const [name, node] of Object.entries(NODES)) {
  test(`on ${name}, require works, and shares one engine with import where Node can`, () => {
    assert.deepEqual(JSON.parse(run(node, ['-e', SHARING])), [[1, 1, 1], true, true]);
    assert.deepEqual(JSON.parse(run(node, ['--no-experimental-require-module', '-e', SHARING])), [
      [1, 1, 1],
      true,
      false,
    ]);
  });
}

for (const [source, specOf] of [
  ['npm pack', () => TARBALL],
  ['a git URL', (t) => snapshotRepository(scratchFolder(t))],
]) {
  test(`installed from ${source}, the library and the shell run the main job`, (t) => {
    const folder = scratchFolder(t);
    writePackage(folder, { private: true });
    cpSync(join(HERE, 'runtimes'), folder, { recursive: true });
    npm(folder, 'install', specOf(t));
    assert.deepEqual(JSON.parse(run(process.execPath, ['on-a-file.mjs', 'test.db'], folder)), {
      ...EXPECTED,
      tier: 'compiled',
      shops: [10, 10],
    });
    assert.equal(
      run(join(folder, 'node_modules/.bin/slight'), ['test.db', 'SELECT count(*) FROM shop'], folder),
      '10\n',
    );
  });
}

test('an alias swaps it in for better-sqlite3, in libraries that want version 12 too', (t) => {
  const folder = scratchFolder(t);
  const index = "module.exports = new (require('better-sqlite3'))(':memory:').prepare('SELECT 1').pluck().get();";
  for (const kind of ['dependencies', 'peerDependencies']) {
    writePackage(
      join(folder, kind),
      { name: kind.toLowerCase(), version: '1.0.0', [kind]: { 'better-sqlite3': '^12' } },
      { 'index.js': index },
    );
    npm(folder, 'pack', `./${kind}`);
  }
  writePackage(folder, {
    dependencies: {
      'better-sqlite3': `file:${TARBALL}`,
      dependencies: 'file:dependencies-1.0.0.tgz',
      peerdependencies: 'file:peerdependencies-1.0.0.tgz',
    },
    overrides: { 'better-sqlite3': '$better-sqlite3' },
  });
  npm(folder, 'install', '--offline');
  assert.equal(run(process.execPath, ['-p', "require('dependencies') + require('peerdependencies')"], folder), '2\n');
});
