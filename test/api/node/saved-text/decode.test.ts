import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeSavedText } from '../../../../src/api/node/saved-text/decode.ts';
import { splitLines } from '../../../../src/api/node/saved-text/lines.ts';

function decode(chunks, encoding, notes = []) {
  const context = { name: 'f', option: (name, value) => `--${name} ${value}`, note: (note) => notes.push(note) };
  return [...decodeSavedText(chunks, context, encoding)].join('');
}

const bytes = (text) => Buffer.from(text, 'latin1');
const TEXT = 'name\nZoë “5 €”\n';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', bytes('name\nZo\xeb \x935 \x80\x94\n')],
])('%s reads the same however it is cut into chunks', (_, file) => {
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: file.length - 1 }));
  const property = fc.property(cuts, (places) => {
    const ends = [...places.sort((a, b) => a - b), file.length];
    expect(decode(ends.map((end, i) => file.subarray(ends[i - 1] ?? 0, end)))).toBe(TEXT);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a guess at Windows-1252 is announced once, with its line', () => {
  const notes = [];
  expect(decode([bytes('abcd\n'), bytes('x\ncaf\xe9\n'), bytes('\xe9\n')], undefined, notes)).toBe(
    'abcd\nx\ncafé\né\n',
  );
  expect(notes).toEqual([expect.stringContaining('f, line 3: not UTF-8, so read as Windows-1252')]);
});

test('another encoding can be named', () => {
  expect(decode([bytes('\xcc\xee\xf1\xea\xe2\xe0')], 'windows-1251')).toBe('Москва');
  expect(() => decode([bytes('abcd')], 'klingon')).toThrow('unknown encoding "klingon"');
});

test.each([
  [['a\n\xc3\xa9\n\xe9x\n'], 'line 3: the file is only partly UTF-8'],
  [['a\n\xc3\xa9\n', 'b\n\xe9x\n'], 'line 4: the file is only partly UTF-8'],
  [['a\n\xe9x\n', 'b\n\xc3\xa9\n'], 'line 4: the file is only partly UTF-8'],
  [['city\n\xcc\xee\xf1\xea\xe2\xe0\n'], 'line 2: the encoding is neither UTF-8 nor Windows-1252'],
  [['\xef\xbb\xbfa\nb\xff\n'], 'line 2: the text is not valid UTF-8'],
  [['\xff\xfea\0\n\0b'], 'line 2: the text is not valid UTF-16LE'],
  [['PK\x03\x04...'], 'line 1: this file is a zip archive or an Excel workbook'],
])('%j is refused', (chunks, message) => {
  expect(() => decode(chunks.map(bytes))).toThrow(message);
});

test.each([
  [
    ['a;\r', '\nb\n', 'c'],
    ['a;', 'b', 'c'],
  ],
  [['-- old Mac\rSELECT 1;\r'], ['-- old Mac', 'SELECT 1;', '']],
  [["SELECT 'a\rb';"], ["SELECT 'a\rb';"]],
])('%j is split into lines', (pieces, lines) => {
  expect([...splitLines(pieces)]).toEqual(lines);
});
