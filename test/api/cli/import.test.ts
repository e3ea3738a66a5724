import { expect, test } from 'vitest';
import { workspace } from './slight.ts';

const PRODUCTS = 'CREATE TABLE t(id INTEGER PRIMARY KEY, name TEXT, price REAL DEFAULT 0);';

function load(content, before = '', command = '.import in.csv t') {
  return workspace({ 'in.csv': content }).run([], `${before}\n${command}\n.mode quote\n.headers on\nSELECT * FROM t;`);
}

test('a new table keeps every value as it was typed', () => {
  expect(load('zip,"card ""no""",__proto__\n007,12345678901234567890,1.50\n')).toEqual({
    stdout: `'zip','card "no"','__proto__'\n'007','12345678901234567890','1.50'\n`,
    stderr: '',
    status: 0,
  });
});

test("Excel's Unicode text, with a title, reads as a clean file does", () => {
  const { stdout, stderr } = load(Buffer.from('\ufeffReport\t\r\n\t\r\nname\tn\r\nZoë\t1\r\n', 'utf16le'));
  expect(stdout).toBe("'name','n'\n'Zoë','1'\n");
  expect(stderr).toContain('in.csv, line 3: taken as the header');
});

test('a date is never converted, and one that SQLite cannot read gets a note', () => {
  const { stdout, stderr } = load('31/01/2024\n', 'CREATE TABLE t(day DATE);');
  expect([stdout, stderr]).toEqual(["'day'\n'31/01/2024'\n", expect.stringContaining('not an ISO 8601 date')]);
});

test('doubtful values are imported as they stand, with notes', () => {
  const { stdout, stderr } = load('a;price\n;EUR\nx ;2\ny;1,5\nTotal;3,5\n');
  expect(stdout).toBe("'a','price'\n'','EUR'\n'x ','2'\n'y','1,5'\n'Total','3,5'\n");
  expect(stderr).toMatch(
    /line 3: "x " .* keeps its spaces.*\n.*line 4: "1,5" .* kept as text.*\n.*line 2: .* units.*\n.*line 5: .* totals/,
  );
  expect(load('1;a;1.234\n', PRODUCTS).stderr).toContain('"1.234" in column "price" is read with a decimal point');
});

test.each([
  ['no header', '1,tea,2.5\n', '.import in.csv t', "1,'tea',2.5"],
  ['a header that is skipped', 'x,y,z\n1,tea,2.5\n', '.import --csv --skip 1 in.csv t', "1,'tea',2.5"],
  ['a header in another order, under a title', 'Stock\nPrice,ID,name\n2.5,1,tea\n', '.import in.csv t', "1,'tea',2.5"],
  ['a header of some columns', 'name,id\ntea,1\n', '.import in.csv main.t', "1,'tea',0.0"],
  ['a chosen separator', '1:a,b:2\n', '.separator :\n.import in.csv t', "1,'a,b',2.0"],
])('an existing table takes a file with %s', (_, content, command, row) => {
  expect(load(content, PRODUCTS, command)).toMatchObject({ stdout: `'id','name','price'\n${row}\n`, status: 0 });
});

test.each([
  ['2;b;1\n3;c;1,5\n', 'line 2: "1,5" would count as 1 in the REAL column "price"'],
  ['2,b,1\n1,c,1\n', 'line 2: UNIQUE constraint failed: t.id'],
  ['2,b,1\nTotal,,1\n', 'line 2: datatype mismatch: an INTEGER PRIMARY KEY'],
  ['2,b,1\n3,c\n', 'line 2: 2 values for 3 columns'],
  ['id,name,cost\n2,b,1\n', 'line 1: this looks like a header, but the table has no column for "cost"'],
])('a failed import of %j changes nothing, and keeps the transaction', (content, message) => {
  const { stdout, stderr, status } = load(content, `${PRODUCTS} BEGIN; INSERT INTO t VALUES (1, 'a', 1);`);
  expect([stdout, status]).toEqual(["'id','name','price'\n1,'a',1.0\n", 1]);
  expect(stderr).toContain(message);
});

test('a failed import leaves no new table', () => {
  expect(load('a,b\n1,2\n3,"4\n').stderr).toMatch(/line 3: a quote is never closed[\s\S]*no such table: t/);
});
