import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberCheck } from '../../../../src/api/node/csv/numbers.ts';
import { CsvReader } from '../../../../src/api/node/csv/reader.ts';

/** The header, then the rows. */
function read(text, options = {}, chunkSize = 65_536) {
  const context = { name: 'f', option: (name, value) => `--${name} ${value ?? ''}`.trim(), note: () => {} };
  const file = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(file.length / chunkSize) }, (_, i) =>
    file.subarray(i * chunkSize, (i + 1) * chunkSize),
  );
  const reader = new CsvReader(chunks, options, context);
  const header = reader.header();
  const names = reader.names(header);
  const rows = reader.rows(
    header.line,
    names.map((name) => ({ name, type: 'TEXT' })),
  );
  return [names, ...Array.from(rows, (row) => row.values)];
}

const TABLE = [
  ['id', 'name', 'zip'],
  ['1', 'Smith, J; Jr', '007'],
  ['2', 'two\nlines', ''],
];
const CLEAN = 'id,name,zip\n1,"Smith, J; Jr",007\n2,"two\nlines",\n';

test.each([
  ['clean', CLEAN],
  ['CRLF', 'id,name,zip\r\n1,"Smith, J; Jr",007\r\n2,"two\nlines",\r\n'],
  ['mixed line ends, and none at the end', 'id,name,zip\r1,"Smith, J; Jr",007\r\n2,"two\nlines",'],
  ['semicolons', 'id;name;zip\n1;"Smith, J; Jr";007\n2;"two\nlines";\n'],
  ['tabs', 'id\tname\tzip\n1\tSmith, J; Jr\t007\n2\t"two\nlines"\t\n'],
  ['bars', 'id|name|zip\n1|Smith, J; Jr|007\n2|"two\nlines"|\n'],
  ["Excel's sep line", 'sep=:\nid:name:zip\n1:Smith, J; Jr:007\n2:"two\nlines":\n'],
  ['a space after each separator', 'id, name, zip\n1, "Smith, J; Jr", 007\n2, "two\nlines", \n'],
  ['a separator at the end of each line', 'id,name,zip,\n1,"Smith, J; Jr",007,\n2,"two\nlines",,\n'],
  ['empty rows', `\n${CLEAN.replace('\n2', '\n\n  \n,,\n2')},,\n\n`],
  ['a title', `People\n${CLEAN}`],
  ['a title with a comma, set apart', `People, by number\n\n${CLEAN}`],
  ["a spreadsheet's title", `People,,\n${CLEAN}`],
  ['export details', `Report,,\nExported: today,,\n,,\n${CLEAN}`],
])('%s', (_, text) => {
  expect(read(text)).toEqual(TABLE);
  expect(read(text, {}, 3)).toEqual(TABLE);
});

test.each([
  [
    'a,a,,A,a_2\n1,2,3,4,5',
    {},
    [
      ['a', 'a_3', 'column3', 'A_4', 'a_2'],
      ['1', '2', '3', '4', '5'],
    ],
  ],
  [
    ',value\nx,y\nz,w',
    {},
    [
      ['column1', 'value'],
      ['x', 'y'],
      ['z', 'w'],
    ],
  ],
  [
    'a;b\n1,5;2,5',
    {},
    [
      ['a', 'b'],
      ['1,5', '2,5'],
    ],
  ],
  [
    'size,b\n5" disk, x ',
    {},
    [
      ['size', 'b'],
      ['5" disk', ' x '],
    ],
  ],
  [
    'a,b\n x ," y "',
    { trim: true },
    [
      ['a', 'b'],
      ['x', ' y '],
    ],
  ],
  ['a\n1\n\n""\n', {}, [['a'], ['1'], ['']]],
  ['tags\nx\ny;z\nw', {}, [['tags'], ['x'], ['y;z'], ['w']]],
  [
    'a,b\n1',
    { pad: true },
    [
      ['a', 'b'],
      ['1', null],
    ],
  ],
  [
    'an "open title\nmore\na,b\n1,2',
    { skip: 2 },
    [
      ['a', 'b'],
      ['1', '2'],
    ],
  ],
  ['price\n1,5\n2,5', { separator: ';' }, [['price'], ['1,5'], ['2,5']]],
])('%j with %j', (text, options, table) => {
  expect(read(text, options)).toEqual(table);
});

test.each([
  ['a,b\n1,2\n3,4,5', 'line 3: 3 values for 2 columns'],
  ['a,b\r\n"x\r\ny",2\r\n3\r\n', 'line 4: 1 value for 2 columns; give --pad'],
  ['price\n1,5\n2,5', 'line 2: 2 values for 1 column'],
  ['a,b\nx,y,z\n1,2,3', 'line 2: 3 values for 2 columns'],
  ['a,b\n1,2\n3,"open\n4,5', 'line 3: a quote is never closed'],
  ['"open\n', 'line 1: a quote is never closed'],
  ['a,b\n1,"lost\n2,"x"\n', 'line 2: a quoted value has text after its closing quote'],
  ['a,b;c\n1,2;3', 'line 1: the separator could be "," or ";"'],
  ['name\nSmith, J\nDoe, A', 'line 1: this line has fewer values than those below it; give --skip 1'],
  ['People,,\nname,city,land\nAl,Rome,IT', 'line 1: this line has fewer values'],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(`f, ${message}`);
});

test('any table comes back as it was written', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;|\t"\n\ré€😀') });
  const rows = fc.array(fc.tuple(fc.constant('k'), cell, cell));
  const property = fc.property(
    rows,
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n'),
    (body, separator, end) => {
      const table = [['a', 'b', 'c'], ...body];
      const quote = (text) => (/^\w*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
      expect(read(table.map((row) => row.map(quote).join(separator) + end).join(''), {}, 7)).toEqual(table);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('lines are counted far past the sample', () => {
  expect(() => read(`a,b\n${'1,"x\ny"\n'.repeat(20_000)}oops\n`)).toThrow('line 40002: 1 value');
});

test.each([
  ['REAL', '1,5', true],
  ['INTEGER', '1,234', true],
  ['DECIMAL(9,2)', '1.234,50', true],
  ['REAL', '1\u00a0234', true],
  ['INTEGER', '1.234.567', true],
  ['INTEGER', '12345678901234567890', true],
  ['REAL', '9007199254740993', true],
  ['INTEGER', '9007199254740993', false],
  ['REAL', '1.234', false],
  ['DATETIME', '2024-01-31 10:00', false],
  ['DATE', '31.01.2024', false],
  ['TEXT', '1,5', false],
])('in a %s column, %s would become another number: %s', (type, text, refused) => {
  expect(numberCheck('c', type)?.(text) !== undefined).toBe(refused);
});
