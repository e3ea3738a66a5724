// Small sound files that use every kind of page, and seeded ways to damage them.
import fc from 'fast-check';
import { Oracle } from '../../support/oracle.ts';

export const PAGE_SIZE = 512;

export function soundImage(autoVacuum) {
  const oracle = new Oracle();
  oracle.exec(`
    PRAGMA page_size = ${PAGE_SIZE}; PRAGMA auto_vacuum = ${autoVacuum};
    CREATE TABLE t(id INTEGER PRIMARY KEY, n, body);
    CREATE INDEX i ON t(body);
    CREATE TABLE w(k PRIMARY KEY, v) WITHOUT ROWID;
    WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c WHERE x < 150)
    INSERT INTO t SELECT x, x * 1.5, printf('%.*c%d', iif(x % 25, x % 30, 1200), 'a', x) FROM c;
    INSERT INTO w SELECT body, n FROM t WHERE id % 3;
    DELETE FROM t WHERE id % 7 = 0 OR id BETWEEN 40 AND 70`);
  const image = oracle.serialize();
  oracle.close();
  return image;
}

/** Edits that favour the places where structure is: page headers, cell pointers and the freelist's header fields. */
export function damage(image, mostEdits) {
  const pageCount = image.length / PAGE_SIZE;
  const inPage = fc.oneof(fc.nat(11), fc.nat(60), fc.nat(PAGE_SIZE - 1));
  const offset = fc.oneof(
    { weight: 20, arbitrary: fc.tuple(fc.integer({ min: 1, max: pageCount - 1 }), inPage) },
    fc.tuple(fc.constant(0), fc.constantFrom(35, 39, 55)),
  );
  const byte = fc.oneof(fc.nat(255), fc.nat(pageCount), fc.constantFrom(0, 1, 2, 5, 10, 13, 0x80, 0xff));
  const edit = fc.tuple(offset, byte).map(([[page, at], value]) => [page * PAGE_SIZE + at, value]);
  return fc.noBias(fc.array(edit, { minLength: 1, maxLength: mostEdits }));
}

export function damaged(image, edits) {
  const copy = new Uint8Array(image);
  for (const [at, value] of edits) copy[at] = value;
  return copy;
}
