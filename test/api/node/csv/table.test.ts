import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { csv } from '../../../../src/api/node/csv/index.ts';
import { Connection } from '../../../../src/index.ts';
import { scratchFolder } from '../../../support/scratch.ts';

function open(args) {
  const db = Connection.openInMemory();
  db.loadExtension(csv);
  db.execute(`CREATE VIRTUAL TABLE t USING csv(${args})`);
  return db;
}

function file(content) {
  const path = join(scratchFolder(), "it's.csv");
  writeFileSync(path, content);
  return { path, argument: `filename='${path.replaceAll("'", "''")}'` };
}

test('a file is a table of text, which can be joined to itself', () => {
  const db = open(`${file('id,name,boss\n01,Ann,\n02,Bo,01\n').argument}, header=yes`);
  const sql = 'SELECT a.rowid AS n, a.id, b.name AS boss FROM t a JOIN t b ON b.id = a.boss';
  expect(db.prepare(sql).all()).toEqual([{ n: 2, id: '02', boss: 'Ann' }]);
});

test.each([
  ["data='a,b'", [{ c0: 'a', c1: 'b' }]],
  ["data='a,b\n1,2', header", [{ a: '1', b: '2' }]],
  ["data='a,b', columns=1", [{ c0: 'a' }]],
  ["data='a,b', columns = 3", [{ c0: 'a', c1: 'b', c2: null }]],
  ["data='a,b\n1,2', header=on, schema='CREATE TABLE x(p, q)'", [{ p: '1', q: '2' }]],
  [
    "data='x\n1:2\n3', separator=':', skip=1, pad",
    [
      { c0: '1', c1: '2' },
      { c0: '3', c1: null },
    ],
  ],
  ["data='', columns=1", []],
])('csv(%j)', (args, rows) => {
  expect(open(args).prepare('SELECT * FROM t').all()).toEqual(rows);
});

test.each([
  ['header=yes', 'either filename= or data='],
  ["data='a', heder=yes", 'csv has no option "heder": did you mean "header"?'],
  ["data='a', header=maybe", 'csv option header: must be yes or no'],
  ["data='a', data='b'", 'given twice'],
  ["data=''", 'nothing to take the columns from'],
  ["filename='missing.csv'", 'cannot open "'],
  ["data='1,5;x', separator=';', schema='CREATE TABLE x(p REAL, q)'", 'data, line 1: "1,5" would count as 1'],
  ["data='a,b\n1,2,3', header", 'data, line 2: 3 values for 2 columns'],
])('csv(%j) is refused', (args, message) => {
  expect(() => open(args).prepare('SELECT * FROM t').all()).toThrow(message);
});

test('a scan reads only as far as it must', () => {
  const db = open(`${file(`a,b\n${'1,2\n'.repeat(100_000)}"broken`).argument}, header`);
  expect(db.prepare('SELECT a FROM t LIMIT 1').all()).toEqual([{ a: '1' }]);
  expect(() => db.oneRow('SELECT count(*) FROM t')).toThrow('line 100002: a quote is never closed');
});

test('each scan sees the file as it is, unless its columns have moved', () => {
  const { path, argument } = file('a,b\n1,2\n');
  const select = open(`${argument}, header`).prepare('SELECT a FROM t');
  writeFileSync(path, 'a;b\n3;4\n');
  expect(select.all()).toEqual([{ a: '3' }]);
  writeFileSync(path, 'b,a\n3,4\n');
  expect(() => select.all()).toThrow('the header has changed');
});

test('a choice about the file is told once, as a warning', () => {
  using warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const db = open("data='Title\n\na,b\n1,2', header");
  expect(db.prepare('SELECT * FROM t').all()).toEqual([{ a: '1', b: '2' }]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('line 3: taken as the header'), 'CsvWarning']]);
});

test('a stored view cannot read a file', () => {
  const db = open("data='a'");
  db.execute('CREATE VIEW v AS SELECT * FROM t');
  expect(() => db.prepare('SELECT * FROM v').all()).toThrow('unsafe use of virtual table "t"');
});
