import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeField, decodeRecord } from '../../../src/storage/format/record.ts';
import { compareRecord } from '../../../src/storage/format/record-compare.ts';
import { RecordEncoder } from '../../../src/storage/format/record-encoder.ts';
import { readVarint, skipVarint, varintLength, writeVarint } from '../../../src/storage/format/varint.ts';
import { BINARY, NOCASE } from '../../../src/storage/value/collation.ts';
import { compareKeys } from '../../../src/storage/value/compare.ts';
import { makeInteger, makeReal, WholeReal } from '../../../src/storage/value/value.ts';

const encodings = fc.constantFrom('UTF-8', 'UTF-16le', 'UTF-16be');
const integers = fc
  .tuple(fc.nat(63), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
  .map(([bits, offset, sign]) => makeInteger(BigInt.asIntN(64, sign * 2n ** BigInt(bits) + offset)));
const values = fc.oneof(
  fc.constant(null),
  integers,
  fc.double().map(makeReal),
  integers.map((integer) => makeReal(Number(integer))),
  fc.string({ unit: fc.constantFrom('a', 'B', '\0', 'é', '\uffff', '😀'), maxLength: 3 }),
  fc.string({ unit: 'binary', maxLength: 3000, size: 'large' }),
  fc.uint8Array(),
);

function encode(fields, settings = {}) {
  const encoder = Object.assign(new RecordEncoder(), settings);
  encoder.encode(fields);
  return Buffer.from(encoder.bytes.subarray(encoder.start, encoder.start + encoder.size));
}

test('a varint reads back as it was written', () => {
  const property = fc.property(integers, (value) => {
    const bytes = new Uint8Array(12).fill(0xff);
    const end = writeVarint(bytes, 1, value);
    expect([readVarint(bytes, 1), skipVarint(bytes, 1), 1 + varintLength(value)]).toEqual([value, end, end]);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  [[null, 0, 1], '04000809'],
  [[127, -128, 128], '040101027f800080'],
  [[2 ** 31, -(2 ** 47) - 1], '030506000080000000ffff7fffffffffff'],
  [[new WholeReal(-0)], '02078000000000000000'],
  [['é', Uint8Array.of(7)], '03110ec3a907'],
])('%o is stored as %s', (fields, hex) => {
  expect(encode(fields).toString('hex')).toBe(hex);
});

test('schema formats before 4 store 0 and 1 in a byte each', () => {
  expect(encode([0, 1], { hasConstantTypes: false }).toString('hex')).toBe('0301010001');
});

test('a record past the length limit is refused', () => {
  expect(() => encode(['x'.repeat(99)], { maxSize: 100 })).toThrow('string or blob too big');
});

test('a record reads back as it was written, however many fields it has', () => {
  const property = fc.property(fc.array(values, { maxLength: 200, size: 'max' }), encodings, (fields, encoding) => {
    const record = encode(fields, { encoding });
    const read = [];
    decodeRecord(record, 0, record.length, encoding, read);
    expect(read).toEqual(fields);
    expect(decodeField(record, 0, record.length, encoding, 70)).toEqual(fields[70]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a stored record compares as its values do', () => {
  const key = fc.tuple(fc.constantFrom(1, 2), values, values);
  const property = fc.property(
    key,
    key,
    encodings,
    fc.boolean(),
    fc.boolean(),
    (a, b, encoding, descending, nocase) => {
      const fields = a.map(() => ({ collation: nocase ? NOCASE : BINARY[encoding], descending }));
      const record = encode(a, { encoding });
      const compare = (other) => Math.sign(compareRecord(record, 0, record.length, other, 3, fields, encoding));
      expect([compare(a), compare(b)]).toEqual([0, Math.sign(compareKeys(a, b, fields))]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each(['0501', '021b61', '06ffffffff7f'])('the record %s, which overruns itself, is corrupt', (hex) => {
  const record = Buffer.from(hex, 'hex');
  expect(() => decodeRecord(record, 0, record.length, 'UTF-8', [])).toThrow('database disk image is malformed');
});
