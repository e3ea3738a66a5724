// Random JSON, JSON5, JSONB and paths, with some faults in each.
import fc from 'fast-check';
import { call, textOf } from './differential.ts';

const STANDARD = {
  atoms: [
    'null',
    'true',
    'false',
    '0',
    '-0',
    '12',
    '-1.50',
    '1e2',
    '1E+400',
    '9223372036854775807',
    '-9223372036854775808',
    '9223372036854775808',
    '""',
    '"a"',
    '"é😀"',
    String.raw`"\n\"\\\/"`,
    String.raw`"\u00e9\ud83d\ude00\u0000"`,
    `"${'long '.repeat(60)}"`,
  ],
  labels: ['"a"', '"a"', '"b"', '"b c"', '""', String.raw`"\u0061"`, String.raw`"q\"é"`],
  commas: [',', ', ', '\n,\t'],
};
const JSON5 = {
  atoms: [
    ...STANDARD.atoms,
    '0x1F',
    '-0xa',
    '0xFFFFFFFFFFFFFFFF',
    '+1',
    '.5',
    '-.5',
    '5.',
    '5.e1',
    'Infinity',
    '-inf',
    'NaN',
    `'a"b'`,
    String.raw`'\x41\v\0\''`,
    '"a\\\nb"',
    '"\t"',
  ],
  labels: [...STANDARD.labels, 'a', 'b', '$_1', "'a'", 'é'],
  commas: [...STANDARD.commas, ',\f/* c */', ',// c\n', '\u00a0,\u2028'],
};

function documentOf({ atoms, labels, commas }) {
  const list = (item) =>
    fc.tuple(fc.array(item, { maxLength: 4 }), fc.constantFrom(...commas)).map(([items, comma]) => items.join(comma));
  const container = (value) =>
    fc.oneof(
      list(value).map((items) => `[${items}]`),
      list(fc.tuple(fc.constantFrom(...labels), value).map((pair) => pair.join(':'))).map((members) => `{${members}}`),
    );
  const atom = fc.constantFrom(...atoms);
  return fc.oneof(atom, container(atom), {
    arbitrary: container(fc.oneof(atom, container(fc.oneof(atom, container(atom))))),
    weight: 3,
  });
}

export const validText = fc.oneof(documentOf(STANDARD), documentOf(JSON5));
export const validBlob = validText.map((text) => call('jsonb', text));

export const damagedText = fc
  .tuple(validText, fc.nat(), fc.nat(2), textOf([...'[]{},:"\'\\/*.-+0e xu\0'], 2))
  .map(([text, place, removed, inserted]) => {
    const characters = [...text];
    characters.splice(place % (characters.length + 1), removed, inserted);
    return characters.join('');
  })
  // SQLite reads a line continuation at the end of a string as a NUL.
  .filter((text) => !text.includes('\\\n"'));

export const damagedBlob = fc
  .tuple(validBlob, fc.nat(), fc.nat(255))
  .map(([blob, place, byte]) => blob.with(place % blob.length, byte));

export const document = fc.oneof(
  { arbitrary: validText, weight: 5 },
  { arbitrary: validBlob, weight: 2 },
  damagedText,
  fc.constantFrom(null, 1, 1.5, Uint8Array.of(0x5b, 0x31, 0x5d)),
);

const STEPS = ['.a', '.a', '.b', '."b c"', '.""', String.raw`."q\"é"`, '[0]', '[0]', '[1]', '[2]', '[#]', '[#-1]'];
export const validPath = textOf(STEPS, 3).map((steps) => `$${steps}`);
export const path = fc.oneof(
  { arbitrary: validPath, weight: 6 },
  textOf(['$', '$', ...STEPS, ...'.[]#-"a1'], 4),
  fc.constant(null),
);
