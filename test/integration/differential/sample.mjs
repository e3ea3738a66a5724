export const SAMPLE = `
  CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT UNIQUE NOT NULL, score REAL CHECK (score >= 0), data BLOB);
  CREATE TABLE child (parent REFERENCES t, name);
  INSERT INTO t VALUES (1, 'a', 1.0, x'0102'), (2, 'b', 2.5, NULL), (3, 'c', NULL, x'');
  INSERT INTO child VALUES (1, 'x');
`;

/** Values that a driver may or may not take as a parameter or a function's result. */
export const INPUTS = [
  null,
  undefined,
  1,
  -0,
  1.5,
  Number.NaN,
  Number.POSITIVE_INFINITY,
  2 ** 53,
  5n,
  2n ** 63n - 1n,
  2n ** 63n,
  '',
  'é😀',
  'a\0b',
  true,
  Symbol('s'),
  () => 1,
  new Date(0),
  Buffer.from([1, 2]),
  new Uint8Array(0),
  new Uint16Array([1]),
  new DataView(new ArrayBuffer(2)),
  new ArrayBuffer(2),
  {},
  [1],
  Promise.resolve(1),
];

/** Statements that fail, each in its own way. */
export const FAILURES = [
  'SELEC 1',
  'SELECT * FROM nowhere',
  'SELECT "nothing"',
  "INSERT INTO t (id, name) VALUES (1, 'z')",
  "INSERT INTO t (name) VALUES ('a')",
  'INSERT INTO t (name) VALUES (NULL)',
  "INSERT INTO t (name, score) VALUES ('z', -1)",
  "INSERT INTO t (id, name) VALUES ('z', 'z')",
  'INSERT INTO child VALUES (9, 9)',
  'COMMIT',
  "SELECT json('{')",
  'SELECT abs(-9223372036854775808)',
];
