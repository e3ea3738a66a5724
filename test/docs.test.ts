// The code samples in the README, docs/ and examples/. A sample may use `db`, which holds the table of docs/api.md, and a
// statement that ends in `; // => value` must give that value. One that needs a browser, or whose fence is marked
// `no-run`, is only type-checked.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, it } from 'vitest';
import { consumerProject, ROOT, typeErrors } from './support/consumer.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const filesIn = (folder, ending) => readdirSync(join(ROOT, folder)).filter((name) => name.endsWith(ending));

const samples = ['README.md', ...filesIn('docs', '.md').map((name) => `docs/${name}`)].flatMap((page) =>
  [...read(page).matchAll(/^```[jt]s( no-run)?\n(.*?)^```/gms)].map(([, noRun, code], i) => ({
    name: `${page.replace(/\W/g, '-')}-${i + 1}`,
    runs: noRun === undefined && !code.includes('slight-ts/opfs'),
    code,
  })),
);

const EXAMPLES = {
  functions: ['halve: 5', 'aggregate: 6', 'window: [ 1, 3, 5, 7, 9 ]'],
  parameters: ['Carol has id 3', "{ name: 'Bob', joined: '2024-05-01 09:30:00' }"],
  rows: [
    '1 Alice',
    '2 Bob',
    "[ 'ALICE', 'BOB' ]",
    "{ name: 'Alice', age: 30 }",
    "{ name: 'Bob', age: null }",
    '2 users',
  ],
  transactions: ['after the scope: []', "after the commit: [ 'first', 'second try' ]"],
  'virtual-table': ["[ { word: 'be', times: 2 }, { word: 'to', times: 2 } ]"],
};

function node(args, cwd) {
  return execFileSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...process.env, FORCE_COLOR: '0' } });
}

it('type-checks every sample and example', () => {
  const files = [
    ['globals.d.ts', "declare const db: import('slight-ts').Connection;"],
    ...samples.map(({ name, code }) => [`${name}.ts`, `${code}\nexport {};`]),
    ...filesIn('examples', '.ts').map((name) => [name, read(`examples/${name}`)]),
  ];
  expect(typeErrors(Object.fromEntries(files))).toBe('');
});

it('runs the samples, which give the values that they show', () => {
  const runnable = samples.filter(({ runs }) => runs);
  const modules = runnable.map(({ name, code }) => {
    const checked = code.replace(/^( *)([^\s.].*(?:\n +\..*)*);\s+\/\/ => (.+)$/gm, '$1expectValue($2, $3);');
    return [`${name}.js`, transformSync(checked, { loader: 'ts', target: 'node20' }).code];
  });
  const main = `
    import { deepStrictEqual } from 'node:assert';
    import { Connection } from 'slight-ts';
    let checks = 0;
    globalThis.expectValue = (actual, shown) => deepStrictEqual(actual, shown, void checks++);
    for (const file of ${JSON.stringify(modules.map(([file]) => file))}) {
      globalThis.db = Connection.openInMemory();
      db.executeBatch(${JSON.stringify(/```sql\n(.*?)```/s.exec(read('docs/api.md'))[1])});
      await import('./' + file);
    }
    console.log(checks);`;
  const folder = consumerProject({
    ...Object.fromEntries(modules),
    'main.js': main,
    'people.csv': 'name,city\nAda,London\n',
  });
  const shown = runnable.flatMap(({ code }) => code.match(/\/\/ => /g) ?? []);
  expect(node(['main.js'], folder).trim().split('\n').at(-1)).toBe(String(shown.length));
});

it.each(filesIn('examples', '.ts').map((file) => file.replace('.ts', '')))('runs the example %s', (name) => {
  expect(node(['scripts/example.mjs', name], ROOT).trimEnd().split('\n')).toEqual(EXAMPLES[name]);
});
