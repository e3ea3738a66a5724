import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../../src/storage/value/text-codec.ts';

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16le', (text) => Buffer.from(text, 'utf16le')],
  ['UTF-16be', (text) => Buffer.from(text, 'utf16le').swap16()],
])('%s agrees with the host on well-formed text', (encoding, hostEncode) => {
  const texts = fc.oneof(fc.string({ size: 'medium' }), fc.string({ unit: 'binary', size: 'medium' }));
  const property = fc.property(fc.constantFrom('', '\ufeff', '\ufffd'), texts, (first, rest) => {
    const bytes = hostEncode(first + rest);
    expect(encodeText(first + rest, encoding)).toEqual(new Uint8Array(bytes));
    for (const kind of [bytes, new Uint8Array(bytes)]) {
      expect(decodeText(kind, 0, bytes.length, encoding)).toBe(first + rest);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('bytes that are not UTF-8 survive being read as text', () => {
  const byte = fc.constantFrom(0, 0x41, 0x80, 0x8f, 0x90, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xff);
  const property = fc.property(fc.array(byte, { size: 'medium' }), (list) => {
    const bytes = Uint8Array.from(list);
    expect(encodeText(decodeText(bytes, 0, bytes.length, 'UTF-8'), 'UTF-8')).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
